// Simulated seasons, side by side on every core. No seed is dealt twice.

import { availableParallelism } from "node:os";
import type { EngineName } from "../../host/engines/engine.js";
import { JobPool } from "../run/pool.js";
import type { RecordedRun } from "../run/run.js";
import type { Scenario } from "../scenario/schema.js";

/** A plan's seeds lie well above the first few, which are left fresh for a sweep that checks it. */
const SEEDS_APART = 1000;

export type RunListener = (done: number, asked: number) => void;

export class Trials {
  private nextSeed: number;
  private asked = 0;
  private done = 0;

  private constructor(
    private readonly pool: JobPool,
    private readonly job: { moduleBytes: Uint8Array; engine: EngineName },
    seed: number,
    private readonly onRun: RunListener,
  ) {
    this.nextSeed = (seed + 1) * SEEDS_APART;
  }

  static async start(job: Trials["job"], seed: number, onRun: RunListener): Promise<Trials> {
    return new Trials(await JobPool.start(availableParallelism()), job, seed, onRun);
  }

  freshSeeds(count: number): number[] {
    return Array.from({ length: count }, () => ++this.nextSeed % 2 ** 32);
  }

  run(scenario: Scenario, seeds: readonly number[], policy = scenario.policies[0]): Promise<RecordedRun[]> {
    this.asked += seeds.length;
    this.onRun(this.done, this.asked);
    return Promise.all(
      seeds.map(async (seed) => {
        const job = { ...this.job, scenario: { ...scenario, seed }, policy, wantsTimeline: true };
        const run = await this.pool.run(job, () => {});
        this.onRun(++this.done, this.asked);
        return run;
      }),
    );
  }

  close(): Promise<void> {
    return this.pool.close();
  }
}
