// Opens a user's file, and hands it to the reader of its format.

import type { Heading } from "../../common/input/columns.js";
import { namesPositions } from "../../common/input/coordinates.js";
import { chooseSheets, openDocument, reportSheet } from "../../common/input/document.js";
import type { Hints } from "../../common/input/hints.js";
import { MAX_LINK_ROWS } from "../../common/input/limits.js";
import { Remarks } from "../../common/input/remarks.js";
import type { Table } from "../../common/input/table.js";
import { type Format, formatOf } from "./formats.js";
import { namesLinks, readLinkTable } from "./link-table.js";
import type { LinkOptions, LinksReading } from "./pairs.js";
import { positionsFromTable } from "./position-records.js";
import { quantityNamedIn } from "./quantities.js";
import { type FileKind, headerTest, kindOfTable } from "./table-kind.js";
import { looksLikeGains, readTossim } from "./tossim.js";
import type { PositionsReading, Source } from "./types.js";

/** What a scenario does with a file. Each has its section of hints, under `read`. */
export type FileUse = "positions" | "links" | "temperature" | "solar" | "survival";

export function kindFor(use: FileUse | FileKind): FileKind {
  return use === "positions" || use === "links" ? use : "series";
}

interface Contents {
  format: Format;
  /** Undefined unless the format is a table. */
  rows?: Table;
  kind?: FileKind;
}

function recognise(text: string, source: Source): Contents {
  const format = formatOf(text);
  if ("readPositions" in format) return { format, kind: "positions" };
  const rows = format.readTable(text, source, headerTest(source.hints));
  return { format, rows, kind: format.isSeries ? "series" : kindOfTable(rows.layout) };
}

/** What a file of that kind is most likely for. */
function useOf(kind: FileKind | FileUse, headings: readonly Heading[] = []): FileUse {
  return kind === "series" ? (quantityNamedIn(headings) ?? "temperature") : kind;
}

export class InputFile implements Source {
  readonly remarks: Remarks;
  readonly text: string;
  readonly formatName: string;
  /** Undefined unless it is a table. */
  readonly rows?: Table;
  /** What it most likely holds. */
  readonly kind: FileKind;
  readonly use: FileUse;
  private readonly format: Format;

  /** Where `use` leaves that open, the file is for what it seems to be. */
  constructor(
    path: string,
    use?: FileUse | FileKind,
    readonly hints: Hints = {},
  ) {
    const remarks = new Remarks(path);
    this.remarks = remarks;
    remarks.hintSection = `read.${useOf(use ?? "positions")}`;
    const { container, sheets } = openDocument(remarks);
    const fits = (text: string): boolean => {
      const { kind } = recognise(text, { hints, remarks: new Remarks(path) });
      return kind !== undefined && (use === undefined || kind === kindFor(use));
    };
    const [sheet, ...rivals] = chooseSheets(sheets, fits, this);
    this.text = sheet.text;
    const { format, rows, kind = "positions" } = recognise(this.text, this);
    [this.format, this.rows, this.kind] = [format, rows, kind];
    this.formatName = container === undefined || (rows && format.name !== "table") ? format.name : container;
    this.use = useOf(use ?? kind, rows?.layout.headings);
    remarks.hintSection = `read.${this.use}`;
    if (sheets.length > 1) reportSheet(sheet, rivals, remarks);
  }

  table(): Table {
    if (!this.rows)
      throw this.remarks.error(`expected a table, but it is ${this.formatName}, which is read only as positions`);
    return this.rows;
  }

  positions(): PositionsReading & { format: string } {
    const { format, formatName, remarks, hints, kind } = this;
    if ("readPositions" in format) return { format: formatName, ...format.readPositions(this.text, this) };
    const table = this.table();
    if (kind !== "positions" && hints.x === undefined) {
      const isCertain = table.layout.headings !== undefined || table.layout.sample[0].length > 3;
      if (isCertain && kind === "links") throw remarks.error("it holds links, not positions. Give it to --links");
      if (format.isSeries) throw remarks.error(`it is a series in ${formatName}'s format, and holds no positions`);
      remarks.warn(`it is read as positions, but looks like ${kind === "links" ? "links" : "a series"}`);
    }
    return { format: formatName, positions: positionsFromTable(table) };
  }

  links(options: LinkOptions): LinksReading {
    const table = this.table();
    const { headings = [] } = table.layout;
    if (namesPositions(headings) && !namesLinks(headings) && this.hints.from === undefined)
      throw this.remarks.error("it holds positions, not links. Give it to --positions");
    table.checkLength(MAX_LINK_ROWS);
    if (!looksLikeGains(table.layout)) return readLinkTable(table, options);
    if (options.channel !== undefined) this.remarks.warn("it has no channels, so radio.channel has no effect");
    return readTossim(table, options);
  }
}
