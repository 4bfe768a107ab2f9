// A column of dates, or of elapsed times.

import { MICROSECONDS } from "../settings/units.js";
import { type Heading, unitOf } from "./columns.js";
import { dateOrdersOf, expandedDate, isDate, parseDate } from "./dates.js";
import { DATE_ORDERS, type DateOrder, type Hints } from "./hints.js";
import { isMissing, type NumberReader } from "./numbers.js";
import { quote, type Remarks, type Where } from "./remarks.js";

export const TIME_HEADING =
  /^(t|ts|age|elapsed|when|(date ?)?time( ?stamp)?|date|(second|minute|hour|day|week|year)s?)( |$)/;

const UNIT_WORDS: [RegExp, string][] = [
  [/^(us|µs|microseconds?)$/, "us"],
  [/^(ms|milliseconds?)$/, "ms"],
  [/^(s|secs?|seconds?)$/, "s"],
  [/^(mins?|minutes?)$/, "min"],
  [/^(h|hrs?|hours?)$/, "h"],
  [/^(d|days?)$/, "d"],
  [/^(w|weeks?)$/, "w"],
  [/^(y|yrs?|years?)$/, "y"],
];
/** Unix times from 1973 to 5138 lie between these in seconds, and in no other unit. */
const [FIRST_UNIX_SECONDS, LAST_UNIX_SECONDS] = [1e8, 1e11];
const [FIRST_LIKELY_YEAR, LAST_LIKELY_YEAR] = [1990, 2035];
/** Spreadsheets count days from 1900. These are 1995 and 2064. */
const [FIRST_SERIAL_DAY, LAST_SERIAL_DAY] = [35_000, 60_000];
/** A few Unix times spell a date by chance, but never so many of a column. */
const COMPACT_SHARE = 0.6;
const COMPACT_SAMPLE = 200;
const FIRST_PARTS: Record<DateOrder, string> = { dmy: "the day", mdy: "the month", ymd: "the year" };

export interface Moment {
  us: number;
  /** False for a time since the start. */
  isDate: boolean;
}

interface Source {
  number: NumberReader;
  remarks: Remarks;
  hints?: Hints;
}

function unitUs(word: string): number | undefined {
  const symbol = UNIT_WORDS.find(([pattern]) => pattern.test(word.toLowerCase()))?.[1];
  return symbol === undefined ? undefined : MICROSECONDS.units[symbol];
}

/** True for a column of dates without marks, such as 202401311200. */
export function areCompactDates(cells: readonly string[]): boolean {
  const sample = cells.slice(0, COMPACT_SAMPLE).filter((cell) => !isMissing(cell));
  return sample.filter(expandedDate).length > COMPACT_SHARE * sample.length;
}

function ordersFor(cells: readonly string[], isWhole: boolean, { remarks, hints }: Source): DateOrder[] {
  const stated = DATE_ORDERS.find((order) => order === hints?.timeFormat);
  if (stated) return [stated];
  const { open, unlikely } = dateOrdersOf(cells, isWhole);
  const example = cells.find((cell) => /^\d\d?[-/.]\d/.test(cell) && isDate(cell));
  if (example === undefined) return open;
  // The start of a stream may hold only one day, and then nothing tells the year from the day.
  const assumesYearLast = !isWhole && open.length === 2 && open.includes("ymd");
  const orders = assumesYearLast ? open.filter((order) => order !== "ymd") : open;
  if (orders.length > 1) return orders;
  const reading = `${quote(example)} and the other dates are read with ${FIRST_PARTS[orders[0]]} first`;
  const remedy = remarks.remedy("timeFormat", orders[0], ...unlikely);
  if (assumesYearLast) remarks.warn(`${reading}, and the year last`);
  else if (unlikely.length > 0) remarks.warn(`${reading}, or else readings would be months apart${remedy}`);
  else remarks.note(reading);
  return orders;
}

