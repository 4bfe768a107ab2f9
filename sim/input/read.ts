// Tells a file's format from what it holds, never from its name, and hands it to the right reader.

import type { Heading } from "./columns.js";
import { type RadioDefaults, readCooja } from "./cooja.js";
import { isGraphml } from "./graphml.js";
import { looksLikeLatencies } from "./latency-table.js";
import { MAX_LINK_ROWS, MAX_TABLE_BYTES } from "./limits.js";
import { looksLikeLinks, namesLinks, readLinkTable } from "./link-table.js";
import type { LinkOptions, LinksReading } from "./pairs.js";
import { namesPositions, positionsFromTable } from "./position-records.js";
import { positionsFromJson } from "./positions-json.js";
import { Remarks } from "./remarks.js";
import { namesSeries } from "./series.js";
import { Table } from "./table.js";
import { readText } from "./text.js";
import { isDate } from "./times.js";
import { looksLikeGains, readTossim } from "./tossim.js";
import type { PositionsInput } from "./types.js";

export type FileKind = "positions" | "links" | "series" | "latency";

export interface PositionsReading {
  format: string;
  positions: PositionsInput;
  radioDefaults?: RadioDefaults;
}

function isHeader(headings: Heading[]): boolean {
  return namesPositions(headings) || namesLinks(headings);
}

export class InputFile {
  readonly remarks: Remarks;
  readonly text: string;
  /** Undefined for JSON and XML. */
  private readonly rows?: Table;

  constructor(path: string) {
    const remarks = new Remarks(path);
    this.remarks = remarks;
    this.text = readText(path, MAX_TABLE_BYTES, () => remarks.noteLegacyText());
    if (!/\S/.test(this.text)) throw remarks.error("it is empty");
    // JSON under a comment is still no table.
    const start = this.text
      .trimStart()
      .slice(0, 2 ** 16)
      .replace(/^((\/\/|```).*\n\s*)+/, "");
    // K7 has one line of JSON, and then a table.
    const isK7 = /^\{.*\n[\s,;]*"?[a-z]+"?[,;\t ]/i.test(start) && /^.*\}[\s,;]*$/.test(start.split("\n", 1)[0]);
    const isTree = /^(<[?!a-z]|\[\s*[[{"\]\d-]|\{)/i.test(start) && !isK7;
    if (!isTree) this.rows = new Table(this.text, remarks, isHeader);
  }

  /** Only `inspect` has to tell. Whoever asks for positions or links has said that they are not latencies. */
  get holdsLatencies(): boolean {
    return this.rows ? looksLikeLatencies(this.rows.layout) : isGraphml(this.text);
  }

  /** What else it most likely holds. */
  get kind(): FileKind {
    const layout = this.rows?.layout;
    if (!layout || (layout.headings && namesPositions(layout.headings))) return "positions";
    if (looksLikeGains(layout) || (layout.headings && namesLinks(layout.headings))) return "links";
    const startsWithTime = ([cell = ""]: string[]): boolean => isDate(cell) || /^[\d.]+(s|min|h|d|w|y)$/.test(cell);
    const isTimed = layout.sample.filter(startsWithTime).length > layout.sample.length / 2;
    if (isTimed || (layout.headings && namesSeries(layout.headings))) return "series";
    return looksLikeLinks(layout) ? "links" : "positions";
  }

  table(): Table {
    if (!this.rows)
      throw this.remarks.error("expected a table, but it is JSON or XML, which are read only as positions");
    return this.rows;
  }

  positions(): PositionsReading {
    const { text, remarks, rows } = this;
    if (!rows)
      return /^\s*</.test(text) ? { format: "Cooja", ...readCooja(text, remarks) } : positionsFromJson(text, remarks);
    if (this.kind !== "positions") {
      const isCertain = rows.layout.headings !== undefined || rows.layout.sample[0].length > 3;
      if (isCertain && this.kind === "links") throw remarks.error("it holds links, not positions. Give it to --links");
      remarks.warn(`it is read as positions, but looks like ${this.kind === "links" ? "links" : "a series"}`);
    }
    return { format: "table", positions: positionsFromTable(rows) };
  }

  links(options: LinkOptions): LinksReading {
    const table = this.table();
    const { layout } = table;
    if (
      layout.headings &&
      this.kind === "positions" &&
      namesPositions(layout.headings) &&
      !namesLinks(layout.headings)
    ) {
      throw this.remarks.error("it holds positions, not links. Give it to --positions");
    }
    table.checkLength(MAX_LINK_ROWS);
    if (!looksLikeGains(layout)) return readLinkTable(table, options);
    if (options.channel !== undefined) this.remarks.warn("it has no channels, so radio.channel has no effect");
    return readTossim(table, options);
  }
}
