// Runs jobs side by side. Each has a network of its own, so threads never change a result.

import { EventEmitter, once, setMaxListeners } from "node:events";
import { availableParallelism, totalmem } from "node:os";
import { pathToFileURL } from "node:url";
import { MessageChannel } from "node:worker_threads";
import type { Piscina } from "piscina";
import { packagePath } from "../../common/paths.js";
import { dataShape } from "../scenario/data-shape.js";
import { freeMemories, roomForMemories } from "./address-space.js";
import type { RunBasics } from "./basics.js";
import type { Recorded } from "./hourly-run.js";
import type { Measurements } from "./run.js";
import { nodeIds } from "./site.js";
import { type Job, runJob } from "./worker.js";

/** A node's slice, and what the simulator keeps for it. */
const NODE_BYTES = 25_000;

/** The share of the process that a job may come to need: of its address space, or of half the memory. */
function shareOf({ scenario, engine, ownModule }: Job): number {
  const { data, storage } = scenario;
  const nodes = nodeIds(scenario).length;
  const { windowRecords, recordBytes } = dataShape({ data, storage });
  const fullFlashBytes = nodes * (storage.replicas + 1) * (2 * windowRecords * recordBytes + 2 * storage.sector);
  const memoryBytes = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
  const linkMemories = engine === "v8" && scenario.radio.mac === "lora" ? nodes : 0;
  const memories = engine === "v8" || ownModule !== undefined ? nodes + linkMemories : 1;
  return Math.max(memories / roomForMemories(), (fullFlashBytes + nodes * NODE_BYTES) / (memoryBytes / 2));
}

export class JobPool {
  private readonly shares = new Map<Job, number>();
  private readonly events = new EventEmitter().setMaxListeners(0);

  private constructor(private readonly threads: Piscina) {}

  static async start(threads: number): Promise<JobPool> {
    const { Piscina } = await import("piscina");
    if (roomForMemories() <= threads) await freeMemories();
    const filename = pathToFileURL(packagePath("dist/sim/run/worker.js")).href;
    return new JobPool(new Piscina({ filename, minThreads: threads, maxThreads: threads }));
  }

  /** Waits until the job fits beside those that are running. */
  async run<Result extends RunBasics = Measurements>(
    job: Job,
    onProgress: (fraction: number) => void,
    signal?: AbortSignal,
  ): Promise<Recorded<Result>> {
    const share = shareOf(job);
    while (!this.hasRoomFor(share)) await once(this.events, "end", { signal });
    this.shares.set(job, share);
    const { port1, port2 } = new MessageChannel();
    port1.on("message", onProgress);
    try {
      return await this.threads.run({ job, progress: port2 }, { transferList: [port2] as never, signal });
    } finally {
      port1.close();
      this.shares.delete(job);
      this.events.emit("end");
    }
  }

  close(): Promise<void> {
    return this.threads.destroy();
  }

  private hasRoomFor(share: number): boolean {
    return this.shares.size === 0 || [...this.shares.values()].reduce((sum, each) => sum + each, share) <= 1;
  }
}

export async function runJobs<Result extends RunBasics = Measurements>(
  jobs: readonly Job[],
  onProgress: (fraction: number) => void,
): Promise<Recorded<Result>[]> {
  if (jobs.length === 1) return [await runJob<Result>(jobs[0], onProgress)];

  // Three jobs share two cores best if all start at once.
  const pool = await JobPool.start(Math.min(jobs.length, 2 * availableParallelism() - 1));
  const stop = new AbortController();
  const fractions = jobs.map(() => 0);
  const report = (index: number, fraction: number): void => {
    fractions[index] = fraction;
    onProgress(fractions.reduce((sum, each) => sum + each) / jobs.length);
  };
  setMaxListeners(0, stop.signal);
  try {
    return await Promise.all(
      jobs.map((job, index) => pool.run<Result>(job, (done) => report(index, done), stop.signal)),
    );
  } finally {
    stop.abort();
    await pool.close();
  }
}
