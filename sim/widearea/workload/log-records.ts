// The fields of a request log's rows, from a table or from JSON Lines, as a stream.

import { findColumn, type Heading, headingOf } from "../../input/columns.js";
import { isObject, parseJson } from "../../input/json.js";
import { type NumberReader, numberReader } from "../../input/numbers.js";
import { quoteSome, type Remarks } from "../../input/remarks.js";
import { streamTable } from "../../input/table.js";
import { type Row, SAMPLE_CHARACTERS } from "../../input/table-layout.js";
import { streamText } from "../../input/text.js";
import { TIME_HEADING } from "../../input/times.js";

const MAX_LOG_BYTES = 2 ** 36;
const SAMPLE_LINES = 200;

const FIELDS = {
  time: [/^(time ?stamp|time|date ?time)\b/, TIME_HEADING, /\btime(stamp)?\b/],
  source: [/^(source|src|from)( (entity|site|id|name))?$/, /^(client|site|gateway|origin|sender)( (site|id|name))?$/],
  item: [
    /^((destination|dst|dest|data) )?(item|object)( (id|name))?$/,
    /^(destination|dst|dest|to|target)( (entity|id))?$/,
    /^(topic|key|path|url|uri|file|resource)$/,
  ],
  size: [/^((request|payload) )?(size|bytes|length|len)\b/],
  operation: [
    /^(operation|op|rw|r w|read ?(or )?write|method|action|verb)$/,
    /^(is )?write$/,
    /^((request|op) )?(type|kind)$/,
  ],
  transaction: [/^(transaction|txn|tx|trace|request|correlation) ?(id)?$/],
};

export type Field = keyof typeof FIELDS;
/** The cell of each field, or -1. */
export type Columns = Record<Field, number>;

export interface LogRecords {
  headings: readonly Heading[];
  columns: Columns;
  /** The first rows. */
  sample: readonly string[][];
  number: NumberReader;
  forEachRow(onRow: (row: Row) => void): Promise<void>;
}

function columnsOf(headings: readonly Heading[]): Columns {
  const entries = Object.entries(FIELDS).map(([field, patterns]) => [field, findColumn(headings, ...patterns) ?? -1]);
  return Object.fromEntries(entries);
}

function namesRequests(headings: readonly Heading[]): boolean {
  const { source, item } = columnsOf(headings);
  return source >= 0 && item >= 0;
}

function requiredColumns(headings: readonly Heading[], remarks: Remarks): Columns {
  const columns = columnsOf(headings);
  const absent = (["time", "source", "item"] as const).filter((field) => columns[field] < 0);
  if (absent.length === 0) return columns;
  const found = quoteSome(headings.map(({ text }) => text)) || "no header";
  throw remarks.error(
    `it has no ${absent.join(" and no ")}. Expected ${Object.keys(FIELDS).join(", ")}, but found ${found}`,
  );
}

function parseLine(text: string, line: number, remarks: Remarks): Record<string, unknown> {
  let record: unknown;
  try {
    // Only the careful parser keeps every digit of a 64-bit id, and explains a fault.
    record = /:\s*\d{16}/.test(text) ? parseJson(text, remarks, line) : JSON.parse(text);
  } catch {
    record = parseJson(text, remarks, line);
  }
  if (isObject(record)) return record;
  throw remarks.error("expected one JSON object on each line", line);
}

function jsonLines(start: string, rest: AsyncIterable<string>, remarks: Remarks): LogRecords {
  // The last of these may be cut short.
  const firstLines = start.trimEnd().split("\n", SAMPLE_LINES);
  const records = firstLines
    .slice(
      0,
      Math.max(1, firstLines.length - Number(!start.trimEnd().endsWith("}") || start.length >= SAMPLE_CHARACTERS)),
    )
    .flatMap((text, at) => (text.trim() === "" ? [] : [parseLine(text, at + 1, remarks)]));
  const seen = [...new Set(records.flatMap((record) => Object.keys(record)))];
  const found = requiredColumns(seen.map(headingOf), remarks);
  // A field that the first rows leave out may still come later.
  const keys = [...seen, ...Object.keys(FIELDS).filter((field) => found[field as Field] < 0)];
  const headings = keys.map(headingOf);
  const cellsOf = (record: Record<string, unknown>): string[] =>
    keys.map((key) => (typeof record[key] === "object" || record[key] === undefined ? "" : String(record[key])));

  async function forEachRow(onRow: (row: Row) => void): Promise<void> {
    let [line, unfinished] = [0, ""];
    const readLines = (piece: string): void => {
      const lines = (unfinished + piece).split("\n");
      unfinished = lines.pop() ?? "";
      for (const text of lines) {
        line++;
        if (text.trim() !== "") onRow({ line, cells: cellsOf(parseLine(text, line, remarks)) });
      }
    };
    readLines(start);
    for await (const piece of rest) readLines(piece);
    // A log that is still being written may end in the middle of a row.
    if (/^\s*\{.*[^}\s]\s*$/.test(unfinished)) remarks.tally(line + 1, "skipped for being cut short");
    else readLines("\n");
  }
  return {
    headings,
    columns: columnsOf(headings),
    sample: records.map(cellsOf),
    number: numberReader(".", remarks),
    forEachRow,
  };
}

export async function openLog(remarks: Remarks): Promise<LogRecords> {
  const pieces = streamText(remarks.path, MAX_LOG_BYTES, () => remarks.noteLegacyText());
  let start = "";
  for (let piece = await pieces.next(); !piece.done; piece = await pieces.next()) {
    start += piece.value;
    if (start.length >= SAMPLE_CHARACTERS) break;
  }
  if (start.trim() === "") throw remarks.error("it is empty");
  if (/^\s*\[\s*[{\]]/.test(start))
    throw remarks.error("it is one JSON array. Write an object on each line, as `jq -c '.[]'` does");
  if (/^\s*\{/.test(start)) return jsonLines(start, pieces, remarks);

  const all = (async function* () {
    yield start;
    yield* pieces;
  })();
  const { table, rows } = await streamTable(all, remarks, namesRequests);
  const { headings = [], sample } = table.layout;
  async function forEachRow(onRow: (row: Row) => void): Promise<void> {
    for await (const row of rows) onRow(row);
  }
  return { headings, columns: requiredColumns(headings, remarks), sample, number: table.number, forEachRow };
}
