// The sheets of an .xlsx workbook as text, in which a line's number is that of its row.

import { createRequire } from "node:module";
import type * as Xlsx from "@e965/xlsx";
import { MAX_HELD_CELLS, MAX_SHEET_ROWS, MAX_WORKBOOK_BYTES } from "./limits.js";
import type { Remarks } from "./remarks.js";
import { type Archive, fflate } from "./zip.js";

export interface Sheet {
  name: string;
  /** With tabs between the cells. */
  text: string;
}

/** All but pictures, charts, comments and the like. */
const NEEDED_PART = /^\[Content_Types\]\.xml$|^(xl\/)?_rels\/|^xl\/([^/]+|worksheets\/[^/]+)\.xml$/i;
const MS_PER_DAY = 86_400_000;
/** The days from each of Excel's two epochs to 1970. */
const [DAYS_FROM_1900, DAYS_FROM_1904] = [25_569, 24_107];
const LAST_SERIAL_DAY = 2_958_465;

function xlsx(): typeof Xlsx {
  return createRequire(import.meta.url)("@e965/xlsx/dist/xlsx.mini.min.js");
}

export function isWorkbook({ names }: Archive): boolean {
  return names.some((name) => /^xl\/workbook\d*\.xml$/i.test(name));
}

/** The library unzips with no limit, and makes a cell for each one in a hyperlink's range. So it gets a safe copy. */
function trimmedCopy(archive: Archive, remarks: Remarks): Uint8Array {
  const names = archive.names.filter((name) => NEEDED_PART.test(name) && !/calcChain/i.test(name));
  const parts = Object.entries(archive.unpack(names, MAX_WORKBOOK_BYTES)).map(([name, bytes]) => {
    const unlinked = bytes.toString("latin1").replace(/<(\w+:)?hyperlink\s[^<>]*>/g, "");
    const rows = unlinked.split(/<\/(?:\w+:)?row>/).filter((row) => /[<:](v|is)>/.test(row));
    if (rows.length > MAX_SHEET_ROWS)
      throw remarks.error(`a sheet has over the limit of ${MAX_SHEET_ROWS} rows. Save it as CSV`);
    return [name, Buffer.from(unlinked, "latin1")];
  });
  return fflate().zipSync(Object.fromEntries(parts), { level: 0 });
}

/** A number keeps all its digits, however the sheet shows it, and a date is written so that it leaves no doubt. */
function cellText({ t: type, v: value, z: format = "" }: Xlsx.CellObject, epochDays: number): string {
  if (type === "e") return "#N/A";
  if (typeof value !== "number") {
    const text = String(value ?? "").replace(/[\t\r\n]+/g, " ");
    return text.includes('"') ? `"${text.replaceAll('"', '""')}"` : text;
  }
  if (!xlsx().SSF.is_date(format) || !(value >= 0 && value <= LAST_SERIAL_DAY)) return String(value);
  if (/\[(h+|m+|s+)\]/i.test(String(format))) return `${value}d`;
  const [date, time] = new Date(Math.round((value - epochDays) * MS_PER_DAY)).toISOString().split(/T|(?:\.000)?Z/);
  return value < 1 ? time : time === "00:00:00" && !/h/i.test(String(format)) ? date : `${date} ${time}`;
}

function sheetText(rows: Xlsx.CellObject[][], epochDays: number, remarks: Remarks): string {
  let cells = rows.length;
  const lines = rows.map((row) => {
    cells += row.length;
    if (cells > MAX_HELD_CELLS) throw remarks.error(`a sheet spans over the limit of ${MAX_HELD_CELLS} cells`);
    return row.map((cell) => cellText(cell, epochDays)).join("\t");
  });
  // A table need not start in the first column.
  const margin = lines.reduce(
    (least, line) => (/\S/.test(line) ? Math.min(least, line.search(/[^\t]/)) : least),
    cells,
  );
  return lines.map((line) => line.slice(margin)).join("\n");
}

/** Those that hold anything, with the hidden ones last. */
export function sheetsOf(archive: Archive, remarks: Remarks): Sheet[] {
  const copy = trimmedCopy(archive, remarks);
  let book: Xlsx.WorkBook;
  try {
    book = xlsx().read(copy, { dense: true, cellNF: true, cellText: false, cellHTML: false, cellFormula: false });
  } catch {
    throw remarks.error("it is a workbook, and is damaged");
  }
  const epochDays = book.Workbook?.WBProps?.date1904 ? DAYS_FROM_1904 : DAYS_FROM_1900;
  const sheets = book.SheetNames.map((name, at) => ({
    name,
    text: sheetText(book.Sheets[name]?.["!data"] ?? [], epochDays, remarks),
    hiding: book.Workbook?.Sheets?.[at]?.Hidden ?? 0,
  }));
  return sheets.filter(({ text }) => /\S/.test(text)).sort((a, b) => a.hiding - b.hiding);
}