function dateIn(cell: string, orders: readonly DateOrder[], where: Where, remarks: Remarks): Moment {
  const readings = orders.map((order) => parseDate(cell, order));
  const [us] = readings;
  if (readings.some((other) => other !== us)) {
    const parts = DATE_ORDERS.filter((order) => orders.includes(order));
    const remedy = remarks.remedy("timeFormat", ...parts) || ". Write dates as 2024-01-31";
    const choices = parts.map((order) => FIRST_PARTS[order]).join(" or ");
    throw remarks.error(`${quote(cell)} could start with ${choices}${remedy}`, where);
  }
  if (us === undefined) throw remarks.unreadable(`there is no such date as ${quote(cell)}`, where);
  return { us, isDate: true };
}

function amountIn(cell: string, columnUnitUs: number | undefined, where: Where, { number, remarks }: Source): Moment {
  const [, digits, word] = /^([-+\d.,]+(?:e[+-]?\d+)?) ?([a-zµ]*)$/i.exec(cell) ?? [];
  const amount = number(digits, "time", where);
  const scaleUs = word ? unitUs(word) : columnUnitUs;
  if (amount !== undefined && scaleUs !== undefined) return { us: Math.round(amount * scaleUs), isDate: false };
  if (amount === undefined || word) {
    throw remarks.unreadable(
      `expected a date such as 2024-01-31 12:00, or a time such as 36h, but got ${quote(cell)}`,
      where,
    );
  }
  const perSecond = [1, 1e3, 1e6, 1e9].find(
    (per) => amount / per >= FIRST_UNIX_SECONDS && amount / per < LAST_UNIX_SECONDS,
  );
  if (perSecond) return { us: Math.round(amount * (1e6 / perSecond)), isDate: true };
  if (amount === 0) return { us: 0, isDate: false };
  const remedy =
    amount > FIRST_SERIAL_DAY && amount < LAST_SERIAL_DAY
      ? `If it is a spreadsheet's date, head the column "time (d)"${remarks.remedy("timeFormat", "d")}`
      : `Write it as ${cell}h, or head the column "time (h)"${remarks.remedy("timeFormat", "h", "s")}`;
  throw remarks.unreadable(`the time ${quote(cell)} has no unit. ${remedy}`, where);
}

/** `cells` are the column, to tell 01/02/2024 from 02/01/2024. They may be only its start, unless `isWhole`. */
export function timeReader(
  cells: readonly string[],
  heading: Heading | undefined,
  source: Source,
  isWhole = false,
): (cell: string, where: Where) => Moment {
  const { remarks, hints } = source;
  const orders = ordersFor(cells, isWhole, source);
  const statedUnitUs = unitUs(hints?.timeFormat ?? "") ?? unitUs(heading?.unit ?? "");
  // Only the user can tell 2401311200 from a Unix time.
  const century = hints?.timeFormat === "ymd" && !areCompactDates(cells) ? "20" : "";
  const isCompact =
    statedUnitUs === undefined && areCompactDates(cells.slice(0, COMPACT_SAMPLE).map((cell) => century + cell));
  const columnUnitUs = statedUnitUs ?? (heading && (unitUs(unitOf(heading)) ?? unitUs(heading.name.split(" ")[0])));
  if (isCompact) remarks.note("Times are dates without marks, from the year down");
  let columnHasDates: boolean | undefined;

  const read = (cell: string, where: Where): Moment => {
    if (isDate(cell)) return dateIn(cell, orders, where, remarks);
    if (isCompact) return dateIn(expandedDate(century + cell) ?? cell, orders, where, remarks);
    const moment = amountIn(cell, columnUnitUs, where, source);
    const year =
      moment.isDate && columnHasDates === undefined ? new Date(moment.us / 1000).getUTCFullYear() : undefined;
    if (year !== undefined && (year < FIRST_LIKELY_YEAR || year > LAST_LIKELY_YEAR))
      remarks.warn(
        `${quote(cell)} is read as a Unix time, in the year ${year}${remarks.remedy("timeFormat", "ymd", "s", "ms")}`,
      );
    return moment;
  };
  // A trace has many rows in a row with the same time.
  let latest: { cell: string; moment: Moment } | undefined;
  return (cell, where) => {
    if (latest?.cell !== cell) latest = { cell, moment: read(cell, where) };
    const { moment } = latest;
    columnHasDates ??= moment.isDate;
    if (moment.isDate !== columnHasDates)
      throw remarks.unreadable(`${quote(cell)}: dates and elapsed times are mixed`, where);
    return moment;
  };
}
