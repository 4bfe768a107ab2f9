// Runs what a sweep's folder does not yet hold.

import { counted } from "../../common/input/remarks.js";
import { claimFolder } from "../../common/output-folder.js";
import type { RunBasics } from "../run/basics.js";
import type { Plan } from "./plan.js";
import { gatherResult, type SweepResult } from "./results.js";
import { RunStore } from "./store.js";
import { keyOf, type Runner, type Task } from "./task.js";
import { threadRunner } from "./threads.js";

export interface SweepOptions {
  folder: string;
  runner: Runner;
  /** Stops the sweep, which then rejects. */
  signal: AbortSignal;
  onProgress(fraction: number): void;
  log(line: string): void;
}

export interface Sweep {
  plan: Plan;
  store: RunStore;
  result: SweepResult;
}

/** BullMQ is loaded only for a sweep that uses it. */
export async function chooseRunner({ redis, threads }: { redis?: string; threads?: number }): Promise<Runner> {
  if (redis === undefined) return threadRunner(threads);
  const url = (await import("./redis.js")).parseRedisUrl(redis);
  return (await import("./dispatcher.js")).redisRunner(url);
}

export async function runSweep(plan: Plan, { folder, runner, signal, onProgress, log }: SweepOptions): Promise<Sweep> {
  claimFolder(folder, "sweep");
  const store = new RunStore(folder);
  // Seed by seed, so that a sweep that is cut short has something of every setting.
  const ordered = plan.seeds.flatMap((_, index) => plan.groups.map(({ tasks }) => tasks[index]));
  const tasks = [...new Map(ordered.map((task) => [keyOf(task), task])).values()];
  const missing = tasks.filter((task) => !store.read(task));
  let kept = tasks.length - missing.length;
  const onWarning = (warning: string): void => log(`Warning: ${warning}`);
  plan.warnings.forEach(onWarning);
  log(`${counted(tasks.length, "run")}${kept > 0 ? `, of which ${folder} already holds ${kept}` : ""}`);

  const errors = new Map<string, string>();
  const underWay = new Map<Task, number>();
  const note = (task: Task, fraction?: number): void => {
    if (fraction === undefined) underWay.delete(task);
    else underWay.set(task, fraction);
    onProgress([...underWay.values()].reduce((sum, each) => sum + each, kept + errors.size) / tasks.length);
  };
  if (missing.length > 0) {
    await runner<RunBasics>(missing, plan.attachments, {
      signal,
      onWarning,
      onProgress: note,
      onDone: (task, run) => {
        store.write(task, run);
        kept++;
        note(task);
      },
      onFailure: (task, message) => {
        if (errors.size === 0) onWarning(`A run has failed, and the others go on: ${message}`);
        errors.set(keyOf(task), message);
        note(task);
      },
    });
  }
  if (kept + errors.size < tasks.length) {
    throw new Error(
      `Stopped, with ${kept} of ${tasks.length} runs kept in ${folder}. The same command goes on from there`,
    );
  }
  return { plan, store, result: gatherResult(plan, store, errors) };
}
