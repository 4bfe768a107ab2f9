import { mix32, type Random } from "../common/random.js";

export function shuffled<Entry>(entries: readonly Entry[], random: Random): Entry[] {
  const result = [...entries];
  for (let last = result.length - 1; last > 0; last--) {
    const other = random.below(last + 1);
    [result[last], result[other]] = [result[other], result[last]];
  }
  return result;
}

/** Draws indexes in proportion to their weights. */
export function weightedDraw(weights: readonly number[], random: Random): () => number {
  let total = 0;
  const sums = weights.map((weight) => {
    total += weight;
    return total;
  });
  return () => {
    const target = random.fraction() * total;
    let [low, high] = [0, sums.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sums[middle] > target) high = middle;
      else low = middle + 1;
    }
    return low;
  };
}

/** An offset flattens the head, so that a steep tail need not mean that one entry has nearly all the weight. */
export function zipfWeights(count: number, exponent: number, offset = 0): number[] {
  return Array.from({ length: count }, (_, index) => (index + 1 + offset) ** -exponent);
}

/** Arrivals at a steady rate, in order. */
export function arrivalsUs(count: number, durationUs: number, random: Random): Float64Array {
  return new Float64Array(count).map(() => Math.floor(random.fraction() * durationUs)).sort();
}

/** FNV-1a, and then mixed, because its low bits are weak. */
export function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return mix32(hash);
}
