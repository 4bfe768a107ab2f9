// Each heuristic, at the least size with which it meets the goal.

import type { Scored } from "../../score/evaluator.js";
import { CLASSES, HEURISTIC_CLASSES } from "../../study/heuristic-classes.js";
import { cacheByInterval, cacheLive } from "./caches.js";
import type { Demand } from "./demand.js";
import { greedyGlobal, qiu } from "./placers.js";
import { type Schedule, type ScoredSchedule, scoreSchedule } from "./schedule.js";

export type Sized = Scored & Partial<ScoredSchedule>;

export const SCHEDULERS: Record<string, (demand: Demand, size: number) => Schedule> = {
  "greedy-global": greedyGlobal,
  qiu,
  lru: (demand, size) => cacheByInterval(demand, size, false),
  cooperative: (demand, size) => cacheByInterval(demand, size, true),
};

function runAt(size: number, method: string, demand: Demand): Sized {
  const bound = HEURISTIC_CLASSES[method];
  if (bound === undefined) return { ...cacheLive(demand, size, method === "cooperative-live"), size };
  return scoreSchedule(demand, CLASSES[bound], SCHEDULERS[method](demand, size));
}

/** By doubling and then bisection, since large sizes are slow to try. One that misses the goal at its largest is left at that. */
export function runHeuristic(method: string, demand: Demand): Sized {
  const { servers, items, problem } = demand;
  const most = method === "qiu" ? servers.length : Math.min(items, ...servers.map((site) => problem.slots[site]));
  let [low, high] = [0, 0];
  let best = runAt(high, method, demand);
  while (!best.score.meetsGoal && high < most) {
    [low, high] = [high + 1, Math.min(most, 2 * high + 1)];
    best = runAt(high, method, demand);
  }
  while (best.score.meetsGoal && low < high) {
    const middle = (low + high) >> 1;
    const trial = runAt(middle, method, demand);
    if (trial.score.meetsGoal) [best, high] = [trial, middle];
    else low = middle + 1;
  }
  return best;
}
