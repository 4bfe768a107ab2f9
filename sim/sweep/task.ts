// One run of a sweep, in a form that is the same on any machine.

import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { packagePath } from "../../common/paths.js";
import type { EngineName } from "../../host/engines/engine.js";
import { readModule } from "../../host/module/load.js";
import type { Inputs } from "../input/types.js";
import type { RunBasics } from "../run/basics.js";
import type { Measurements } from "../run/run.js";
import type { Job } from "../run/worker.js";
import type { PolicyChoice } from "../scenario/policy.js";
import type { ScenarioValues } from "../scenario/schema.js";
import { simulatorDigest } from "./build-id.js";

/** Of tasks, kept runs and results. */
export const SWEEP_VERSION = 1;

export interface Task {
  /** Names all that decides a result and is not in the task: the format, the simulator's code and its modules. */
  build: string;
  engine: EngineName;
  values: Omit<ScenarioValues, "seed" | "policies">;
  seed: number;
  policy: PolicyChoice;
  /** The digests of attachments, which many tasks share: the module, and what the input files held. */
  module: string;
  inputs: string;
  /** As in a `Program`. */
  ownModule?: string;
}

/** By digest. */
export type Attachments = Map<string, Buffer>;

/**
 * Where a sweep's tasks are run. It resolves once each has had an outcome, or the signal has come. The caller knows
 * whether its tasks run Pirrus, and so what they measure.
 */
export type Runner = <Result extends RunBasics = Measurements>(
  tasks: readonly Task[],
  attachments: Attachments,
  listener: TaskListener<Result>,
) => Promise<void>;

export interface TaskListener<Result = Measurements> {
  signal: AbortSignal;
  onProgress(task: Task, fraction: number): void;
  onDone(task: Task, run: Result): void;
  onFailure(task: Task, message: string): void;
  onWarning(warning: string): void;
}

export function digestOf(data: string | Uint8Array): string {
  return createHash("sha256").update(data).digest("hex");
}

/** Two tasks have the same key only if they give the same result. */
export function keyOf(task: Task): string {
  return `run-${digestOf(JSON.stringify(task)).slice(0, 32)}`;
}

export async function thisBuild(): Promise<string> {
  const { version } = JSON.parse(await readFile(packagePath("package.json"), "utf8")) as { version: string };
  const [simulator, module] = [simulatorDigest(), digestOf(await readModule("node"))].map((hex) => hex.slice(0, 16));
  return `Pirrus ${version}, sweep format ${SWEEP_VERSION}, simulator ${simulator}, module ${module}`;
}

/** JSON, with a tag on what JSON lacks. */
export function encodeInputs(inputs: Inputs): Buffer {
  const tagged = (_: string, value: unknown): unknown => {
    if (value instanceof Float64Array) return { $float64: [...value] };
    if (value instanceof Int32Array) return { $int32: [...value] };
    return typeof value === "number" && !Number.isFinite(value) ? { $number: String(value) } : value;
  };
  return Buffer.from(JSON.stringify(inputs, tagged));
}

function decodeInputs(bytes: Buffer): Inputs {
  return JSON.parse(bytes.toString(), (_, value) => {
    if (value?.$float64) return Float64Array.from(value.$float64);
    if (value?.$int32) return Int32Array.from(value.$int32);
    return value?.$number ? Number(value.$number) : value;
  });
}

export function jobOf(
  { engine, values, seed, policy, module, ownModule, inputs }: Task,
  attachments: Attachments,
): Job {
  const attached = (digest: string): Buffer => {
    const bytes = attachments.get(digest);
    if (!bytes) throw new Error("The job's input files are missing");
    return bytes;
  };
  const scenario = { ...values, seed, policies: [policy], inputs: decodeInputs(attached(inputs)), warnings: [] };
  return { moduleBytes: attached(module), ownModule, engine, scenario, policy };
}
