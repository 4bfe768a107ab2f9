// What every series has in common: its column of values, its times, and their order.

import {
  columnLabel,
  columnName,
  findColumn,
  type Heading,
  headingOf,
  hintedColumn,
} from "../../common/input/columns.js";
import { MAX_HELD_ROWS } from "../../common/input/limits.js";
import { isMissing, looseNumber, median, rangeOf } from "../../common/input/numbers.js";
import { counted, quoteSome, type Remarks } from "../../common/input/remarks.js";
import { readEach } from "../../common/input/skipping.js";
import type { Table } from "../../common/input/table.js";
import { timeReader } from "../../common/input/times.js";
import { US_PER_HOUR } from "../../common/time.js";
import type { Series } from "../failure/series.js";
import { ANY_QUANTITY, type Quantity } from "./quantities.js";
import { timeColumnsOf } from "./time-columns.js";

export interface Point {
  line: number;
  timeUs: number;
  value: number;
  /** If its own row gives one. */
  unit?: string;
}

const TOO_SHORT = "a series needs values at two times or more";
const COUNTER =
  /^(record|rec|row|index|idx|seq\w*|sample|scan|no|nr|n|unnamed 0)( (no|nr|number))?$|\b(id|serial|epoch)\b/;
/** What else loggers record. */
const OTHER_READING = /\b(batt?\w*|volt\w*|rh|humid\w*|press\w*|wind\w*|rain\w*|precip\w*|rssi|snr|moisture|co2)\b/;
const PLAIN_VALUE = /^(|values?|val|readings?|measurement|data|mean|avg|y|share|fraction|nodes|count)$/;
const WITH_UNIT = /^(.*\d) ?(%|[°º]? ?[CFK])$/;
/** A gap of so many usual steps, if it is also most of the series, is more often a wrong clock than a pause. */
const GAP_STEPS = 1000;

/** Those that could hold it, for all that their headings and their first cells say. */
function unnamedCandidates(headings: readonly Heading[], free: readonly number[], { layout }: Table): number[] {
  const cellsIn = (column: number): string[] => layout.sample.map((cells) => cells[column] ?? "");
  const isNumeric = (column: number): boolean =>
    cellsIn(column).some((cell) => looseNumber(WITH_UNIT.exec(cell)?.[1] ?? cell) !== undefined);
  // Loggers number their rows in the first column.
  const counts = (column: number): boolean =>
    column === 0 &&
    cellsIn(0).every((cell, row, cells) => /^\d+$/.test(cell) && (row === 0 || Number(cell) > Number(cells[row - 1])));
  const varies = (column: number): boolean => layout.headings !== undefined || new Set(cellsIn(column)).size > 1;
  const readings = free.filter((at) => !COUNTER.test(headings[at].name) && !OTHER_READING.test(headings[at].name));
  const preferring = (columns: number[], test: (column: number) => boolean): number[] =>
    columns.some(test) ? columns.filter(test) : columns;
  return [isNumeric, (column: number) => !counts(column), varies].reduce(preferring, readings);
}

function chooseValueColumn(headings: readonly Heading[], free: number[], quantity: Quantity, table: Table): number {
  const { remarks, layout } = table;
  const ranks = headings.map((heading, at) => (free.includes(at) ? quantity.rank(heading) : 0));
  const best = rangeOf(ranks).highest;
  const fitting = best > 0 ? free.filter((at) => ranks[at] === best) : unnamedCandidates(headings, free, table);
  const candidates =
    fitting.length === 0 && quantity === ANY_QUANTITY ? free.filter((at) => !COUNTER.test(headings[at].name)) : fitting;
  const hasValues = (at: number): boolean => layout.sample.some((cells) => !isMissing(cells[at] ?? ""));
  const column = candidates.find(hasValues) ?? candidates[0];
  if (free.length === 0) throw remarks.error("expected rows of a time and a value");
  if (column === undefined) {
    const found = quoteSome(free.map((at) => headings[at].text));
    throw remarks.error(
      `expected a column of ${quantity.name}, but found ${found}${remarks.remedy("value", "COLUMN")}`,
    );
  }
  const label = columnLabel(headings, column);
  const remedy = remarks.remedy("value", ...candidates.slice(0, 2).map((at) => columnName(headings, at)));
  const isGuess =
    best === 0 ? quantity !== ANY_QUANTITY && !PLAIN_VALUE.test(headings[column].name) : best <= quantity.doubtfulRank;
  if (candidates.length > 1)
    remarks.warn(`of ${candidates.length} columns of values, the first is used: ${label}${remedy}`);
  else if (isGuess) remarks.warn(`${label} is taken for ${quantity.name}, for want of a better column${remedy}`);
  return column;
}

