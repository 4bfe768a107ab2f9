// Dates in figures, and the order of their parts.

import { DATE_ORDERS, type DateOrder } from "./hints.js";
import { looseNumber } from "./numbers.js";

const DATE =
  /^(\d{1,4})([-/.])(\d\d?)\2(\d{1,4})(?:(?:[T_]|,? +)(\d\d?)[:.](\d\d)(?:[:.](\d\d(?:[.,]\d+)?))?)? ?([AP]M)? ?(?:Z|UTC|GMT|(?:UTC|GMT)? ?([+-])(\d\d):?(\d\d)?(?: \([^)]*\))?)?$/i;
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)(?:[T _-]?(\d\d):?(\d\d)?:?(\d\d)?)?Z?$/;
const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
/** Daily readings that are misread have gaps of 31 days, and monthly ones are as likely. Past that, they are not. */
const UNLIKELY_GAP_FACTOR = 40;
/** So many cells of a column settle its order, if anything does. */
const MAX_JUDGED_DATES = 20_000;

/** Turns "31 Jan 2024", "31-Jan-24" and "Wed January 31, 2024" into 2024-1-31. */
function inFigures(cell: string): string {
  return cell.replace(
    /^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(?:(\d\d?)[ -]([a-z]{3,9})|([a-z]{3,9}) (\d\d?)),?[ -](\d{4}|\d\d(?![\d:]))/i,
    (date, day, name, firstName, secondDay, year) => {
      const month = MONTHS.indexOf((name ?? firstName).slice(0, 3).toLowerCase()) + 1;
      return month > 0 ? `${fullYear(Number(year))}-${month}-${day ?? secondDay}` : date;
    },
  );
}

function fullYear(year: number): number {
  return year >= 100 ? year : year + (year < 70 ? 2000 : 1900);
}

export function isDate(cell: string): boolean {
  return DATE.test(inFigures(cell));
}

/** Turns 202401311200 into 2024-01-31 12:00:00. Undefined if there is no such date. */
export function expandedDate(cell: string): string | undefined {
  const [, year, month, day, hours = "00", minutes = "00", seconds = "00"] =
    COMPACT.exec(String(looseNumber(cell) ?? cell)) ?? [];
  const date = `${year}-${month}-${day} ${hours}:${minutes}:${seconds}`;
  return year !== undefined && parseDate(date) !== undefined ? date : undefined;
}

/** Microseconds since 1970, and UTC unless it says otherwise. Undefined if it is no date, or no such date exists. */
export function parseDate(cell: string, order: DateOrder = "dmy"): number | undefined {
  const match = DATE.exec(inFigures(cell));
  if (!match) return undefined;
  const [, a, , b, c, hours = "0", minutes = "0", seconds = "0", half, sign, zoneHours = "0", zoneMinutes = "0"] =
    match;
  const parts = a.length > 2 || order === "ymd" ? [a, b, c] : order === "dmy" ? [c, b, a] : [c, a, b];
  const [year, month, day] = parts.map(Number);
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const second = Number(seconds.replace(",", "."));
  const midnight = new Date(Date.UTC(fullYear(year), month - 1, day));
  const exists = parts[0].length > 1 && day <= 31 && midnight.getUTCMonth() === month - 1;
  if (!exists || hour > 24 || Number(minutes) > 59 || second >= 61) return undefined;
  const aheadMinutes = (sign === "-" ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  return midnight.getTime() * 1000 + Math.round(((hour * 60 + Number(minutes) - aheadMinutes) * 60 + second) * 1e6);
}

interface Trial {
  order: DateOrder;
  /** From each date that exists in this order to the next. */
  stepsUs: number[];
  dates: number;
  longestStepUs: number;
}

function trial(cells: readonly string[], order: DateOrder): Trial {
  const timesUs = cells.flatMap((cell) => parseDate(cell, order) ?? []);
  const stepsUs = timesUs.slice(1).map((us, at) => us - timesUs[at]);
  const longestStepUs = stepsUs.reduce((longest, us) => Math.max(longest, Math.abs(us)), 0);
  return { order, stepsUs, dates: timesUs.length, longestStepUs };
}

export interface DateOrders {
  /** Those that the dates leave open, the likeliest first. */
  open: DateOrder[];
  /** Those that were ruled out only for the long gaps that they would leave. */
  unlikely: DateOrder[];
}

/**
 * An order is ruled out by dates that would not exist, and by leaps of months or years between readings that
 * otherwise follow closely. `isWhole` is false if more of the column is to come.
 */
export function dateOrdersOf(column: readonly string[], isWhole: boolean): DateOrders {
  const short = column.filter((cell) => /^\d\d?[-/.]\d/.test(cell));
  const stride = Math.ceil(short.length / MAX_JUDGED_DATES);
  const cells = short.filter((_, at) => at % stride === 0 || at === short.length - 1);
  const trials = DATE_ORDERS.map((order) => trial(cells, order));
  const most = Math.max(...trials.map(({ dates }) => dates));
  const valid = trials.filter(({ dates }) => dates === most).sort((a, b) => a.longestStepUs - b.longestStepUs);
  const [best] = valid;
  const isSame = ({ stepsUs }: Trial): boolean => stepsUs.every((us, at) => us === best.stepsUs[at]);
  const rivals = valid.filter((other) => other !== best && !(isWhole && isSame(other)));
  const leaps = ({ longestStepUs }: Trial): boolean => longestStepUs > UNLIKELY_GAP_FACTOR * best.longestStepUs;
  const runsOneWay = ({ stepsUs }: Trial): boolean => stepsUs.every((us) => us >= 0) || stepsUs.every((us) => us <= 0);
  const open = [best, ...rivals.filter((rival) => !leaps(rival))].map(({ order }) => order);
  // No country puts the month first with dots.
  const isDotted = cells.every((cell) => /^\d+\./.test(cell)) && open.includes("dmy");
  const isUsual = (order: DateOrder): boolean => !(isDotted && order === "mdy");
  return {
    open: open.filter(isUsual),
    unlikely: rivals.flatMap((rival) => (leaps(rival) && runsOneWay(rival) ? rival.order : [])).filter(isUsual),
  };
}
