// The two central heuristics. Each interval, both start from nothing and add the copy that helps most, judged on all
// requests so far. They differ in what is fixed: each site's size, or each item's number of copies.

import type { Study } from "../../study/schema.js";
import type { Demand } from "./demand.js";
import { makeBestMoves } from "./greedy.js";
import type { Schedule } from "./schedule.js";

/** With a share as the goal, latency only settles ties. */
const TIE_BREAK = 1e-9;

/** By server and asker, how much better a request fares there than at the origin. */
function benefitsOf({ askers, servers, problem }: Demand): Float64Array[] {
  const { deadline, mean } = problem.study.goal;
  const harm = (ms: number): number => (mean === undefined ? Number(ms > deadline) + TIE_BREAK * ms : ms);
  const { latencyMs } = problem.network;
  return servers.map((site) =>
    Float64Array.from(askers, (from) => harm(latencyMs(from, problem.origin)) - harm(latencyMs(from, site))),
  );
}

/**
 * What each asker is expected to ask for: half what it has asked for, and half its part of what everyone has. A small
 * site's own past is too thin to go by. Where the goal is for each site or item, each weighs the same.
 */
function forecast(counts: readonly Float64Array[], { perSite, perItem }: Study["goal"]): Float64Array[] {
  const byItem = counts.map((byAsker) => byAsker.reduce((sum, count) => sum + count, 0));
  const byAsker = counts[0].map((_, asker) => counts.reduce((sum, row) => sum + row[asker], 0));
  const total = byItem.reduce((sum, count) => sum + count);
  return counts.map((row, item) => {
    const expected = row.map((count, asker) => {
      const share = (count / (byAsker[asker] || 1) + byItem[item] / (total || 1)) / 2;
      return perSite ? share : share * byAsker[asker];
    });
    return perItem && byItem[item] > 0 ? expected.map((requests) => requests / byItem[item]) : expected;
  });
}

function indexOfLargest(values: Float64Array): number {
  let largest = 0;
  for (let at = 1; at < values.length; at++) if (values[at] > values[largest]) largest = at;
  return largest;
}

/** With no training there is nothing to go by, so an interval's own requests are known at its start. */
function placeGreedily(demand: Demand, siteSize: number, copyCount: number): Schedule {
  const { askers, servers, items, problem } = demand;
  const schedule = new Uint8Array(demand.cells);
  const benefits = benefitsOf(demand);
  const known = Array.from({ length: items }, () => new Float64Array(askers.length));
  let counted = demand.first;
  for (let interval = 0; interval < demand.intervals; interval++) {
    for (; counted < interval + Number(problem.scored.startUs === 0); counted++) {
      for (const [item, counts] of known.entries())
        for (const asker of askers.keys()) counts[asker] += demand.requests(counted, item, asker);
    }
    const expected = forecast(known, problem.study.goal);
    const rooms = servers.map((site) => Math.min(siteSize, problem.slots[site]));
    const copies = new Int32Array(items);
    const enjoyed = known.map(() => new Float64Array(askers.length));
    const add = (server: number, item: number): void => {
      schedule[demand.cell(server, item, interval)] = 1;
      rooms[server]--;
      copies[item]++;
      for (const asker of askers.keys()) enjoyed[item][asker] = Math.max(enjoyed[item][asker], benefits[server][asker]);
    };
    const meritOf = (server: number, item: number): number => {
      const [wanted, had, offered] = [expected[item], enjoyed[item], benefits[server]];
      let merit = 0;
      for (let asker = 0; asker < askers.length && rooms[server] > 0; asker++)
        if (offered[asker] > had[asker]) merit += wanted[asker] * (offered[asker] - had[asker]);
      return merit;
    };
    // Merits only fall, so the leader among old merits is the best if a fresh look leaves it the leader.
    const lastMerits = known.map((_, item) => Float64Array.from(servers, (_, server) => meritOf(server, item)));
    makeBestMoves(items, (item) => {
      const merits = lastMerits[item];
      while (copies[item] < copyCount) {
        const server = indexOfLargest(merits);
        if (!(merits[server] > 0)) break;
        const merit = meritOf(server, item);
        if (merit === merits[server]) return { merit, make: () => add(server, item) };
        merits[server] = merit;
      }
      return undefined;
    });
  }
  return schedule;
}

/** Kangasharju, Roberts and Ross. */
export function greedyGlobal(demand: Demand, siteSize: number): Schedule {
  return placeGreedily(demand, siteSize, demand.servers.length);
}

/** Qiu, Padmanabhan and Voelker. */
export function qiu(demand: Demand, copyCount: number): Schedule {
  return placeGreedily(demand, demand.items, copyCount);
}
