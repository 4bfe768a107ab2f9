// Reads the rows of CSV, TSV and space-separated text, whole or as a stream.

import { createRequire } from "node:module";
import type { CsvError, Options } from "csv-parse";
import type { Hints } from "./hints.js";
import { lineAt } from "./json.js";
import { MAX_COLUMNS, MAX_HELD_CELLS, MAX_HELD_ROWS, MAX_LINE_BYTES } from "./limits.js";
import { type NumberReader, numberReader } from "./numbers.js";
import { type CarefulParser, RecordStream } from "./record-stream.js";
import { counted, quote, type Remarks } from "./remarks.js";
import { RowSkipper } from "./skipping.js";
import {
  type Delimiter,
  detectLayout,
  type HeaderTest,
  type Layout,
  looksLikeData,
  type Row,
  SAMPLE_CHARACTERS,
  tidyCells,
} from "./table-layout.js";

const DELIMITER_NAMES = { "\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces" };
const SUMMARY = /^((grand )?total|sum|average|mean):?$/i;

// Scenarios are read without waiting, and most name no table.
const require = createRequire(import.meta.url);

export function csvOptions(delimiter: Delimiter): Options {
  return {
    delimiter: delimiter === " " ? [" ", "\t", "\u00a0"] : delimiter,
    record_delimiter: "\n",
    ltrim: delimiter === "," || delimiter === ";",
    relax_column_count: true,
    relax_quotes: true,
    skip_empty_lines: true,
    max_record_size: MAX_LINE_BYTES,
  };
}

/** Counts the lines that are not empty, which is far quicker than to parse them. */
export function checkRowCount(text: string, maxRows: number, remarks: Remarks): void {
  const row = /[^\n]+/g;
  for (let rows = 1; row.test(text); rows++) {
    if (rows > maxRows) throw remarks.error(`over the limit of ${maxRows} rows`);
  }
}

export function checkRowLengths(text: string, remarks: Remarks): void {
  for (let start = 0; text.length - start > MAX_LINE_BYTES; ) {
    const end = text.lastIndexOf("\n", start + MAX_LINE_BYTES);
    if (end < start) throw remarks.error(`a row has over the limit of ${MAX_LINE_BYTES} bytes`, lineAt(text, start));
    start = end + 1;
  }
}

export class Table {
  readonly layout: Layout;
  readonly number: NumberReader;
  private lastLine = 0;

