// Cuts text into records. csv-parse takes some 15 µs a row, which is minutes for a long log, so lines that
// leave no room for doubt are split here, and only the others go to it.

import { MAX_LINE_BYTES } from "./limits.js";
import type { Delimiter } from "./table-layout.js";

/** Gives undefined if a quote is still open at the end of the text, unless `isLast`. Throws for any other fault. */
export type CarefulParser = (text: string, isLast: boolean) => string[] | undefined;

/** Of one record. Each has the record parsed again from its start. */
const MAX_QUOTED_LINES = 20;

export class RecordStream {
  private unfinishedLine = "";
  /** The lines of a record whose quote is still open. */
  private unfinishedRecord = "";
  private quotedLines = 0;
  private readonly cell: RegExp;

  constructor(
    private readonly delimiter: Delimiter,
    private line: number,
    private readonly parseCarefully: CarefulParser,
    private readonly onRecord: (cells: string[], line: number) => void,
  ) {
    const marks = delimiter === " " ? " \t\u00a0" : delimiter;
    this.cell = new RegExp(`(?:"([^"]*(?:""[^"]*)*)"|(?![^\\S${marks}]*")([^${marks}]*))([${marks}]|$)`, "y");
  }

  /** Undefined if a quote is out of place, or still open. */
  private split(text: string): string[] | undefined {
    if (!text.includes('"')) return text.split(this.delimiter === " " ? /[ \t\u00a0]/ : this.delimiter);
    const cells: string[] = [];
    for (this.cell.lastIndex = 0; ; ) {
      const [, quoted, bare, mark] = this.cell.exec(text) ?? [];
      if (mark === undefined) return undefined;
      cells.push(bare ?? quoted.replaceAll('""', '"'));
      if (mark === "") return cells;
    }
  }

  private readLine(text: string): void {
    const record = this.unfinishedRecord + text;
    if (this.unfinishedRecord === "") this.quotedLines = 0;
    const mayClose = (this.unfinishedRecord === "" ? text : text.replaceAll('""', "")).includes('"');
    const isTooLong = record.length > MAX_LINE_BYTES || (mayClose && ++this.quotedLines > MAX_QUOTED_LINES);
    const cells =
      (this.unfinishedRecord === "" ? this.split(text) : undefined) ??
      (mayClose || isTooLong ? this.parseCarefully(record, isTooLong) : undefined);
    this.unfinishedRecord = cells ? "" : `${record}\n`;
    if (cells) this.onRecord(cells, this.line);
    this.line++;
  }

  push(piece: string): void {
    const lines = (this.unfinishedLine + piece).split("\n");
    this.unfinishedLine = lines.pop() ?? "";
    for (const text of lines) this.readLine(text);
  }

  end(): void {
    this.push("\n");
    if (this.unfinishedRecord !== "") this.parseCarefully(this.unfinishedRecord, true);
  }
}