export function readPoints(
  table: Table,
  quantity: Quantity,
): { points: Point[]; hasDates: boolean; heading?: Heading } {
  const { remarks, layout } = table;
  const width = Math.max(layout.headings?.length ?? 0, layout.sample[0]?.length ?? 0);
  const headings = Array.from({ length: width }, (_, at) => layout.headings?.[at] ?? headingOf(""));
  const times = timeColumnsOf(headings, table);
  const free = [...headings.keys()].filter((at) => !times.columns.includes(at));
  const column = hintedColumn(headings, "value", table) ?? chooseValueColumn(headings, free, quantity, table);
  const label = columnLabel(headings, column);
  remarks.note(`Read values from ${label}`);

  const unitColumn = findColumn(headings, /^units?$/) ?? -1;
  const rows: { line: number; time: string; cell?: string; unit?: string }[] = [];
  table.checkLength(MAX_HELD_ROWS);
  table.forEachRow(({ line, cells }) => {
    rows.push({ line, time: times.cellIn(cells), cell: cells[column], unit: cells[unitColumn] || undefined });
  });
  if (rows.length < 2) throw remarks.emptyError(TOO_SHORT);
  const readTime = timeReader(
    rows.map(({ time }) => time),
    times.heading,
    table,
    true,
  );
  let hasDates = false;
  const points = readEach(rows, remarks, ({ line, time, cell, unit: rowUnit }): Point | undefined => {
    const [, digits = cell, unit = rowUnit] = WITH_UNIT.exec(cell ?? "") ?? [];
    const value = table.number(digits, label, line);
    if (value === undefined || isMissing(time))
      return void remarks.tally(line, "skipped for having no time or no value");
    const moment = readTime(time, line);
    hasDates = moment.isDate;
    return { line, timeUs: moment.us, value, unit };
  });
  return { points, hasDates, heading: layout.headings?.[column] };
}

function warnOfOrder(points: readonly Point[], remarks: Remarks): void {
  const backs = points.filter((point, at) => at > 0 && point.timeUs < points[at - 1].timeUs);
  if (backs.length === 0) return;
  const isBackwards = points.every((point, at) => at === 0 || point.timeUs <= points[at - 1].timeUs);
  const often = backs.length > 1 ? ` and ${counted(backs.length - 1, "more place")}` : "";
  if (isBackwards) remarks.warn("it runs backwards, so it is read from its last row to its first");
  else remarks.warn(`time steps back at line ${backs[0].line}${often}, so the rows are sorted`);
}

function warnOfGap(points: readonly Point[], remarks: Remarks): void {
  const stepsUs = points.slice(1).map(({ timeUs }, at) => timeUs - points[at].timeUs);
  const { highest } = rangeOf(stepsUs);
  const spanUs = points[points.length - 1].timeUs - points[0].timeUs;
  if (highest <= Math.max(spanUs / 2, GAP_STEPS * median(stepsUs))) return;
  const { line } = points[stepsUs.indexOf(highest) + 1];
  remarks.warn(
    `most of it is one gap of ${Math.round(highest / US_PER_HOUR)} h, before line ${line}. Was the clock set?`,
  );
}

export function seriesOf(points: readonly Point[], table: Table): Series {
  const { remarks } = table;
  warnOfOrder(points, remarks);
  const sorted = points.toSorted((a, b) => a.timeUs - b.timeUs);
  const distinct = sorted.filter((point, at) => {
    const isReplaced = sorted[at + 1]?.timeUs === point.timeUs;
    if (isReplaced) remarks.tally(point.line, "skipped for a later one with the same time");
    return !isReplaced;
  });
  if (distinct.length < 2) throw remarks.emptyError(TOO_SHORT);
  warnOfGap(distinct, remarks);
  return {
    timesUs: distinct.map(({ timeUs }) => timeUs - distinct[0].timeUs),
    values: distinct.map(({ value }) => value),
  };
}

/** As the file has it, for a series whose meaning is not known. */
export function readSeries(table: Table): Series {
  return seriesOf(readPoints(table, ANY_QUANTITY).points, table);
}
