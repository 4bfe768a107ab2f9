// A request log as a workload. The text is streamed, and only its columns are kept.

import { basename } from "node:path";
import { unitOf } from "../../input/columns.js";
import { isMissing, rangeOf } from "../../input/numbers.js";
import { counted, quote, quoteSome, Remarks } from "../../input/remarks.js";
import { timeReader } from "../../input/times.js";
import { didYouMean } from "../../scenario/suggest.js";
import { hashOf } from "../draw.js";
import type { Site } from "../network/network.js";
import { siteFinder } from "../network/sites.js";
import { bytesIn } from "../study/capacity.js";
import { arrangeRows, NO_TRANSACTION } from "./call-trees.js";
import { type LogRecords, openLog } from "./log-records.js";
import { Column, MAX_ITEMS, MAX_ROWS, RowBuilder, type Rows, type Workload, WRITE } from "./workload.js";

const READS = "read r get head query select fetch subscribe sub".split(" ");
const WRITES = "write w put post patch delete set update insert append publish pub".split(" ");
const OPERATIONS = new Map([
  ...READS.map((word): [string, number] => [word, 0]),
  ...WRITES.map((word): [string, number] => [word, WRITE]),
]);
const IS_WRITE = new Map(Object.entries({ true: WRITE, yes: WRITE, 1: WRITE, false: 0, no: 0, 0: 0 }));

type CellReader = (cell: string, line: number) => number;

function operationReader({ headings, columns }: LogRecords, remarks: Remarks): CellReader {
  const meanings = /^(is )?write$/.test(headings[columns.operation]?.name) ? IS_WRITE : OPERATIONS;
  return (cell, line) => {
    const flags = meanings.get(cell) ?? meanings.get(cell.toLowerCase());
    if (flags !== undefined) return flags;
    if (!isMissing(cell)) throw remarks.error(`operation: expected read or write, but got ${quote(cell)}`, line);
    remarks.tally(line, "with no operation, taken for reads");
    return 0;
  };
}

function sizeReader({ headings, columns, number }: LogRecords, remarks: Remarks): CellReader {
  const headingBytes = (columns.size >= 0 && bytesIn(`1${unitOf(headings[columns.size])}`)) || 1;
  return (cell, line) => {
    if (/^\d{1,15}$/.test(cell)) return Number(cell) * headingBytes;
    const [, digits = cell, unit] = /^(.*\d) ?([kmgt]?i?b)$/i.exec(cell) ?? [];
    const amount = number(digits, "size", line);
    if (amount === undefined) remarks.tally(line, "with no size, counted as 1 byte");
    const bytes = amount === undefined ? 1 : unit ? bytesIn(`${amount}${unit}`) : amount * headingBytes;
    if (bytes !== undefined && bytes >= 0 && bytes < 2 ** 50) return bytes;
    throw remarks.error(`size: expected a number of bytes, but got ${quote(cell)}`, line);
  };
}

/** Numbers the items, and remembers those that have only been seen as a source. */
class Items {
  readonly names: string[] = [];
  /** The first line of each. */
  readonly neverAsked = new Map<number, number>();
  private readonly indexes = new Map<string, number>();

  constructor(private readonly remarks: Remarks) {}

  indexOf(name: string, line: number, isAsked: boolean): number {
    const known = this.indexes.get(name);
    if (known !== undefined) {
      if (isAsked && this.neverAsked.size > 0) this.neverAsked.delete(known);
      return known;
    }
    if (this.names.length === MAX_ITEMS) throw this.remarks.error(`over the limit of ${MAX_ITEMS} items`, line);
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
      `${didYouMean(strangers[0], known)} The sites are ${quoteSome(known)}. One that only asks needs a capacity of 0`,
    first[1],
  );
}

/** The mean over items of the largest row of each. */
function typicalItemBytes({ targets, bytes }: Rows, items: number): number {
  const largest = new Float32Array(items);
  for (let row = 0; row < targets.length; row++) largest[targets[row]] = Math.max(largest[targets[row]], bytes[row]);
  return Math.max(1, Math.round(largest.reduce((sum, size) => sum + size, 0) / items));
}

export async function readLog(path: string, sites: readonly Site[], warnings: string[] = []): Promise<Workload> {
  const remarks = new Remarks(path);
  const log = await openLog(remarks);
  const { columns, headings, sample, number } = log;
  const timeOf = timeReader(
    sample.map((cells) => cells[columns.time] ?? ""),
    headings[columns.time],
    { number, remarks },
  );
  const [operationOf, sizeOf, findSite] = [operationReader(log, remarks), sizeReader(log, remarks), siteFinder(sites)];
  const [builder, transactions, items] = [new RowBuilder(), new Column(Int32Array), new Items(remarks)];

  await log.forEachRow(({ cells, line }) => {
    const cell = (column: number): string => (column < 0 ? "" : (cells[column] ?? ""));
    const [time, source, item, transaction] = [
      cell(columns.time),
      cell(columns.source),
      cell(columns.item),
      cell(columns.transaction),
    ];
    if (!time || !source || !item) return remarks.tally(line, "skipped for lacking a time, a source or an item");
    if (builder.length === MAX_ROWS) throw remarks.error(`over the limit of ${MAX_ROWS} rows`, line);
    const from = findSite(source) ?? ~items.indexOf(source, line, false);
    builder.add(
      timeOf(time, line).us,
      from,
      items.indexOf(item, line, true),
      sizeOf(cell(columns.size), line),
      operationOf(cell(columns.operation), line),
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
