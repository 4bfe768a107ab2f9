// Items that talk to each other and are at one site. Phase 3 moves them as one, where the paper moves each alone.

import type { Traffic } from "./traffic.js";

/** Joins the busiest links first. `mayJoin` says whether two items could move together. */
export function linkedGroups(
  { starts, peers, weights, totals }: Traffic,
  mostItems: number,
  mayJoin: (a: number, b: number) => boolean,
): number[][] {
  const links: { a: number; b: number; weight: number }[] = [];
  for (let a = 0; a < totals.length; a++) {
    for (let edge = starts[a]; edge < starts[a + 1]; edge++) {
      const b = ~peers[edge];
      if (b > a && mayJoin(a, b)) links.push({ a, b, weight: weights[edge] });
    }
  }
  const groupOf = Array.from(totals, (_, item) => [item]);
  for (const { a, b } of links.sort((x, y) => y.weight - x.weight)) {
    const [kept, joining] = [groupOf[a], groupOf[b]];
    if (kept === joining || kept.length + joining.length > mostItems) continue;
    kept.push(...joining);
    for (const item of joining) groupOf[item] = kept;
  }
  return [...new Set(groupOf)];
}
