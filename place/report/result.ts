// What a study found: its JSON document, and all that the reports are made from.

import type { Comparison } from "../methods/compare.js";
import type { Score } from "../score/evaluator.js";
import { costUnit } from "../score/format.js";
import type { Study } from "../study/schema.js";
import { recommendation } from "./words.js";

export const PLACEMENT_VERSION = 1;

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
  /** What every cost is in. */
  costUnit: string;
  warnings: string[];
  /** One for each workload. */
  recommendations: { workload: string; method: string; summary: string; findings: string[] }[];
  runs: PlacementRun[];
}

export interface Planning {
  name: string;
  /** A POSIX shell command that gives the same result. Undefined for a study that is an object. */
  replay?: string;
  comparisons: Comparison[];
  result: PlacementResult;
}

export function resultOf(study: Study, comparisons: Comparison[], warnings: string[]): PlacementResult {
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
  const sites = comparisons[0].problem.network.stores.length;
  return {
    version: PLACEMENT_VERSION,
    seed: study.seed,
    sites,
    costUnit: costUnit(study),
    warnings,
    recommendations,
    runs,
  };
}
