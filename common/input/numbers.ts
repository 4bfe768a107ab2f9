// Numbers as spreadsheets in any country write them.

import type { Hints } from "./hints.js";
import { quote, type Remarks, type Where } from "./remarks.js";

export type DecimalMark = "." | "," | undefined;

const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
/** 1,234 is a thousand or so in one country, and one and a bit in the next. */
const EITHER = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = /^([+-]?[1-9]\d{0,2}([ '’.,])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/;
const MAX_NUMBER_CHARACTERS = 100;
const MISSING = /^(|-+|\?|n\/?a|#n\/a|nan|null|none|nil)$/i;

export function isMissing(cell: string): boolean {
  return MISSING.test(cell);
}

/** Undefined if it is no number. A lone comma counts as a decimal mark. */
export function looseNumber(cell: string): number | undefined {
  if (cell.length > MAX_NUMBER_CHARACTERS) return undefined;
  if (PLAIN.test(cell)) return Number(cell);
  const text = cell.replace(/^[\u2212\u2013]/, "-").replace(/[\s\uff0b-\uff19]/g, (wide) => wide.normalize("NFKC"));
  const pointed = text.replace(",", ".");
  if (PLAIN.test(pointed)) return Number(pointed);
  const grouped = GROUPED.exec(text);
  return grouped ? Number(`${grouped[1].replaceAll(grouped[2], "")}.${grouped[3] ?? 0}`) : undefined;
}

/** The mark that the cells show beyond doubt. Undefined if they show none, or both. */
export function decimalMarkOf(cells: readonly string[]): DecimalMark {
  const telling = cells.filter((cell) => !EITHER.test(cell) && looseNumber(cell) !== undefined);
  const hasPoint = telling.some((cell) => /^[^.]*\.[^.,]*$/.test(cell));
  const hasComma = telling.some((cell) => /^[^,]*,[^.,]*$/.test(cell));
  return hasPoint === hasComma ? undefined : hasPoint ? "." : ",";
}

/** Gives undefined for a missing value, and throws for anything else that is not clearly one number. */
export type NumberReader = (cell: string | undefined, what: string, where: Where) => number | undefined;

const STATED_MARKS = { point: ".", comma: "," } as const;

/** `seen` is the mark that the file's other cells show. */
export function numberReader(seen: DecimalMark, remarks: Remarks, { decimal }: Hints = {}): NumberReader {
  const mark = (decimal && STATED_MARKS[decimal]) ?? seen ?? ".";
  return (cell, what, where) => {
    if (cell === undefined || isMissing(cell)) return undefined;
    if (EITHER.test(cell) && !cell.includes(mark)) {
      const [small, whole] = [mark, ""].map((replacement) => cell.replace(/[.,]/, replacement));
      if (decimal) return Number(whole);
      const remedy = remarks.remedy("decimal", "point", "comma") || ". Write the one you mean";
      throw remarks.error(`${what}: ${quote(cell)} could be ${small} or ${whole}${remedy}`, where);
    }
    const value = looseNumber(cell);
    if (!Number.isFinite(value)) throw remarks.unreadable(`${what}: expected a number, but got ${quote(cell)}`, where);
    return value;
  };
}

/** Makes no use of the call stack, as `Math.max(...values)` does. */
export function rangeOf(values: Iterable<number>): { lowest: number; highest: number } {
  let [lowest, highest] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const value of values) {
    lowest = Math.min(lowest, value);
    highest = Math.max(highest, value);
  }
  return { lowest, highest };
}

export function median(values: readonly number[]): number {
  return Float64Array.from(values).sort()[values.length >> 1];
}
