// Where a series has its times: in one column, in a date and a clock time, or in a column for each part of the date.

import { findColumn, findColumns, type Heading, hintedColumn } from "../../common/input/columns.js";
import { isDate } from "../../common/input/dates.js";
import type { Table } from "../../common/input/table.js";
import { areCompactDates, TIME_HEADING } from "../../common/input/times.js";

export interface TimeColumns {
  /** Those that hold times, whether they are read or not. */
  columns: number[];
  heading?: Heading;
  cellIn(cells: readonly string[]): string;
}

const CLOCK = /^\d\d?:\d\d(:[\d.,]+)?( ?[AP]M)?$/i;
const PARTS = [
  /^(year|yr|yyyy)$/,
  /^(month|mon|mo)$/,
  /^(day|dd|dy|dom)$/,
  /^(doy|day of year|j ?day|julian( day)?)$/,
  /^(hour|hr|hh|hhmm|time)$/,
  /^(minutes?|min|mn)$/,
  /^(seconds?|sec|ss)$/,
];
const MS_PER_HOUR = 3_600_000;

function dateInParts(headings: readonly Heading[], sample: readonly string[][]): TimeColumns | undefined {
  const parts = PARTS.map((pattern) => findColumn(headings, pattern) ?? -1);
  const [year, month, day, dayOfYear, hour, minute, second] = parts;
  const hasMonths = month >= 0 && day >= 0;
  const days = hasMonths || dayOfYear < 0 ? day : dayOfYear;
  if (days < 0 || !/^(19|20)\d\d$/.test(sample[0]?.[year] ?? "")) return undefined;
  // Older loggers write half past one as 1330.
  const isClock = sample.some((cells) => Number(cells[hour]) > 24);
  const hoursIn = (cell = "0"): number => {
    const [, hours = cell, minutes = 0, seconds = 0] =
      /^(\d+):(\d\d)(?::(\d\d))?$/.exec(cell) ?? (isClock ? /^(\d*?)(\d\d?)$/.exec(cell) : null) ?? [];
    return Number(hours) + Number(minutes) / 60 + Number(seconds) / 3600;
  };
  return {
    columns: parts.filter((column) => column >= 0),
    cellIn(cells) {
      // A day with a fraction has the time of day in it.
      const hours =
        (Number(cells[days]) % 1) * 24 ||
        hoursIn(cells[hour]) + Number(cells[minute] ?? 0) / 60 + Number(cells[second] ?? 0) / 3600;
      const midnightMs = Date.UTC(Number(cells[year]), hasMonths ? Number(cells[month]) - 1 : 0, Number(cells[days]));
      const moment = new Date(midnightMs + Math.round(hours * MS_PER_HOUR));
      return cells[year] && cells[days] && !Number.isNaN(moment.getTime()) ? moment.toISOString() : "";
    },
  };
}

export function timeColumnsOf(headings: readonly Heading[], table: Table): TimeColumns {
  const { sample } = table.layout;
  const first = sample.find((cells) => cells.some(isDate)) ?? sample[0] ?? [];
  const named = findColumns(headings, TIME_HEADING);
  const holdsDates = (column: number): boolean =>
    isDate(first[column] ?? "") || areCompactDates(sample.map((cells) => cells[column] ?? ""));
  const dated = hintedColumn(headings, "time", table) ?? named.find(holdsDates);
  const inParts = dated === undefined ? dateInParts(headings, sample) : undefined;
  if (inParts) return inParts;
  const unnamed = first.findIndex(isDate);
  const time = dated ?? (unnamed >= 0 ? unnamed : (named[0] ?? 0));
  const clock = first[time]?.includes(":") ? -1 : first.findIndex((cell) => CLOCK.test(cell));
  // "T" and "TS" head temperatures too.
  const others = named.filter((column) => !/^ts?( |$)/.test(headings[column].name) || holdsDates(column));
  return {
    columns: [time, clock, ...others],
    heading: headings[time],
    cellIn: (cells) =>
      clock < 0 || !cells[time] ? (cells[time] ?? "") : `${cells[time]} ${cells[clock] ?? ""}`.trim(),
  };
}
