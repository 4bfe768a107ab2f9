// The text in a user's file, which may be in a workbook or a KMZ.

import type { Hints } from "./hints.js";
import { MAX_TABLE_BYTES, MAX_TREE_BYTES } from "./limits.js";
import { quote, quoteSome, type Remarks } from "./remarks.js";
import { decodeText, isZip, readBytes } from "./text.js";
import { isWorkbook, type Sheet, sheetsOf } from "./workbook.js";
import { openZip } from "./zip.js";

export interface Document {
  /** Undefined for plain text. */
  container?: "xlsx" | "KMZ";
  /** At least one, and only a workbook has more. None is empty. */
  sheets: Sheet[];
}

function contentsOf(bytes: Buffer, remarks: Remarks): Document {
  const asSheets = (stored: Buffer): Sheet[] => [
    { name: "", text: decodeText(stored, remarks.path, () => remarks.noteLegacyText()) },
  ];
  if (!isZip(bytes)) return { sheets: asSheets(bytes) };
  const archive = openZip(bytes, remarks);
  if (isWorkbook(archive)) return { container: "xlsx", sheets: sheetsOf(archive, remarks) };
  const { names } = archive;
  // Google Earth takes the first at the top, whatever its name.
  const [kml, ...others] = names
    .filter((name) => /\.kml$/i.test(name))
    .sort((a, b) => +a.includes("/") - +b.includes("/"));
  if (others.length > 0) remarks.warn(`${quote(kml)} is read, and not ${quoteSome(others)}`);
  if (kml) return { container: "KMZ", sheets: asSheets(archive.unpack([kml], MAX_TREE_BYTES)[kml]) };
  if (names.includes("content.xml")) throw remarks.error("it is an OpenDocument file. Save it as .xlsx or CSV");
  throw remarks.error(`it is a zip archive of ${quoteSome(names) || "nothing"}. Unpack it, and give one of its files`);
}

export function openDocument(remarks: Remarks): Document {
  const { container, sheets } = contentsOf(readBytes(remarks.path, MAX_TABLE_BYTES), remarks);
  if (!sheets.some(({ text }) => /\S/.test(text))) throw remarks.error("it is empty");
  return { container, sheets };
}

/** The sheet that the user named. Or else all that fit, or the first. */
export function chooseSheets(
  sheets: readonly Sheet[],
  fits: (text: string) => boolean,
  { hints: { sheet: wanted }, remarks }: { hints: Hints; remarks: Remarks },
): Sheet[] {
  if (wanted === undefined) {
    const fitting = sheets.length > 1 ? sheets.filter(({ text }) => fits(text)) : [];
    return fitting.length > 0 ? fitting : [...sheets];
  }
  const named = sheets.find(({ name }) => name.trim().toLowerCase() === wanted.trim().toLowerCase());
  if (named) return [named];
  const names = sheets.map(({ name }) => name);
  const cause =
    names[0] === "" ? "it is not a workbook" : `there is no sheet ${quote(wanted)} among ${quoteSome(names)}`;
  throw remarks.error(`${remarks.hintSection}.sheet: ${cause}`);
}

export function reportSheet({ name }: Sheet, rivals: readonly Sheet[], remarks: Remarks): void {
  const others = quoteSome(rivals.map((rival) => rival.name));
  if (others) remarks.warn(`the sheet ${quote(name)} is read, and not ${others}${remarks.remedy("sheet", "NAME")}`);
  else remarks.note(`Read the sheet ${quote(name)}`);
}
