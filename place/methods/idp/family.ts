// IDP (Nath, Gibbons and Seshan), against the baselines of its evaluation, on hosts with queues.

import type { Problem } from "../../problem.js";
import type { OnlineMethod } from "../../study/methods.js";
import type { Study } from "../../study/schema.js";
import { WRITE } from "../../workload/workload.js";
import type { Findings } from "../family.js";
import { type IdpOptions, idp } from "./adapt/idp.js";
import { partitionByPost } from "./adapt/post.js";
import { adaptiveDataReplication } from "./baselines/adr.js";
import { aggressiveReplication } from "./baselines/aggressive.js";
import { partitionGreedily, partitionOptimally } from "./baselines/partitioners.js";
import { staticPlacement } from "./baselines/static.js";
import { firstPlacement } from "./model/first-placement.js";
import type { Strategy } from "./model/policy.js";
import { Setup } from "./model/setup.js";
import { simulate } from "./model/simulate.js";
import { crowdSentences, loadTable, type OnlineRun, timeCharts } from "./report.js";

export function strategies({
  idp: { highWatermark, deletionGap },
  workload,
}: Study): Record<OnlineMethod, Strategy<unknown>> {
  const options: IdpOptions = {
    highWatermark,
    deletionGapUs: deletionGap,
    untilUs: Number.POSITIVE_INFINITY,
    partition: partitionByPost,
    placement: "clustered",
    selection: "response-time",
  };
  return {
    idp: idp(options),
    static: staticPlacement,
    "static-post": idp({ ...options, untilUs: workload.training }),
    aggressive: aggressiveReplication,
    adr: adaptiveDataReplication,
    "idp-greedy": idp({ ...options, partition: partitionGreedily }),
    "idp-optimal": idp({ ...options, partition: partitionOptimally }),
    "idp-random-placement": idp({ ...options, placement: "random" }),
    "idp-proximity": idp({ ...options, selection: "proximity" }),
    "idp-random-selection": idp({ ...options, selection: "random" }),
  };
}

function readsSubtrees({ problem: { workload }, hierarchy }: Setup): boolean {
  return workload.targets.some((item, row) => {
    const object = hierarchy.objectOfPath[item];
    return !(workload.flags[row] & WRITE) && hierarchy.ends[object] > object + 1;
  });
}

export function runIdp(problem: Problem, methods: string[]): Findings {
  const setup = new Setup(problem);
  if (methods.length !== problem.study.methods?.length && readsSubtrees(setup)) {
    problem.warnings.push(
      `Under ${methods.join(", ")}, a read takes all that is under its path. The other methods read one item, so their figures are lower`,
    );
  }
  const holders = firstPlacement(setup);
  const known = strategies(problem.study);
  const runs: OnlineRun[] = [];
  const outcomes = methods.map((method) => {
    const { accounts, timeline } = simulate(setup, holders, known[method as OnlineMethod]);
    const { subqueries, objectSeconds } = accounts;
    const details = { ...timeline.responses, subqueries, objectSeconds, timeline: timeline.steps };
    runs.push({ method, ...details });
    return { method, ...accounts.evaluator.finish(), details };
  });
  return {
    outcomes,
    sentences: crowdSentences(problem, runs),
    tables: [loadTable(runs)],
    charts: timeCharts(problem, runs),
  };
}
