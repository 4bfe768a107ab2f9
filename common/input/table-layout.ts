// Works out a table's delimiter, header and decimal mark from its first lines.

import { isAngle } from "./angles.js";
import { type Heading, headingOf, isUnit, withUnits } from "./columns.js";
import { isDate } from "./dates.js";
import { type DecimalMark, decimalMarkOf, looseNumber } from "./numbers.js";

/** A space stands for any run of spaces and tabs. */
export type Delimiter = "\t" | ";" | "|" | "," | " ";

export interface Row {
  line: number;
  cells: string[];
}

export interface Layout {
  delimiter: Delimiter;
  decimalMark: DecimalMark;
  /** Undefined if there is no header. */
  headings?: Heading[];
  /** The lines above the header or the first row, but for empty ones. */
  titles: { line: number; text: string }[];
  /** The line under the header, if it gives the columns' units. */
  unitsLine?: number;
  /** Where the rows begin. */
  firstLine: number;
  /** False if so many rows start with # that it must belong to their ids. */
  hasComments: boolean;
  /** The first rows, for a reader that has to work out what the columns are. */
  sample: string[][];
  /** What the format writes in place of a number that is missing. */
  missingCode?: RegExp;
  /** True for a row that the format puts among the data, and that is none. */
  isAside?(cells: readonly string[]): boolean;
}

/** True for a line that names the columns that a reader needs. */
export type HeaderTest = (headings: Heading[]) => boolean;

export const SAMPLE_CHARACTERS = 2 ** 18;
const SAMPLE_LINES = 200;

/** Trims cells, and undoes what splitting at spaces does to "x (m)" and to "2024-01-31 12:00". */
export function tidyCells(cells: readonly string[], delimiter: Delimiter): string[] {
  const trimmed = cells.slice(0, cells.findLastIndex((cell) => cell.trim() !== "") + 1).map((cell) => cell.trim());
  if (delimiter !== " ") return trimmed;
  const tidy: string[] = [];
  for (const cell of trimmed) {
    const continues =
      tidy.length > 0 &&
      (/^([([].*[)\]]|%|[AP]M)$/.test(cell) ||
        (/^\d\d?:\d\d/.test(cell) && /^\d+[-/.]\d+[-/.]\d+$/.test(tidy[tidy.length - 1])));
    if (continues) tidy[tidy.length - 1] += ` ${cell}`;
    else if (cell !== "") tidy.push(cell);
  }
  return tidy;
}

/** Good enough to judge a line on its own. A quote counts only around a whole cell, so that 44.4"N is safe. */
function rawCells(text: string, delimiter: Delimiter): string[] {
  const mark = delimiter === " " ? "\\s" : delimiter;
  const padding = delimiter === " " ? "" : " *";
  const cell = new RegExp(`(?:${padding}"((?:[^"]|"")*)"${padding}|([^${mark}]*))[${mark}]`, "gy");
  return Array.from((text + delimiter).matchAll(cell), ([, quoted, bare]) => quoted?.replaceAll('""', '"') ?? bare);
}

function splitLine(text: string, delimiter: Delimiter): string[] {
  return tidyCells(rawCells(text, delimiter), delimiter);
}

/** A number, with or without a unit, a date or an angle. */
function isValue(cell: string): boolean {
  return looseNumber(cell.replace(/ ?(%|°?[a-z]{1,3})$/i, "")) !== undefined || isDate(cell) || isAngle(cell);
}

export function looksLikeData(cells: readonly string[]): boolean {
  return cells.filter(isValue).length >= Math.max(1, Math.min(2, cells.length - 1));
}

function shareOf<Item>(items: readonly Item[], test: (item: Item) => boolean): number {
  return items.filter(test).length / Math.max(1, items.length);
}

