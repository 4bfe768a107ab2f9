// Whether a goal is beyond every method, because requests come from too far from any site that stores.

import type { Problem } from "../problem.js";
import { Evaluator } from "../score/evaluator.js";
import { formatAchieved } from "../score/format.js";
import { FOLLOWS, firstRowAt, WRITE } from "../workload/workload.js";

/** A sentence that says so, or none. */
export function outOfReach(problem: Problem): string[] {
  const { network, workload, study, scored } = problem;
  const { sources, targets, flags } = workload;
  const nearestMs = network.sites.map((_, site) =>
    network.stores.reduce((least, store) => Math.min(least, network.latencyMs(site, store)), Number.POSITIVE_INFINITY),
  );
  const evaluator = new Evaluator(problem);
  for (let row = firstRowAt(workload, scored.startUs); row < sources.length; row++) {
    if (sources[row] >= 0 && !(flags[row] & FOLLOWS))
      evaluator.record(sources[row], targets[row], nearestMs[sources[row]], (flags[row] & WRITE) !== 0);
  }
  const { meetsGoal, achieved } = evaluator.finish().score;
  if (meetsGoal) return [];
  return [
    `Even a copy of everything on every site that stores would reach only ${formatAchieved(study, achieved)}. Add sites nearer to those that ask, or ease the goal.`,
  ];
}
