// What the terminal and the report both say.

import { counted } from "../../input/remarks.js";
import { US_PER_HOUR } from "../../kernel/time.js";
import { formatCount, formatPercent } from "../../report/table.js";
import type { Outcome, TextTable } from "../family.js";
import type { Comparison } from "../place.js";
import type { Problem } from "../problem.js";
import type { Study } from "../study/schema.js";

/** Three figures, or all those before the point. */
export function formatAmount(amount: number): string {
  return Math.abs(amount) < 100 ? String(Number(amount.toPrecision(3))) : formatCount(amount);
}

export function formatMs(ms: number): string {
  return `${formatAmount(ms)} ms`;
}

/** Rounded down, so that a share which misses a goal never seems to meet it. */
export function formatShare(share: number): string {
  return `${(Math.floor(share * 1000 + 1e-6) / 10).toFixed(1)}%`;
}

export function formatBytes(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(1, Math.abs(bytes))) / 10));
  return `${formatAmount(bytes / 1024 ** power)} ${["B", "KiB", "MiB", "GiB", "TiB"][power]}`;
}

export function formatSpan(us: number): string {
  const hours = us / US_PER_HOUR;
  if (hours < 1) return hours * 60 < 1 ? `${formatAmount(hours * 3600)} s` : `${formatAmount(hours * 60)} min`;
  return hours > 72 ? `${formatAmount(hours / 24)} days` : `${formatAmount(hours)} h`;
}

export function formatAchieved({ goal }: Study, achieved: number): string {
  return goal.mean === undefined ? formatShare(achieved) : formatMs(achieved);
}

function goalText({ goal }: Study): string {
  const requests = `${goal.perSite ? "each site's " : ""}${goal.readsOnly ? "reads" : "requests"}`;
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
  return `${counted(stores.length, areGenerated ? "generated site" : "site")}${others}. Latencies are ${source}. The goal is ${goalText(study)}.`;
}

export function workloadText({ problem: { workload, scored }, best }: Comparison): string {
  const training =
    scored.startUs > 0 ? `after ${formatSpan(scored.startUs)} of training` : "with no training before them";
  return `${formatCount(workload.items.length)} items. ${formatCount(best.score.requests)} requests are scored over ${formatSpan(scored.endUs - scored.startUs)}, ${training}.`;
}

export function recommendation({ problem: { study }, outcomes, best }: Comparison): string {
  const { method, score } = best;
  const figures = `at a cost of ${formatAmount(score.cost)} and a mean latency of ${formatMs(score.meanLatencyMs)}`;
  const reach = formatAchieved(study, score.achieved);
  if (best.isYardstick)
    return `No method that can be deployed was run. The best placement made with hindsight is ${method}, which reaches ${reach} ${figures}.`;
  if (!score.withinCapacity)
    return `No method stays within the sites' capacity. Capacity aside, ${method} does best: it reaches ${reach} ${figures}.`;
  const misfits = outcomes.some((outcome) => !outcome.score.withinCapacity) ? " within capacity" : "";
  if (!score.meetsGoal)
    return `No method meets the goal${misfits}. The nearest is ${method}, which reaches ${reach} ${figures}.`;
  return `Use ${method}: it meets the goal${misfits} ${figures}.`;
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
    note: "Replicas are the most copies held at once. Skew is the fullest site's items over the mean.",
  };
}
