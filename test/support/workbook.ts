import { utils, write } from "@e965/xlsx";

/** `sheets` are rows by name. A cell may be the library's own object, to give it a format. */
export function workbook(sheets, properties = {}) {
  const book = { ...utils.book_new(), Workbook: { WBProps: properties } };
  for (const [name, rows] of Object.entries(sheets)) utils.book_append_sheet(book, utils.aoa_to_sheet(rows), name);
  return write(book, { type: "buffer", compression: true });
}
