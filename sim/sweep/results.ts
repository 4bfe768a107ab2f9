// Gathers the kept runs in the plan's order, so that the result is the same wherever and whenever they ran.

import { hasReplicas } from "../run/run.js";
import type { Point } from "./axes.js";
import { type Measured, measureNamesIn, measuresOf } from "./measures.js";
import type { Group, Plan } from "./plan.js";
import { type Estimate, estimateOf } from "./statistics.js";
import type { RunStore } from "./store.js";
import { keyOf, SWEEP_VERSION } from "./task.js";

interface Setting {
  set: Point;
  policy: string;
}

export interface RunRow extends Setting, Measured<number> {
  seed: number;
  /** If so, `lifetimeHours` is the run's length, and the true lifetime is longer. */
  targetHeld?: boolean;
  traceHash: string;
  /** All that was measured, from the sweep's folder. */
  file: string;
  replay: string;
}

export interface GroupRow extends Setting, Measured<Estimate> {
  runs: number;
  /** The runs in which the target held to the end. With any, the mean lifetime is a lower bound. */
  targetHeld?: number;
}

export interface Failure extends Setting {
  seed: number;
  message: string;
  replay: string;
}

export interface SweepResult {
  version: number;
  moduleHash: string;
  warnings: string[];
  groups: GroupRow[];
  runs: RunRow[];
  failures: Failure[];
}

function rowsOf({ point, policy, tasks, replay }: Group, store: RunStore): RunRow[] {
  return tasks.flatMap((task) => {
    const run = store.read(task);
    if (!run) return [];
    return {
      set: point,
      policy,
      seed: task.seed,
      ...(hasReplicas(run) && { targetHeld: run.lifetimeHours === null && run.hourly.length > 0 }),
      ...measuresOf(run),
      traceHash: run.traceHash,
      file: `runs/${keyOf(task)}.json`,
      replay: replay(task.seed),
    };
  });
}

/** `errors` has a message for the key of each task that failed. */
export function gatherResult(plan: Plan, store: RunStore, errors: ReadonlyMap<string, string>): SweepResult {
  const rows = plan.groups.map((group) => rowsOf(group, store));
  const names = measureNamesIn(rows.flat());
  return {
    version: SWEEP_VERSION,
    moduleHash: plan.groups[0].tasks[0].module,
    warnings: plan.warnings,
    groups: plan.groups.map(({ point, policy }, index) => ({
      set: point,
      policy,
      runs: rows[index].length,
      ...(names.includes("lifetimeHours") && { targetHeld: rows[index].filter(({ targetHeld }) => targetHeld).length }),
      ...Object.fromEntries(names.map((name) => [name, estimateOf(rows[index].map((row) => row[name] ?? null))])),
    })),
    runs: rows.flat(),
    failures: plan.groups.flatMap(({ point, policy, tasks, replay }) =>
      tasks.flatMap((task) => {
        const message = errors.get(keyOf(task));
        return message === undefined ? [] : { set: point, policy, seed: task.seed, message, replay: replay(task.seed) };
      }),
    ),
  };
}