  /** `text` may be only the start of a file, if the rest goes to `streamRows`. */
  constructor(
    private readonly text: string,
    readonly remarks: Remarks,
    layout: Layout | HeaderTest,
    readonly hints: Hints = {},
  ) {
    checkRowLengths(text, remarks);
    this.layout = typeof layout === "function" ? detectLayout(text, layout) : layout;
    const { delimiter, decimalMark, headings, titles, unitsLine, sample, missingCode } = this.layout;
    const number = numberReader(decimalMark, remarks, hints);
    this.number = missingCode ? (cell = "", ...rest) => number(missingCode.test(cell) ? "" : cell, ...rest) : number;
    const hasCommas = decimalMark === "," && sample.flat().some((cell) => /\d,\d/.test(cell));
    remarks.note(`Columns are separated by ${DELIMITER_NAMES[delimiter]}${hasCommas ? ", with decimal commas" : ""}`);
    if (unitsLine) remarks.note(`Line ${unitsLine} gives the columns' units`);
    for (const { line, text } of titles.filter((title) => !/^\s*\{/.test(title.text))) {
      // Without a header below it, a line with figures in it may be a damaged row.
      if (!headings && /^[^#]*(\d|[,;\t]\s*$)/.test(text)) remarks.tally(line, "skipped as a title");
      else remarks.note(`Line ${line} is a title: ${quote(text.trim())}`);
    }
  }

  forEachRow(onRow: (row: Row) => void): void {
    const [records, body] = [this.records(onRow), this.body()];
    for (let at = 0; at < body.length; at += SAMPLE_CHARACTERS) records.push(body.slice(at, at + SAMPLE_CHARACTERS));
    records.end();
  }

  /** Skips a few rows that `onRow` finds unreadable. */
  forEachReadableRow(onRow: (row: Row) => void): void {
    const skipper = new RowSkipper(this.remarks);
    this.forEachRow((row) => skipper.attempt(() => onRow(row)));
    skipper.check();
  }

  checkLength(maxRows: number): void {
    checkRowCount(this.body(), maxRows, this.remarks);
  }

  allRows(maxCells = MAX_HELD_CELLS): Row[] {
    this.checkLength(MAX_HELD_ROWS);
    const rows: Row[] = [];
    let cells = 0;
    this.forEachRow((row) => {
      cells += row.cells.length;
      if (cells > maxCells) throw this.remarks.error(`over the limit of ${maxCells} cells`);
      rows.push(row);
    });
    return rows;
  }

  async streamRows(rest: AsyncIterable<string>, onRow: (row: Row) => void): Promise<void> {
    const records = this.records(onRow);
    records.push(this.body());
    for await (const piece of rest) records.push(piece);
    records.end();
  }

  private records(onRow: (row: Row) => void): RecordStream {
    const { delimiter, firstLine } = this.layout;
    const options = csvOptions(delimiter);
    const parseCarefully: CarefulParser = (text, isLast) => {
      try {
        return (require("csv-parse/sync") as typeof import("csv-parse/sync")).parse(text, options)[0];
      } catch (error) {
        if (isLast || (error as CsvError).code !== "CSV_QUOTE_NOT_CLOSED") throw this.explained(error);
        return undefined;
      }
    };
    this.lastLine = firstLine - 1;
    return new RecordStream(delimiter, firstLine, parseCarefully, (record, line) => this.offer(record, line, onRow));
  }

  private offer(record: string[], line: number, onRow: (row: Row) => void): void {
    this.lastLine = line;
    if (record.length > MAX_COLUMNS) throw this.remarks.error(`over the limit of ${MAX_COLUMNS} columns`, line);
    const row = { line, cells: tidyCells(record, this.layout.delimiter) };
    if (this.accepts(row)) onRow(row);
  }

  private body(): string {
    let offset = 0;
    for (let line = 1; line < this.layout.firstLine; line++) {
      offset = this.text.indexOf("\n", offset) + 1 || this.text.length;
    }
    return this.text.slice(offset);
  }

  private accepts({ line, cells }: Row): boolean {
    const { headings, hasComments, delimiter, sample } = this.layout;
    if (cells.length === 0 || this.layout.isAside?.(cells)) return false;
    if (hasComments && cells[0].startsWith("#")) {
      if (looksLikeData(cells)) this.remarks.tally(line, "skipped as commented out");
      return false;
    }
    if (SUMMARY.test(cells[0])) {
      this.remarks.tally(line, "skipped as a summary of the others");
      return false;
    }
    if (!headings) return true;
    if (cells.length === headings.length && cells.every((cell, at) => cell === headings[at].text)) {
      this.remarks.tally(line, "skipped for repeating the header");
      return false;
    }
    if (cells.length > headings.length) {
      const mayBeSplit = delimiter === "," && cells.slice(headings.length).every((cell) => /^-?\d+$/.test(cell));
      if (mayBeSplit || (delimiter === " " && sample.some(({ length }) => length <= headings.length))) {
        const hint = mayBeSplit ? "Decimal commas need semicolons between cells" : "A cell with spaces needs quotes";
        throw this.remarks.error(
          `${counted(cells.length, "cell")} under ${counted(headings.length, "heading")}. ${hint}`,
          line,
        );
      }
      this.remarks.tally(line, "with more cells than the header, read without the extra ones");
    }
    return true;
  }

  private explained(error: unknown): unknown {
    const { code } = error as CsvError;
    if (!code?.startsWith("CSV_")) return error;
    const causes: Record<string, string> = {
      CSV_QUOTE_NOT_CLOSED: "a quote opens in this row and never closes",
      CSV_MAX_RECORD_SIZE: `a row has over the limit of ${MAX_LINE_BYTES} bytes, or a quote that never closes`,
    };
    return this.remarks.error(causes[code] ?? "a quote is out of place", this.lastLine + 1);
  }
}

/** Enough of a stream from `streamText` to make a `Table` of, whose `streamRows` then takes the rest. */
export async function startOf(pieces: AsyncGenerator<string>): Promise<string> {
  let start = "";
  while (start.length < SAMPLE_CHARACTERS) {
    const piece = await pieces.next();
    if (piece.done) break;
    start += piece.value;
  }
  return start;
}
