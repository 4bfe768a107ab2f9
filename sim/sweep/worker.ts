// `pirrus sweep --worker`: runs the jobs of any sweep that uses the same Redis. It reads no files of the user's.

import { once, setMaxListeners } from "node:events";
import { availableParallelism, hostname } from "node:os";
import { setTimeout } from "node:timers/promises";
import { DelayedError, type Job, WaitingError, Worker } from "bullmq";
import type { Redis } from "ioredis";
import { messageOf } from "../../common/errors.js";
import { counted } from "../../common/input/remarks.js";
import type { RunBasics } from "../run/basics.js";
import { JobPool } from "../run/pool.js";
import {
  attachmentKey,
  connect,
  type JobNews,
  KEY_PREFIX,
  NEWS_CHANNEL,
  parseRedisUrl,
  QUEUE_NAME,
  unlessAborted,
} from "./redis.js";
import { type Attachments, digestOf, jobOf, keyOf, type Task, thisBuild } from "./task.js";

/** Runs are on other threads, so a live worker always renews its locks. Those of a dead one lapse after this. */
const LOCK_MS = 10_000;
/** A run that outlives this many workers is taken to be what kills them. */
const MAX_LOST_WORKERS = 3;
const REFUSAL_PAUSE_MS = 5000;
const NEWS_MS = 1000;
const FAREWELL_MS = 3000;

export interface WorkerOptions {
  redis: string;
  threads?: number;
  /** Ends the worker, which hands back the jobs that it had begun. */
  signal: AbortSignal;
  log(line: string): void;
}

async function fetchAttachments(redis: Redis, { module, inputs }: Task): Promise<Attachments> {
  const attachments: Attachments = new Map();
  for (const digest of [module, inputs]) {
    const bytes = await redis.getBuffer(attachmentKey(digest));
    if (bytes && digestOf(bytes) === digest) attachments.set(digest, bytes);
  }
  return attachments;
}

/** No result depends on news, so it is dropped while Redis is away. */
function tell(redis: Redis, news: JobNews): void {
  if (redis.status === "ready") redis.publish(NEWS_CHANNEL, JSON.stringify(news)).catch(() => {});
}

function progressOf(redis: Redis, key: string): (fraction: number) => void {
  let toldAtMs = performance.now();
  return (fraction) => {
    if (performance.now() - toldAtMs < NEWS_MS) return;
    toldAtMs = performance.now();
    tell(redis, { key, fraction });
  };
}

export async function serveSweeps(options: WorkerOptions): Promise<void> {
  const { threads = availableParallelism(), signal, log } = options;
  const url = parseRedisUrl(options.redis);
  const build = await thisBuild();
  const redis = await connect(url, log);
  const pool = await JobPool.start(threads);
  const refused = new Set<string>();
  setMaxListeners(0, signal);

  /** A job with another build goes back to the queue, for a worker that has it. */
  async function refuse(job: Job<Task>, reason: string, token?: string): Promise<never> {
    const refusal = `A worker on ${hostname()} refuses jobs for ${job.data.build}, because ${reason}`;
    if (!refused.has(refusal)) log(refusal);
    refused.add(refusal);
    tell(redis, { key: keyOf(job.data), refusal });
    await job.moveToDelayed(Date.now(), token);
    await setTimeout(REFUSAL_PAUSE_MS, undefined, { signal }).catch(() => {});
    throw new DelayedError();
  }

  async function work(job: Job<Task>, token?: string): Promise<RunBasics> {
    const task = job.data;
    if (task.build !== build) return refuse(job, `it has ${build}`, token);
    // Each run reads modules from the disk, and a new thread reads all its code.
    const onDisk = await thisBuild().catch(() => undefined);
    if (onDisk !== build) return refuse(job, "its files have changed since it started. Start it again", token);
    const name = `${task.policy.name}, seed ${task.seed}`;
    try {
      log(`Running ${name}`);
      return await pool.run(jobOf(task, await fetchAttachments(redis, task)), progressOf(redis, keyOf(task)), signal);
    } catch (error) {
      if (signal.aborted) {
        await job.moveToWait(token);
        throw new WaitingError();
      }
      log(`Failed: ${name}: ${messageOf(error)}`);
      throw new Error(`${messageOf(error)} (on ${hostname()})`);
    }
  }

  const worker = new Worker(QUEUE_NAME, work, {
    connection: redis,
    prefix: KEY_PREFIX,
    concurrency: threads,
    lockDuration: LOCK_MS,
    stalledInterval: LOCK_MS / 4,
    maxStalledCount: MAX_LOST_WORKERS - 1,
  });
  worker.on("error", (error) => redis.status === "ready" && !signal.aborted && log(messageOf(error)));
  log(`Waiting for jobs from ${url.host}, with ${counted(threads, "thread")}: ${build}`);
  if (!signal.aborted) await once(signal, "abort");
  await unlessAborted(worker.close(), AbortSignal.timeout(FAREWELL_MS)).catch(() => worker.disconnect());
  redis.disconnect();
  await pool.close();
}
