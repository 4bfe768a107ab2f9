// Runs a study: each of its methods on each of its workloads.

import { quoted } from "../run/replay.js";
import type { Setting } from "../scenario/parse.js";
import type { Findings, Outcome } from "./family.js";
import { FAMILIES } from "./methods.js";
import { buildNetwork, type Network } from "./network/network.js";
import { type Problem, problemOf } from "./problem.js";
import { recommend } from "./recommend.js";
import { recommendation } from "./report/words.js";
import type { Score } from "./score/evaluator.js";
import { loadStudy } from "./study/load.js";
import type { Study, StudyInput } from "./study/schema.js";
import { generateWorkload } from "./workload/generators.js";
import { readLog } from "./workload/log.js";
import type { Workload } from "./workload/workload.js";

export const PLACEMENT_VERSION = 1;

export interface PlaceOptions {
  seed?: number;
  methods?: string | string[];
  /** Paths, in place of the study's `sites`, `latency.file` and `workload.log`. */
  sites?: string;
  latency?: string;
  log?: string;
  set?: Record<string, unknown>;
  onProgress?: (fraction: number) => void;
  onWarning?: (warning: string) => void;
}

/** A method's family may add fields of its own. */
export interface PlacementRun extends Score, Record<string, unknown> {
  method: string;
  workload: string;
  generated: boolean;
}

export interface PlacementResult {
  version: number;
  seed: number;
  /** Those that store. */
  sites: number;
  warnings: string[];
  /** One for each workload. */
  recommendations: { workload: string; method: string; summary: string; findings: string[] }[];
  runs: PlacementRun[];
}

/** All that was found for one workload. */
export interface Comparison extends Required<Findings> {
  problem: Problem;
  best: Outcome;
}

export interface Planning {
  name: string;
  /** A POSIX shell command that gives the same result. Undefined for a study that is an object. */
  replay?: string;
  comparisons: Comparison[];
  result: PlacementResult;
}

function overridesIn({ seed, methods, sites, latency, log, set = {} }: PlaceOptions): Setting[] {
  return [
    ...Object.entries(set).map(([key, value]) => ({ key, value, origin: "--set" })),
    { key: "sites", value: sites, origin: "--sites" },
    { key: "latency.file", value: latency, origin: "--latency" },
    { key: "workload.log", value: log, origin: "--log" },
    { key: "seed", value: seed, origin: "--seed" },
    { key: "methods", value: methods, origin: "--method" },
  ].filter(({ value }) => value !== undefined);
}

function replayCommand(study: string | StudyInput, overrides: readonly Setting[]): string | undefined {
  if (typeof study !== "string" && Object.keys(study).length > 0) return undefined;
  const flags = overrides.flatMap(({ key, value, origin }) => [
    origin,
    origin === "--set" ? `${key}=${value}` : `${value}`,
  ]);
  const path = typeof study === "string" ? [study.replace(/^-/, "./-")] : [];
  return ["pirrus", "place", ...path, ...flags].map(quoted).join(" ");
}

async function* workloadsOf(study: Study, network: Network, warnings: string[]): AsyncGenerator<Workload> {
  const { log, kind, itemSize } = study.workload;
  if (log === undefined) {
    for (const name of kind) yield generateWorkload(name, study, network);
    return;
  }
  const workload = await readLog(log, network.sites, warnings);
  yield { ...workload, itemBytes: itemSize ?? workload.itemBytes };
}

async function compare(problem: Problem, onMethodsDone: (count: number) => void): Promise<Comparison> {
  const { methods } = problem.study;
  const found: Findings[] = [];
  for (const family of FAMILIES) {
    const named = methods.filter((method) => family.methods.includes(method));
    if (named.length > 0) found.push(await (await family.load())(problem, named));
    onMethodsDone(named.length);
  }
  const outcomes = found
    .flatMap((findings) => findings.outcomes)
    .sort((a, b) => methods.indexOf(a.method) - methods.indexOf(b.method));
  if (outcomes.every(({ score }) => score.requests === 0)) {
    const remedy = problem.study.goal.readsOnly ? ". Set goal.readsOnly to false to count writes" : "";
    problem.warnings.push(
      `${problem.workload.name} has no request that the goal counts, so any method meets it${remedy}`,
    );
  }
  return {
    problem,
    outcomes,
    best: recommend(problem, outcomes),
    sentences: found.flatMap(({ sentences = [] }) => sentences),
    tables: found.flatMap(({ tables = [] }) => tables),
    charts: found.flatMap(({ charts = [] }) => charts),
    files: found.flatMap(({ files = [] }) => files),
  };
}

function resultOf(
  { seed }: Study,
  { stores }: Network,
  comparisons: Comparison[],
  warnings: string[],
): PlacementResult {
  const recommendations = comparisons.map((comparison) => ({
    workload: comparison.problem.workload.name,
    method: comparison.best.method,
    summary: recommendation(comparison),
    findings: comparison.sentences,
  }));
  const runs = comparisons.flatMap(({ problem: { workload }, outcomes }) =>
    outcomes.map(({ method, score, details }) => ({
      method,
      workload: workload.name,
      generated: workload.isGenerated,
      ...score,
      ...details,
    })),
  );
  return { version: PLACEMENT_VERSION, seed, sites: stores.length, warnings, recommendations, runs };
}

/** `source` is a built-in study, a YAML or JSON file, or an object of the same keys. Bad input is an `InputError`. */
export async function plan(source: string | StudyInput, options: PlaceOptions = {}): Promise<Planning> {
  const overrides = overridesIn(options);
  const study = loadStudy(source, overrides);
  const [pending, warnings]: string[][] = [[], []];
  const passOnWarnings = (): void => {
    for (const warning of new Set(pending.splice(0))) {
      if (warnings.includes(warning)) continue;
      warnings.push(warning);
      options.onWarning?.(warning);
    }
  };
  const network = buildNetwork(study, pending);
  const steps = study.methods.length * (study.workload.log === undefined ? study.workload.kind.length : 1);
  let done = 0;
  const comparisons: Comparison[] = [];
  for await (const workload of workloadsOf(study, network, pending)) {
    passOnWarnings();
    const onMethodsDone = (count: number): void => {
      done += count;
      passOnWarnings();
      if (done < steps) options.onProgress?.(done / steps);
    };
    comparisons.push(await compare(problemOf(study, network, workload, pending), onMethodsDone));
    passOnWarnings();
  }
  const name = typeof source === "string" ? source : "study";
  return {
    name,
    replay: replayCommand(source, overrides),
    comparisons,
    result: resultOf(study, network, comparisons, warnings),
  };
}
