// What the terminal and the report both say.

import { formatCount, formatPercent } from "../../common/format.js";
import { counted } from "../../common/input/remarks.js";
import type { TextTable } from "../../common/page/blocks.js";
import type { Comparison } from "../methods/compare.js";
import type { Outcome } from "../methods/family.js";
import type { Problem } from "../problem.js";
import {
  costUnit,
  formatAchieved,
  formatAmount,
  formatBytes,
  formatCost,
  formatMs,
  formatShare,
  formatSpan,
} from "../score/format.js";
import type { Study } from "../study/schema.js";
import { planText } from "./plan.js";

function goalText({ goal }: Study): string {
  const kind = goal.readsOnly ? "reads" : "requests";
  const requests = `${goal.perSite ? "each site's " : ""}${kind}${goal.perItem ? " for each item" : ""}`;
  if (goal.mean !== undefined) return `a mean of at most ${formatMs(goal.mean)} for ${requests}`;
  return `${formatPercent(goal.share)} of ${requests} within ${formatMs(goal.deadline)}`;
}

export function workloadTitle({ workload }: Problem): string {
  return workload.isGenerated ? `Generated workload ${workload.name}` : `Log ${workload.name}`;
}

export function networkText({ network, study }: Problem): string {
  const { sites, stores, source } = network;
  const areGenerated = typeof study.sites !== "object" && typeof study.sites !== "string" && !study.latency.file;
  const others =
    sites.length > stores.length
      ? `, and ${formatCount(sites.length - stores.length)} more that only ${sites.length - stores.length > 1 ? "ask" : "asks"}`
      : "";
  return `${counted(stores.length, areGenerated ? "generated site" : "site")}${others}. Latencies are ${source}. The goal is ${goalText(study)}. Costs are in ${costUnit(study)}.`;
}

export function workloadText({ problem: { workload, scored }, best }: Comparison): string {
  const training =
    scored.startUs > 0 ? `after ${formatSpan(scored.startUs)} of training` : "with no training before them";
  return `${formatCount(workload.items.length)} items. ${formatCount(best.score.requests)} requests are scored over ${formatSpan(scored.endUs - scored.startUs)}, ${training}.`;
}

function isFit({ score, isYardstick }: Outcome): boolean {
  return score.meetsGoal && score.withinCapacity && !isYardstick;
}

/** The plan comes first, since a method's name tells few readers what to do. */
function advice({ problem, best }: Comparison): string {
  return `${planText(problem, best)} (${best.method})`;
}

export function recommendation(comparison: Comparison): string {
  const { problem, outcomes, best } = comparison;
  const { study } = problem;
  const { score } = best;
  const moving = score.costs.migration > 0 ? `, of which migration is ${formatAmount(score.costs.migration)}` : "";
  const figures = `with a mean latency of ${formatMs(score.meanLatencyMs)} and a cost of ${formatCost(study, score.cost)}${moving}`;
  const reach = `reaches ${formatAchieved(study, score.achieved)} ${figures}`;
  if (best.isYardstick)
    return `No method that can be deployed was run. The best placement made with hindsight is ${best.method}, which ${reach}.`;
  const misfits = outcomes.some((outcome) => !outcome.score.withinCapacity) ? " within capacity" : "";
  const plan = advice(comparison);
  if (isFit(best)) return `${plan[0].toUpperCase()}${plan.slice(1)}. That meets the goal${misfits}, ${figures}.`;
  const none = study.methods ? "No method that was named" : "No method";
  if (!score.withinCapacity)
    return `${none} stays within the sites' capacity. Capacity aside, the best plan is to ${plan}, which ${reach}.`;
  return `${none} meets the goal${misfits}. The nearest plan is to ${plan}, which ${reach}.`;
}

/** For a study of several workloads. */
export function briefRecommendation(comparison: Comparison): string {
  const lead = isFit(comparison.best) ? "" : "the nearest plan is to ";
  return `For ${comparison.problem.workload.name}, ${lead}${advice(comparison)}.`;
}

function verdict({ score }: Outcome): string {
  return `${score.meetsGoal ? "met" : "missed"}${score.withinCapacity ? "" : ", over capacity"}`;
}

export function comparisonTable({ outcomes }: Comparison): TextTable {
  const rows = outcomes.map((outcome) => {
    const { score } = outcome;
    return [
      outcome.method,
      formatAmount(score.cost),
      formatCount(score.replicas),
      ...[score.meanLatencyMs, score.p75LatencyMs, score.p99LatencyMs].map(formatMs),
      formatShare(score.withinDeadline),
      formatBytes(score.interSiteBytes),
      score.capacitySkew.toFixed(2),
      verdict(outcome),
    ];
  });
  return {
    title: "Methods",
    rows: [["method", "cost", "replicas", "mean", "p75", "p99", "in time", "inter-site", "skew", "goal"], ...rows],
    note: "Cost includes migration. Replicas are the most copies held at once. Skew is the fullest site's items over the mean.",
  };
}
