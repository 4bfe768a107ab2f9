// Runs a study's methods on one workload.

import { InputError } from "../../common/errors.js";
import type { Problem } from "../problem.js";
import { FAMILY_METHODS, type FamilyName } from "../study/methods.js";
import { FALLBACKS, reasonToSkip } from "./fallback.js";
import type { Family, Findings, Outcome } from "./family.js";
import { outOfReach } from "./reach.js";
import { recommend } from "./recommend.js";

/** All that was found for one workload. */
export interface Comparison extends Required<Findings> {
  problem: Problem;
  best: Outcome;
}

/** A family is loaded only when it runs. */
const LOADERS: Record<FamilyName, () => Promise<Family>> = {
  volley: async () => (await import("./volley/family.js")).runVolley,
  mcperf: async () => (await import("./mcperf/family.js")).runMcPerf,
  overlay: async () => (await import("./overlay/family.js")).runOverlay,
  idp: async () => (await import("./idp/family.js")).runIdp,
};

/** A family that cannot run on the study says why, and the others go on. */
async function tryFamily(problem: Problem, family: FamilyName, methods: string[]): Promise<Findings> {
  const skipped = (reason: string): Findings => ({
    outcomes: [],
    sentences: [`Not tried: ${methods.join(", ")}, because ${reason}.`],
  });
  const reason = reasonToSkip(problem, family);
  if (reason) return skipped(reason);
  try {
    return await (await LOADERS[family]())(problem, methods);
  } catch (error) {
    if (error instanceof InputError) return skipped(error.message);
    throw error;
  }
}

function fallsShort({ score }: Outcome): boolean {
  return !score.meetsGoal || !score.withinCapacity;
}

/** `onProgress` is given the share of the work that is done. */
export async function compare(problem: Problem, onProgress: (fraction: number) => void): Promise<Comparison> {
  const methods = problem.study.methods ?? FAMILY_METHODS.volley;
  const found: Findings[] = [];
  const outcomes: Outcome[] = [];
  const add = (findings: Findings, fraction: number): void => {
    found.push(findings);
    outcomes.push(...findings.outcomes);
    onProgress(fraction);
  };
  for (const [family, members] of Object.entries<readonly string[]>(FAMILY_METHODS)) {
    const named = methods.filter((method) => members.includes(method));
    if (named.length === 0) continue;
    add(
      await (await LOADERS[family as FamilyName]())(problem, named),
      (outcomes.length + named.length) / methods.length,
    );
  }
  outcomes.sort((a, b) => methods.indexOf(a.method) - methods.indexOf(b.method));
  if (!problem.study.methods && outcomes.every(fallsShort)) {
    for (const [family, others] of FALLBACKS)
      add(await tryFamily(problem, family, others), found.length / (1 + FALLBACKS.size));
  }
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
    sentences: [
      ...found.flatMap(({ sentences = [] }) => sentences),
      ...(outcomes.every(fallsShort) ? outOfReach(problem) : []),
    ],
    tables: found.flatMap(({ tables = [] }) => tables),
    charts: found.flatMap(({ charts = [] }) => charts),
    files: found.flatMap(({ files = [] }) => files),
  };
}
