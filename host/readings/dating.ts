// Dates one source's stamps. Each is held by its era, by the stamps around it and by the present.

import type { Calendar } from "./calendar.js";
import { type Interval, MS_PER_SECOND, minus, narrowed, plus, type Stamp, timeBetween, widthOf } from "./interval.js";

/** Past this, the middle of an interval would mislead, and only its bounds are given. */
export const WIDEST_DATE_MS = 2 * 3600 * MS_PER_SECOND;

/** Unix milliseconds. */
export interface Dating extends Interval {
  likeliestMs: number;
}

function middleOf({ earliestMs, latestMs }: Interval): number {
  return (earliestMs + latestMs) / 2;
}

/** An era's error is as likely one way as the other. A bound that cuts a little off one side does not move its middle. */
function likeliestIn(date: Interval, byEra: Interval): number {
  if (widthOf(byEra) > 4 * widthOf(date)) return middleOf(date);
  return Math.min(Math.max(middleOf(byEra), date.earliestMs), date.latestMs);
}

/** `stamps` are oldest first. */
export function datesOf(stamps: readonly Stamp[], calendar: Calendar, nowMs: number): Dating[] {
  const byEra = stamps.map((stamp) => calendar.timeOf(stamp));
  const dates = byEra.map((date) => narrowed(date, { earliestMs: -Infinity, latestMs: nowMs }));
  for (let index = 1; index < stamps.length; index++) {
    dates[index] = narrowed(dates[index], plus(dates[index - 1], timeBetween(stamps[index - 1], stamps[index])));
  }
  for (let index = stamps.length - 2; index >= 0; index--) {
    dates[index] = narrowed(dates[index], minus(dates[index + 1], timeBetween(stamps[index], stamps[index + 1])));
  }
  return dates.map((date, index) => ({
    earliestMs: date.earliestMs,
    latestMs: date.latestMs,
    likeliestMs: likeliestIn(date, byEra[index]),
  }));
}

export function isDate(interval: Interval): boolean {
  return widthOf(interval) <= WIDEST_DATE_MS;
}

/** Of a reading that was taken this long before a date: in whole seconds, and with a time that is not before `notBeforeMs`. */
export function dateBefore(date: Dating, age: Interval, notBeforeMs: number): Interval & { timeMs: number | null } {
  const interval = minus(date, age);
  const earliestMs = Math.floor(interval.earliestMs / MS_PER_SECOND) * MS_PER_SECOND;
  const latestMs = Math.ceil(interval.latestMs / MS_PER_SECOND) * MS_PER_SECOND;
  if (!isDate(interval)) return { earliestMs, latestMs, timeMs: null };
  const timeMs = Math.max(Math.round((date.likeliestMs - middleOf(age)) / MS_PER_SECOND) * MS_PER_SECOND, notBeforeMs);
  return { earliestMs, latestMs: Math.max(latestMs, timeMs), timeMs };
}
