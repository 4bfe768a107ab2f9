// Keeps each finished run in a file named after its task. A sweep resumes by leaving out the runs that
// it finds, so it can also be widened, and a run of other inputs is never taken for its own.

import { randomUUID } from "node:crypto";
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { prepareFolder } from "../../common/output-folder.js";
import type { RunBasics } from "../run/basics.js";
import { digestOf, keyOf, SWEEP_VERSION, type Task } from "./task.js";

interface KeptRun {
  version: number;
  /** Of the task's key and the run. */
  sha256: string;
  run: RunBasics;
}

function checksumOf(task: Task, run: RunBasics): string {
  return digestOf(keyOf(task) + JSON.stringify(run));
}

export class RunStore {
  private readonly folder: string;

  constructor(sweepFolder: string) {
    this.folder = join(sweepFolder, "runs");
    prepareFolder(this.folder);
  }

  /** Undefined if the run is missing or damaged. */
  read(task: Task): RunBasics | undefined {
    try {
      const { version, sha256, run } = JSON.parse(readFileSync(this.pathOf(task), "utf8")) as KeptRun;
      return version === SWEEP_VERSION && sha256 === checksumOf(task, run) ? run : undefined;
    } catch {
      return undefined;
    }
  }

  write(task: Task, run: RunBasics): void {
    const kept: KeptRun = { version: SWEEP_VERSION, sha256: checksumOf(task, run), run };
    const partial = join(this.folder, `${randomUUID()}.partial`);
    writeFileSync(partial, JSON.stringify(kept));
    renameSync(partial, this.pathOf(task));
  }

  private pathOf(task: Task): string {
    return join(this.folder, `${keyOf(task)}.json`);
  }
}
