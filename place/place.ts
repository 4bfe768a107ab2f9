// Runs a study: each of its methods on each of its workloads.

import type { Setting } from "../common/settings/parse.js";
import { quoted } from "../common/shell.js";
import { type Comparison, compare } from "./methods/compare.js";
import { buildNetwork, type Network } from "./network/network.js";
import { problemOf } from "./problem.js";
import { type Planning, resultOf } from "./report/result.js";
import { inheritanceWarnings, loadStudy, namesUsersFile } from "./study/load.js";
import type { Study, StudyInput } from "./study/schema.js";
import { generateWorkload } from "./workload/generators.js";
import { readLog } from "./workload/log.js";
import type { Workload } from "./workload/workload.js";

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

/**
 * `given` is a built-in study, a YAML or JSON file, or an object of the same keys. With none, the user's files stand
 * alone, and with no files either it is `mesh`. Bad input is an `InputError`.
 */
export async function plan(given: string | StudyInput | undefined, options: PlaceOptions = {}): Promise<Planning> {
  const overrides = overridesIn(options);
  const source = given ?? (overrides.some(namesUsersFile) ? {} : "mesh");
  const study = loadStudy(source, overrides);
  const [pending, warnings]: string[][] = [inheritanceWarnings(source, overrides), []];
  const passOnWarnings = (): void => {
    for (const warning of new Set(pending.splice(0))) {
      if (warnings.includes(warning)) continue;
      warnings.push(warning);
      options.onWarning?.(warning);
    }
  };
  passOnWarnings();
  const network = buildNetwork(study, pending);
  const workloads = study.workload.log === undefined ? study.workload.kind.length : 1;
  const comparisons: Comparison[] = [];
  for await (const workload of workloadsOf(study, network, pending)) {
    passOnWarnings();
    const onProgress = (fraction: number): void => {
      passOnWarnings();
      const done = (comparisons.length + fraction) / workloads;
      if (done < 1) options.onProgress?.(done);
    };
    comparisons.push(await compare(problemOf(study, network, workload, pending), onProgress));
    passOnWarnings();
  }
  const name = typeof source === "string" ? source : "study";
  return {
    name,
    replay: replayCommand(source, overrides),
    comparisons,
    result: resultOf(study, comparisons, warnings),
  };
}
