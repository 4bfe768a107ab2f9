import { setMaxListeners } from "node:events";
import { availableParallelism } from "node:os";
import { messageOf } from "../../common/errors.js";
import { loadModule } from "../../host/module/load.js";
import type { RunBasics } from "../run/basics.js";
import { JobPool } from "../run/pool.js";
import { type Attachments, jobOf, type Runner, type Task, type TaskListener } from "./task.js";

export function threadRunner(mostThreads = availableParallelism()): Runner {
  return async <Result extends RunBasics>(
    tasks: readonly Task[],
    attachments: Attachments,
    listener: TaskListener<Result>,
  ) => {
    const { signal, onProgress, onDone, onFailure } = listener;
    // An engine that is built on first use is built here, and not by every thread.
    await loadModule("node", tasks[0].engine);
    const threads = Math.min(mostThreads, tasks.length);
    const pool = await JobPool.start(threads);
    setMaxListeners(0, signal);
    const waiting = tasks.values();
    const feedThread = async (): Promise<void> => {
      for (const task of waiting) {
        if (signal.aborted) return;
        await pool
          .run<Result>(jobOf(task, attachments), (fraction) => onProgress(task, fraction), signal)
          .then(
            (run) => onDone(task, run),
            (error) => signal.aborted || onFailure(task, messageOf(error)),
          );
      }
    };
    try {
      await Promise.all(Array.from({ length: threads }, feedThread));
    } finally {
      await pool.close();
    }
  };
}
