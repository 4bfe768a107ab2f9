// A request log as a workload. The text is streamed, and only its columns are kept.

import { basename } from "node:path";
import { rangeOf } from "../../common/input/numbers.js";
import { counted, quoteSome, Remarks } from "../../common/input/remarks.js";
import { didYouMean } from "../../common/settings/suggest.js";
import { hashOf } from "../draw.js";
import type { Site } from "../network/network.js";
import { siteFinder } from "../network/sites.js";
import { MAX_ITEMS, MAX_ROWS } from "../study/workloads.js";
import { arrangeRows, NO_TRANSACTION } from "./call-trees.js";
import { operationReader, sizeReader, timesReader } from "./log-cells.js";
import { CUT_SHORT, openLog } from "./log-records.js";
import { Column, RowBuilder, type Rows, type Workload } from "./workload.js";

/** Numbers the items, and remembers those that have only been seen as a source. */
class Items {
  readonly names: string[] = [];
  /** The first line of each. */
  readonly neverAsked = new Map<number, number>();
  private readonly indexes = new Map<string, number>();
  private readonly sources = new Map<string, number>();
  private readonly findSite: (name: string) => number | undefined;

  constructor(
    sites: readonly Site[],
    private readonly remarks: Remarks,
  ) {
    this.findSite = siteFinder(sites);
  }

  /** A site, or else `~item`. */
  sourceOf(name: string, line: number): number {
    const known = this.sources.get(name);
    if (known !== undefined) return known;
    const source = this.findSite(name) ?? ~this.indexOf(name, line, false);
    this.sources.set(source < 0 ? this.names[~source] : name, source);
    return source;
  }

  indexOf(name: string, line: number, isAsked: boolean): number {
    const known = this.indexes.get(name);
    if (known !== undefined) {
      if (isAsked && this.neverAsked.size > 0) this.neverAsked.delete(known);
      return known;
    }
    // An accent can be written in two ways.
    if (name.normalize() !== name) return this.indexOf(name.normalize(), line, isAsked);
    if (this.names.length === MAX_ITEMS) throw this.remarks.error(`over the limit of ${MAX_ITEMS} items`, line);
    this.remarks.questionEncoding(name, line);
    // A slice would keep alive the whole piece of the file that it was cut from.
    const copy = Buffer.from(name).toString();
    this.indexes.set(copy, this.names.length);
    if (!isAsked) this.neverAsked.set(this.names.length, line);
    return this.names.push(copy) - 1;
  }
}

function refuseStrangers({ names, neverAsked }: Items, sites: readonly Site[], remarks: Remarks): void {
  const [first] = neverAsked;
  if (!first) return;
  const strangers = [...neverAsked.keys()].map((item) => names[item]);
  const known = sites.map(({ name }) => name);
  throw remarks.error(
    `${counted(strangers.length, "source")} neither among the sites nor among the items: ${quoteSome(strangers)}.` +
      `${didYouMean(strangers[0], known)} The sites are ${quoteSome(known)}. List every source in --sites, with a capacity of 0 if it only asks`,
    first[1],
  );
}

/** The mean over items of the largest row of each. */
function typicalItemBytes({ targets, bytes }: Rows, items: number): number {
  const largest = new Float32Array(items);
  for (let row = 0; row < targets.length; row++) largest[targets[row]] = Math.max(largest[targets[row]], bytes[row]);
  return Math.max(1, Math.round(largest.reduce((sum, size) => sum + size, 0) / items));
}

function cellAt(cells: readonly string[], column: number): string {
  return column >= 0 && column < cells.length ? cells[column] : "";
}

export async function readLog(path: string, sites: readonly Site[], warnings: string[] = []): Promise<Workload> {
  const remarks = new Remarks(path);
  const log = await openLog(remarks);
  const { columns } = log;
  const [timeOf, operationOf, sizeOf] = [timesReader, operationReader, sizeReader].map((reader) =>
    reader(log, remarks),
  );
  const [builder, transactions, items] = [new RowBuilder(), new Column(Int32Array), new Items(sites, remarks)];

  await log.forEachRow(({ cells, line }) => {
    const time = cellAt(cells, columns.time);
    const source = cellAt(cells, columns.source);
    const item = cellAt(cells, columns.item);
    const operation = cellAt(cells, columns.operation);
    const transaction = cellAt(cells, columns.transaction);
    if (!time || !source || !item) return remarks.tally(line, "skipped for lacking a time, a source or an item");
    if (cells.length === columns.operation + 1 && /^(rea?|wri?t?)$/.test(operation))
      return remarks.tally(line, CUT_SHORT);
    if (builder.length === MAX_ROWS) throw remarks.error(`over the limit of ${MAX_ROWS} rows`, line);
    const bytes = sizeOf(cellAt(cells, columns.size), line);
    builder.add(
      timeOf(time, line),
      items.sourceOf(source, line),
      items.indexOf(item, line, true),
      bytes,
      operationOf(operation, line),
    );
    transactions.push(transaction === "" ? NO_TRANSACTION : hashOf(transaction) || 1);
  });
  if (builder.length === 0) throw remarks.emptyError("it holds no request");
  refuseStrangers(items, sites, remarks);

  const rows = builder.take();
  const { lowest, highest } = rangeOf(rows.timesUs);
  for (let row = 0; row < rows.timesUs.length; row++) rows.timesUs[row] -= lowest;
  arrangeRows(rows, transactions.take());
  warnings.push(...remarks.warnings);
  const itemBytes = typicalItemBytes(rows, items.names.length);
  return {
    ...rows,
    name: basename(path),
    isGenerated: false,
    items: items.names,
    itemBytes,
    durationUs: highest - lowest + 1,
  };
}
