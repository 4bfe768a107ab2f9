// What a thread of the pool runs.

import type { MessagePort } from "node:worker_threads";
import type { EngineName } from "../../host/engines/engine.js";
import { capturePath, PcapWriter } from "../capture/pcap.js";
import { loraConfig } from "../scenario/lora.js";
import type { Scenario } from "../scenario/schema.js";
import { freeMemories } from "./address-space.js";
import type { RunBasics } from "./basics.js";
import type { Recorded } from "./hourly-run.js";
import { startRun } from "./module-run.js";
import { loadModules } from "./modules.js";
import type { Program } from "./programs.js";
import type { Measurements, Recording } from "./run.js";

export interface Job extends Recording, Program {
  engine: EngineName;
  scenario: Scenario;
}

/** The caller knows whether the job runs Pirrus, and so what it measures. */
export async function runJob<Result extends RunBasics = Measurements>(
  job: Job,
  onProgress: (fraction: number) => void,
): Promise<Recorded<Result>> {
  const { scenario, policy, wantsTimeline, captureFolder } = job;
  const modules = await loadModules(job.moduleBytes, job.engine, job.ownModule);
  const tap =
    captureFolder === undefined
      ? undefined
      : new PcapWriter(
          capturePath(captureFolder, policy.name),
          scenario.radio.mac === "lora" ? loraConfig(scenario) : undefined,
        );
  try {
    return startRun(modules, scenario, policy, { wantsTimeline, tap }).finish(onProgress) as Recorded<Result>;
  } finally {
    tap?.close();
  }
}

export default function runInThread({ job, progress }: { job: Job; progress: MessagePort }): Promise<RunBasics> {
  return runJob(job, (fraction) => progress.postMessage(fraction)).finally(freeMemories);
}
