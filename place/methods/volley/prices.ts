// A price on the room of each full site, which the paper does not have. A site that sheds its least used items may send
// away some with nowhere else to go, and keep others that would do as well next door. A price sends away the latter.

/** What a group of items would lose at each of its sites, in milliseconds of waiting for each item. */
export interface Bid {
  items: readonly number[];
  sites: readonly number[];
  lossesMs: readonly number[];
}

export interface Choice {
  site: number;
  /** How much worse the next best site is. Infinite if there is none. */
  marginMs: number;
}

/** Sites that are still too full after so many rounds are left to `allot`. */
const MOST_ROUNDS = 100;
/** Takes a price past the margin that it is set to. */
const STEP_MS = 1;

export function choiceAt({ sites, lossesMs }: Bid, pricesMs: Float64Array): Choice {
  let [site, leastMs, nextMs] = [sites[0], Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
  for (let at = 0; at < sites.length; at++) {
    const ms = lossesMs[at] + pricesMs[sites[at]];
    nextMs = Math.min(nextMs, Math.max(ms, leastMs));
    if (ms < leastMs) [site, leastMs] = [sites[at], ms];
  }
  return { site, marginMs: nextMs - leastMs };
}

/** By site. In each round, every site that is too full raises its price to between the last to go and the first to stay. */
export function settlePrices(bids: readonly Bid[], slots: readonly number[]): Float64Array {
  const pricesMs = new Float64Array(slots.length);
  for (let round = 0, isRising = true; isRising && round < MOST_ROUNDS; round++) {
    const bySite = slots.map((): (Choice & { size: number })[] => []);
    for (const bid of bids) {
      const { site, marginMs } = choiceAt(bid, pricesMs);
      bySite[site].push({ site, marginMs, size: bid.items.length });
    }
    isRising = false;
    for (const [site, choices] of bySite.entries()) {
      let excess = choices.reduce((sum, { size }) => sum + size, -slots[site]);
      if (excess <= 0) continue;
      const movable = choices
        .filter(({ marginMs }) => Number.isFinite(marginMs))
        .sort((a, b) => a.marginMs - b.marginMs);
      let going = 0;
      while (excess > 0 && going < movable.length) excess -= movable[going++].size;
      if (going === 0) continue;
      const [last, next = last] = movable.slice(going - 1, going + 1);
      pricesMs[site] += Math.max(last.marginMs + STEP_MS, (last.marginMs + next.marginMs) / 2);
      isRising = true;
    }
  }
  return pricesMs;
}

/**
 * Gives each group a site with room for all of it, if there is one. Those with most to lose choose first. A price can
 * drive away more than it needs to, so each then takes any better site that has been left with room.
 */
export function allot(bids: readonly Bid[], pricesMs: Float64Array, slots: readonly number[]): Map<Bid, number> {
  const rooms = [...slots];
  const allotted = new Map<Bid, number>();
  const margins = bids.map((bid) => ({ bid, marginMs: choiceAt(bid, pricesMs).marginMs }));
  margins.sort((a, b) => b.marginMs - a.marginMs || 0);
  for (const prices of [pricesMs, new Float64Array(slots.length)]) {
    for (const { bid } of margins) {
      const { items, sites, lossesMs } = bid;
      const earlier = allotted.get(bid);
      if (earlier !== undefined) rooms[earlier] += items.length;
      const open = lossesMs.map((ms, at) => (rooms[sites[at]] < items.length ? Number.POSITIVE_INFINITY : ms));
      const { site } = choiceAt({ items, sites, lossesMs: open }, prices);
      if (rooms[site] < items.length) continue;
      rooms[site] -= items.length;
      allotted.set(bid, site);
    }
  }
  return allotted;
}
