// The two central heuristics. Each interval, both start from nothing and add the copy that helps most, judged on all
// requests so far. They differ in what is fixed: each site's size, or each item's number of copies.

import type { Study } from "../../study/schema.js";
import type { Demand } from "./demand.js";
import { type Move, makeBestMoves } from "./greedy.js";
import type { Schedule } from "./schedule.js";

/** With a share as the goal, latency only settles ties. */
const TIE_BREAK = 1e-9;

/** By asker and server, how much better a request fares there than at the origin. */
function benefitsOf({ askers, servers, problem }: Demand): number[][] {
  const { deadline, mean } = problem.study.goal;
  const harm = (ms: number): number => (mean === undefined ? Number(ms > deadline) + TIE_BREAK * ms : ms);
  const { latencyMs } = problem.network;
  return askers.map((from) =>
    servers.map((site) => harm(latencyMs(from, problem.origin)) - harm(latencyMs(from, site))),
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
      for (const asker of askers.keys()) enjoyed[item][asker] = Math.max(enjoyed[item][asker], benefits[asker][server]);
    };
    makeBestMoves(items, (item) => {
      let best: Move | undefined;
      for (let server = 0; server < servers.length && copies[item] < copyCount; server++) {
        let merit = 0;
        for (let asker = 0; asker < askers.length && rooms[server] > 0; asker++) {
          merit += expected[item][asker] * Math.max(0, benefits[asker][server] - enjoyed[item][asker]);
        }
        if (merit > (best?.merit ?? 0)) best = { merit, make: () => add(server, item) };
      }
      return best;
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