function usualWidth(rows: readonly string[][]): number {
  const counts = new Map<number, number>();
  for (const { length } of rows) counts.set(length, (counts.get(length) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

function chooseDelimiter(allLines: readonly string[]): Delimiter {
  // Titles are at the top, so the lower half tells most.
  const lines = allLines.slice(allLines.length >> 1);
  const split = (delimiter: Delimiter): string[][] => lines.map((line) => splitLine(line, delimiter));
  const divides = (rows: string[][]): boolean => shareOf(rows, (cells) => cells.length > 1) >= 0.5;
  const isEven = (rows: string[][]): boolean => rows.every((cells) => cells.length === rows[0].length);
  // A count and not a share, which would rise when "a;b;0,5" is cut at its comma.
  const values = (rows: string[][]): number => rows.flat().filter(isValue).length;
  const [tabs, spaces, commas] = [split("\t"), split(" "), split(",")];
  const isBeatenByCommas = (rows: string[][]): boolean => divides(commas) && values(commas) > values(rows);

  const marked = ([";", "|"] as const).find((mark) => divides(split(mark)) && !isBeatenByCommas(split(mark)));
  if (marked) return marked;
  if (divides(tabs) && !isBeatenByCommas(tabs)) {
    const mixesSpaces = tabs.flat().some((cell) => /^[-\d.]+ +[-\d.]+$/.test(cell) && !isValue(cell));
    return mixesSpaces || (!isEven(tabs) && isEven(spaces)) ? " " : "\t";
  }
  if (!divides(commas)) return " ";
  const followHeader = !/\d,\d/.test(allLines[0]) && isEven(allLines.map((line) => rawCells(line, ",")));
  if (values(commas) > values(spaces) || followHeader) return ",";
  const mayBeDecimal = !lines.some((line) => /\D,|,\D/.test(line)) && values(spaces) === values(commas);
  if (mayBeDecimal && !commas.flat().every(isValue)) return " ";
  return shareOf(commas.flat(), isValue) >= shareOf(spaces.flat(), isValue) ? "," : " ";
}

function firstLines(text: string): Layout["titles"] {
  const end = text.length > SAMPLE_CHARACTERS ? text.lastIndexOf("\n", SAMPLE_CHARACTERS) : -1;
  return text
    .slice(0, end > 0 ? end : SAMPLE_CHARACTERS)
    .split("\n")
    .map((content, index) => ({ line: index + 1, text: content }))
    .filter((line) => /[^\s,;|"]/.test(line.text))
    .slice(0, SAMPLE_LINES);
}

/** A header that was added by hand may have other separators than its rows. */
function splitHeader(text: string, delimiter: Delimiter, width: number): string[] {
  const bare = text.replace(/^\s*(#(?![,;\t])|%|\/\/) */, "");
  const [own, ...others] = [delimiter, "," as const, ";" as const].map((mark) => splitLine(bare, mark));
  const isAstray = own.length === 1 || (delimiter === " " && /[,;]/.test(bare));
  return (isAstray && others.find(({ length }) => length === width)) || own;
}

/** For a format that says where its header is. It may have been saved again, with other separators. */
export function knownLayout(text: string, isHeaderLine: RegExp, { hasUnits = false, extraLines = 0 } = {}): Layout {
  const lines = firstLines(text);
  const header = Math.max(
    0,
    lines.findIndex((line) => isHeaderLine.test(line.text)),
  );
  const { line, text: names } = lines[header];
  const firstLine = line + 1 + Number(hasUnits) + extraLines;
  const body = lines.filter((each) => each.line >= firstLine).map((each) => each.text);
  const delimiter = chooseDelimiter([names, ...body]);
  const sample = body.map((each) => splitLine(each, delimiter));
  const units = lines.find((each) => hasUnits && each.line === line + 1);
  return {
    delimiter,
    decimalMark: decimalMarkOf(sample.flat()) ?? semicolonMark(delimiter, sample.flat()),
    headings: withUnits(splitLine(names, delimiter).map(headingOf), splitLine(units?.text ?? "", delimiter)),
    titles: lines.slice(0, header),
    unitsLine: units?.line,
    firstLine,
    hasComments: true,
    sample,
  };
}

export function detectLayout(text: string, isHeader: HeaderTest): Layout {
  const lines = firstLines(text);
  const plain = lines.filter((line) => !/^\s*[#{]/.test(line.text));
  const delimiter = chooseDelimiter((plain.length > 1 ? plain : lines).map((line) => line.text));

  const rows = lines.map((line) => splitLine(line.text, delimiter));
  const startsWithHash = (cells: string[]): boolean => cells[0]?.startsWith("#") ?? false;
  // A link between two names has only one number.
  const hasValues = rows.slice(rows.length >> 1).some(looksLikeData)
    ? looksLikeData
    : (cells: string[]): boolean => cells.length > 2 && cells.some(isValue);
  const hasComments = !rows.some(hasValues) || !rows.filter(hasValues).every(startsWithHash);
  const isComment = (cells: string[]): boolean => hasComments && startsWithHash(cells);
  const isData = (cells: string[]): boolean => !isComment(cells) && !cells[0]?.startsWith("{") && hasValues(cells);
  const width = usualWidth(rows.filter(isData));
  const headingsAt = (index: number): Heading[] => splitHeader(lines[index].text, delimiter, width).map(headingOf);

  const firstData = rows.findIndex((cells) => isData(cells) && cells.length >= Math.min(width, 3));
  const above = [...rows.keys()].filter((index) => !hasValues(rows[index]) && !/^\s*\{/.test(lines[index].text));
  const named = above.filter((index) => isHeader(headingsAt(index)));
  const givesUnits = (index: number): boolean =>
    above.includes(index) &&
    above.includes(index - 1) &&
    rows[index - 1].length >= width &&
    rows[index].length <= rows[index - 1].length &&
    (delimiter !== " " || rows[index].length === width) &&
    rows[index].every(isUnit);
  const nearest = above.findLast((index) => index < firstData && !isComment(rows[index]) && !givesUnits(index));
  // The last columns may be empty in most rows.
  const usualRow = lines.find((_, index) => isData(rows[index]) && rows[index].length === width);
  const fullWidth = usualRow && delimiter !== " " ? rawCells(usualRow.text, delimiter).length : 0;
  const fits = ({ length }: string[]): boolean => length >= width && length <= Math.max(width, fullWidth);
  const unnamed = nearest !== undefined && fits(rows[nearest]) ? nearest : undefined;
  // A logger may describe itself in a table of one row, above its readings.
  const second = named.find((index) => index === firstData + 1 && fits(rows[index]) && !fits(rows[firstData]));
  const header = second ?? named.findLast((index) => index < firstData) ?? named[0] ?? unnamed;
  const units = header !== undefined && givesUnits(header + 1) ? header + 1 : undefined;
  const start = header === undefined ? Math.max(0, firstData) : (units ?? header) + 1;
  const sample = rows.slice(start).filter((cells) => !isComment(cells));
  const headings = header === undefined ? undefined : withUnits(headingsAt(header), units ? rows[units] : []);
  // R gives its column of row names no heading.
  const lacksFirst = delimiter !== "," && sample.every((cells) => cells.length - 1 === headings?.length);
  if (lacksFirst && sample.length > 0) headings?.unshift(headingOf(""));

  return {
    delimiter,
    decimalMark: decimalMarkOf(sample.flat()) ?? semicolonMark(delimiter, sample.flat()),
    headings,
    titles: lines.slice(0, header ?? start),
    unitsLine: units && lines[units].line,
    firstLine: header === undefined ? (lines[start]?.line ?? 1) : lines[start - 1].line + 1,
    hasComments,
    sample,
  };
}

/** Spreadsheets write semicolons because the comma is taken. */
function semicolonMark(delimiter: Delimiter, cells: readonly string[]): DecimalMark {
  const has = (pattern: RegExp): boolean => cells.some((cell) => pattern.test(cell));
  return delimiter === ";" && (!has(/^-?\d+\.\d+$/) || has(/^\d\d?\.\d{3}\.\d{3}$/)) ? "," : undefined;
}
