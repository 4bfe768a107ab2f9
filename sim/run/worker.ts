// What a thread of the pool runs.

import type { MessagePort } from "node:worker_threads";
import type { EngineName } from "../../host/engines/engine.js";
import { loadModule } from "../../host/module/load.js";
import type { PolicyChoice } from "../scenario/policy.js";
import type { Scenario } from "../scenario/schema.js";
import { type Measurements, runPolicy } from "./run.js";

export interface Job {
  moduleBytes: Uint8Array;
  engine: EngineName;
  scenario: Scenario;
  policy: PolicyChoice;
}

export async function runJob(job: Job, onProgress: (fraction: number) => void): Promise<Measurements> {
  return runPolicy(await loadModule(job.moduleBytes, job.engine), job.scenario, job.policy, onProgress);
}

export default function runInThread({ job, progress }: { job: Job; progress: MessagePort }): Promise<Measurements> {
  return runJob(job, (fraction) => progress.postMessage(fraction));
}
