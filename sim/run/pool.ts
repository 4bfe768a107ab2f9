// Runs jobs side by side. Each has a network of its own, so threads never change a result.

import { availableParallelism, totalmem } from "node:os";
import { pathToFileURL } from "node:url";
import { MessageChannel } from "node:worker_threads";
import { packagePath } from "../../host/paths.js";
import { MAX_NODES } from "../input/limits.js";
import type { RecordedRun } from "./run.js";
import { nodeIds } from "./site.js";
import { type Job, runJob } from "./worker.js";

/** A job's flash, once every replica slot has been written to. */
function mostMemoryBytes({ scenario }: Job): number {
  const { data, storage } = scenario;
  return nodeIds(scenario).length * (storage.replicas + 1) * (2 * data.window + 2 * storage.sector);
}

/** Three jobs share two cores best if all start at once. All threads draw on one limit of instances. */
function threadsFor(jobs: readonly Job[]): number {
  const [job] = jobs;
  const byMemory = totalmem() / 2 / mostMemoryBytes(job);
  const byInstances = MAX_NODES / nodeIds(job.scenario).length;
  return Math.max(1, Math.floor(Math.min(jobs.length, 2 * availableParallelism() - 1, byMemory, byInstances)));
}

export async function runJobs(jobs: readonly Job[], onProgress: (fraction: number) => void): Promise<RecordedRun[]> {
  if (jobs.length === 1) return [await runJob(jobs[0], onProgress)];

  const { Piscina } = await import("piscina");
  const threads = threadsFor(jobs);
  const filename = pathToFileURL(packagePath("dist/sim/run/worker.js")).href;
  const pool = new Piscina({ filename, minThreads: threads, maxThreads: threads });
  const fractions = jobs.map(() => 0);
  const runOne = async (job: Job, index: number): Promise<RecordedRun> => {
    const { port1, port2 } = new MessageChannel();
    port1.on("message", (fraction: number) => {
      fractions[index] = fraction;
      onProgress(fractions.reduce((sum, each) => sum + each) / jobs.length);
    });
    try {
      return await pool.run({ job, progress: port2 }, { transferList: [port2] as never });
    } finally {
      port1.close();
    }
  };
  try {
    return await Promise.all(jobs.map(runOne));
  } finally {
    await pool.destroy();
  }
}
