// Finds columns by what their headings mean, however they are spelled.

import { didYouMean } from "../settings/suggest.js";
import type { ColumnHint, Hints } from "./hints.js";
import { quote, quoteSome, type Remarks } from "./remarks.js";

export interface Heading {
  /** As written. */
  text: string;
  /** In lower case, with single spaces between its words and without a unit in brackets: "node id". */
  name: string;
  /** What stands in brackets, in lower case. */
  unit?: string;
}

export function headingOf(text: string): Heading {
  const unit = /[([]([^()[\]]*)[)\]]/.exec(text);
  const name = text
    .replace(unit?.[0] ?? "", " ")
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, " ")
    .trim();
  return { text, name, unit: unit?.[1].trim().toLowerCase() ?? (text.includes("%") ? "%" : undefined) };
}

/** For a message. */
export function columnLabel(headings: readonly Heading[], column: number): string {
  return headings[column]?.text ? quote(headings[column].text) : `column ${column + 1}`;
}

/** As a hint names it: by its heading, unless a shell or a twin would be in the way. */
export function columnName(headings: readonly Heading[], column: number): string {
  const text = headings[column]?.text ?? "";
  const isOnly = headings.filter((other) => other.text === text).length === 1;
  return isOnly && /^\p{L}[\p{L}\d_.-]{0,40}$/u.test(text) ? text : String(column + 1);
}

/** The columns with that heading: as written, or else in any spelling and without a unit. */
export function columnsCalled(headings: readonly Heading[], text: string): number[] {
  const exact = headings.flatMap((heading, at) => (heading.text === text ? at : []));
  const { name } = headingOf(text);
  if (exact.length > 0 || name === "") return exact;
  return headings.flatMap((heading, at) => (heading.name === name ? at : []));
}

/** The column that the user named, by its heading or its number from 1. Undefined if the hint was not given. */
export function hintedColumn(
  headings: readonly Heading[],
  hint: ColumnHint,
  { hints, remarks }: { hints: Hints; remarks: Remarks },
): number | undefined {
  const wanted = hints[hint];
  if (wanted === undefined) return undefined;
  const found = columnsCalled(headings, wanted);
  if (found.length === 1) return found[0];
  if (/^[1-9]\d*$/.test(wanted) && Number(wanted) <= headings.length) return Number(wanted) - 1;
  const texts = headings.map(({ text }) => text).filter(Boolean);
  const cause =
    found.length > 1
      ? `several columns are called ${quote(wanted)}${remarks.remedy(hint, ...found.slice(0, 2).map((at) => `${at + 1}`))}`
      : texts.length > 0
        ? `there is no column ${quote(wanted)} among ${quoteSome(texts)}.${didYouMean(wanted, texts)}`
        : `it has no header, so give a column's number from 1 to ${headings.length}`;
  throw remarks.error(`${remarks.hintSection}.${hint}: ${cause}`);
}

/** The columns that match any pattern: those of the first pattern first. */
export function findColumns(headings: readonly Heading[], ...patterns: RegExp[]): number[] {
  const matches = patterns.flatMap((pattern) => headings.flatMap(({ name }, at) => (pattern.test(name) ? at : [])));
  return [...new Set(matches)];
}

export function findColumn(headings: readonly Heading[], ...patterns: RegExp[]): number | undefined {
  return findColumns(headings, ...patterns)[0];
}

/** From its brackets or its last word: "x (cm)", "x_cm". */
export function unitOf({ name, unit }: Heading): string {
  return unit ?? name.slice(name.lastIndexOf(" ") + 1);
}

/** For a cell in a row of units under the header, where a dash or nothing stands for no unit. */
export function isUnit(cell: string): boolean {
  return /^[([]?(-*|%|[cmk]?m|ft|(°|deg(rees)?)[ _]?[CFNE]?|k?W\/m\^?[2²]|V|[hk]Pa|m\/s|[CFK]|[mu]?s|min|h|d|(hour|day)s|dBm?|UTC)[)\]]?$/i.test(
    cell,
  );
}

export function withUnits(headings: readonly Heading[], units: readonly string[]): Heading[] {
  return headings.map((heading, at) => ({
    ...heading,
    unit: units[at]?.replace(/^-+$|[()[\]]/g, "").toLowerCase() || heading.unit,
  }));
}
