// Tells which line of a plain table is its header, and whether it holds positions, links or a series.

import { columnsCalled, findColumn, type Heading } from "../../common/input/columns.js";
import { LATITUDE, namesPositions, POINT } from "../../common/input/coordinates.js";
import { isDate } from "../../common/input/dates.js";
import type { Hints } from "../../common/input/hints.js";
import type { HeaderTest, Layout } from "../../common/input/table-layout.js";
import { areCompactDates, TIME_HEADING } from "../../common/input/times.js";
import { looksLikeLinks, namesLinks } from "./link-table.js";
import { quantityNamedIn } from "./quantities.js";
import { looksLikeGains } from "./tossim.js";

export type FileKind = "positions" | "links" | "series";

function namesTimes(headings: readonly Heading[]): boolean {
  return headings.length > 1 && findColumn(headings, TIME_HEADING) !== undefined;
}

function namesSeries(headings: readonly Heading[]): boolean {
  return (
    namesTimes(headings) && (headings.some(({ name }) => name === "value") || quantityNamedIn(headings) !== undefined)
  );
}

function namesPlaces(headings: readonly Heading[]): boolean {
  return namesPositions(headings) || (headings.length > 1 && findColumn(headings, POINT) !== undefined);
}

export function headerTest({ x, value, from }: Hints): HeaderTest {
  const hinted = [x, value, from].find((column) => column !== undefined && !/^\d+$/.test(column));
  return (headings) =>
    (hinted !== undefined && columnsCalled(headings, hinted).length > 0) ||
    [namesPlaces, namesLinks, namesSeries].some((names) => names(headings));
}

/** A weather station's log may give its place on every row. */
function isAtOnePlace({ headings = [], sample }: Layout): boolean {
  const latitude = findColumn(headings, ...LATITUDE);
  return (
    latitude !== undefined && sample.length > 1 && sample.every((cells) => cells[latitude] === sample[0][latitude])
  );
}

function startsWithTimes({ sample }: Layout): boolean {
  const isTimed = (cells: string[]): boolean =>
    cells.slice(0, 2).some(isDate) || /^[\d.]+(s|min|h|d|w|y)$/.test(cells[0]);
  return sample.filter(isTimed).length > sample.length / 2 || areCompactDates(sample.map(([cell = ""]) => cell));
}

/** Undefined if it gives no sign of any. */
export function kindOfTable(layout: Layout): FileKind | undefined {
  const { headings = [] } = layout;
  if (namesPlaces(headings)) return namesSeries(headings) && isAtOnePlace(layout) ? "series" : "positions";
  if (looksLikeGains(layout) || namesLinks(headings)) return "links";
  if (startsWithTimes(layout) || (namesTimes(headings) && headings.length < 100)) return "series";
  return looksLikeLinks(layout) ? "links" : undefined;
}
