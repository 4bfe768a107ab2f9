// Sends a sweep's tasks to workers through BullMQ. A job's id is its task's key, so adding it again
// does nothing: a sweep that resumes finds what was finished meanwhile, and a Redis that lost its
// data is simply filled again.

import { setTimeout } from "node:timers/promises";
import { Queue } from "bullmq";
import type { Redis } from "ioredis";
import { messageOf } from "../../common/errors.js";
import type { RunBasics } from "../run/basics.js";
import {
  attachmentKey,
  connect,
  type JobNews,
  KEEP_SECONDS,
  KEY_PREFIX,
  NEWS_CHANNEL,
  QUEUE_NAME,
  unlessAborted,
} from "./redis.js";
import { type Attachments, keyOf, type Runner, type Task, type TaskListener } from "./task.js";

/** Jobs in Redis at a time, and so the most threads that one sweep can keep busy. */
const MAX_OPEN_JOBS = 2000;
const POLL_MS = 200;
const REFRESH_MS = 10_000;
const FAREWELL_MS = 3000;

function parseNews(message: string): JobNews | undefined {
  try {
    return JSON.parse(message);
  } catch {
    return undefined;
  }
}

class Dispatcher<Result extends RunBasics> {
  private readonly queue: Queue<Task, Result>;
  private readonly open = new Map<string, Task>();
  private readonly warnings = new Set<string>();
  /** Not BullMQ's QueueEvents, which cannot be closed while Redis is away. */
  private readonly news: Redis;

  constructor(
    private readonly redis: Redis,
    private readonly attachments: Attachments,
    private readonly listener: TaskListener<Result>,
  ) {
    this.queue = new Queue(QUEUE_NAME, { connection: redis, prefix: KEY_PREFIX });
    this.news = redis.duplicate();
    // The main connection reports an outage, once.
    this.news.on("error", () => {});
    this.queue.on("error", () => {});
  }

  async run(tasks: readonly Task[]): Promise<void> {
    await this.listen();
    const failedBefore = new Set(await this.queue.getRanges(["failed"], 0, -1));
    for (const key of tasks.map(keyOf)) if (failedBefore.has(key)) await this.queue.remove(key);

    let opened = 0;
    let refreshedAtMs = Number.NEGATIVE_INFINITY;
    while (opened < tasks.length || this.open.size > 0) {
      const fresh = tasks.slice(opened, opened + MAX_OPEN_JOBS - this.open.size);
      opened += fresh.length;
      for (const task of fresh) this.open.set(keyOf(task), task);
      if (performance.now() - refreshedAtMs >= REFRESH_MS) {
        await this.refresh();
        refreshedAtMs = performance.now();
      } else if (fresh.length > 0) {
        await this.add(fresh);
      }
      await setTimeout(POLL_MS, undefined, { signal: this.listener.signal });
      await this.collect();
    }
  }

  /** Takes back the jobs that no worker has begun. */
  async withdraw(): Promise<void> {
    const waiting = await this.queue.getRanges(["waiting", "delayed"], 0, -1);
    await Promise.all(waiting.filter((key) => this.open.has(key)).map((key) => this.queue.remove(key)));
  }

  disconnect(): void {
    this.news.disconnect();
    this.redis.disconnect();
  }

  private async listen(): Promise<void> {
    this.news.on("message", (_channel, message) => {
      const news = parseNews(message);
      const task = news && this.open.get(news.key);
      if (task && "refusal" in news) this.warnOnce(news.refusal);
      if (task && "fraction" in news) this.listener.onProgress(task, news.fraction);
    });
    await this.news
      .subscribe(NEWS_CHANNEL)
      .catch((error) => this.warnOnce(`Refusals and runs under way will not be shown: ${messageOf(error)}`));
  }

  private async refresh(): Promise<void> {
    await this.add([...this.open.values()]);
    // Some hosted servers do not list their clients.
    const workers = await this.queue.getWorkersCount().catch(() => undefined);
    if (workers === 0) this.warnOnce('Waiting for workers: start "pirrus sweep --worker" with the same --redis');
  }

  private async add(tasks: readonly Task[]): Promise<void> {
    for (const digest of new Set(tasks.flatMap(({ module, inputs }) => [module, inputs]))) {
      const [key, bytes] = [attachmentKey(digest), this.attachments.get(digest)];
      if (bytes && !(await this.redis.expire(key, KEEP_SECONDS))) await this.redis.set(key, bytes, "EX", KEEP_SECONDS);
    }
    const keep = { removeOnComplete: { age: KEEP_SECONDS }, removeOnFail: { age: KEEP_SECONDS } };
    await this.queue.addBulk(tasks.map((task) => ({ name: "run", data: task, opts: { jobId: keyOf(task), ...keep } })));
  }

  private async collect(): Promise<void> {
    for (const key of await this.queue.getRanges(["completed", "failed"], 0, -1)) {
      const task = this.open.get(key);
      const job = task && (await this.queue.getJob(key));
      if (!task || !job?.finishedOn) continue;
      if (job.returnvalue) this.listener.onDone(task, job.returnvalue);
      else this.listener.onFailure(task, job.failedReason ?? "The worker gave no reason");
      this.open.delete(key);
      await this.queue.remove(key);
    }
  }

  private warnOnce(warning: string): void {
    if (!this.warnings.has(warning)) this.listener.onWarning(warning);
    this.warnings.add(warning);
  }
}

export function redisRunner(url: URL): Runner {
  return async (tasks, attachments, listener) => {
    const dispatcher = new Dispatcher(await connect(url, listener.onWarning), attachments, listener);
    try {
      await unlessAborted(dispatcher.run(tasks), listener.signal);
    } catch (error) {
      await unlessAborted(dispatcher.withdraw(), AbortSignal.timeout(FAREWELL_MS)).catch(() => {});
      if (!listener.signal.aborted) throw error;
    } finally {
      dispatcher.disconnect();
    }
  };
}
