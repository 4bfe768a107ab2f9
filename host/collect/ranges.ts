// Sets of sequence numbers, as ranges in rising order that neither touch nor overlap.

import type { SequenceRange } from "./field.js";

export function union(a: readonly SequenceRange[], b: readonly SequenceRange[]): SequenceRange[] {
  const merged: SequenceRange[] = [];
  for (const { first, last } of [...a, ...b].sort((x, y) => x.first - y.first)) {
    const previous = merged.at(-1);
    if (previous && first <= previous.last + 1) previous.last = Math.max(previous.last, last);
    else merged.push({ first, last });
  }
  return merged;
}

export function without(ranges: readonly SequenceRange[], removed: readonly SequenceRange[]): SequenceRange[] {
  return ranges.flatMap(({ first, last }) => {
    const parts: SequenceRange[] = [];
    let next = first;
    for (const cut of removed) {
      if (cut.last < next || cut.first > last) continue;
      if (cut.first > next) parts.push({ first: next, last: cut.first - 1 });
      next = cut.last + 1;
    }
    return next <= last ? [...parts, { first: next, last }] : parts;
  });
}

export function contains(ranges: readonly SequenceRange[], sequence: number): boolean {
  return ranges.some(({ first, last }) => first <= sequence && sequence <= last);
}

export function countOf(ranges: readonly SequenceRange[]): number {
  return ranges.reduce((sum, { first, last }) => sum + last - first + 1, 0);
}
