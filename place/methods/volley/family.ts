// Volley (Agarwal and others, NSDI 2010), against the baselines of its evaluation.

import type { LineChart } from "../../../common/page/blocks.js";
import { EARTH_RADIUS_KM } from "../../network/sphere.js";
import type { Problem } from "../../problem.js";
import { type Score, scorePlacement } from "../../score/evaluator.js";
import { countOf, formatBytes, formatMs, formatShare, formatSpan } from "../../score/format.js";
import type { Span } from "../../workload/workload.js";
import type { CsvFile, Findings, Outcome } from "../family.js";
import { type Migration, proposeMigrations } from "./migrations.js";
import { BASELINES, volley } from "./placers.js";
import { settingOf } from "./setting.js";

const MAX_PERIODS = 12;

/** Each as long as the training, to show a placement going stale. A stub at the end joins the one before. */
function periodsOf({ scored }: Problem): Span[] {
  const lengthUs = scored.startUs;
  const count = lengthUs > 0 ? Math.round((scored.endUs - lengthUs) / lengthUs) : 0;
  return Array.from({ length: count > 1 ? Math.min(count, MAX_PERIODS) : 0 }, (_, period) => ({
    startUs: (period + 1) * lengthUs,
    endUs: period === count - 1 ? scored.endUs : (period + 2) * lengthUs,
  }));
}

function stalenessChart(problem: Problem, periods: Map<string, Score[]>): LineChart[] {
  const xs = periodsOf(problem).map((_, period) => period + 1);
  const chart: LineChart = {
    title: "As the placement grows stale",
    note: `Each period is ${formatSpan(problem.scored.startUs)}, as the training was.`,
    x: { label: "Period after the training" },
    y: { label: "75th-percentile latency", unit: "ms", min: 0 },
    xs,
    lines: [...periods].map(([label, scores]) => ({
      label,
      values: scores.map((score) => (score.requests > 0 ? score.p75LatencyMs : null)),
    })),
  };
  return xs.length > 0 ? [chart] : [];
}

function convergenceChart(movesRadians: readonly number[]): LineChart {
  return {
    title: "Volley's springs",
    note: "How far the mean item moves in each iteration of phase 2.",
    x: { label: "Iteration" },
    y: { label: "Distance", unit: "km", min: 0 },
    xs: movesRadians.map((_, iteration) => iteration + 1),
    lines: [{ label: "volley", values: movesRadians.map((radians) => radians * EARTH_RADIUS_KM) }],
  };
}

function migrationsFile({ network, workload, study }: Problem, migrations: readonly Migration[]): CsvFile {
  const named = (sites: number[]): string => sites.map((site) => network.sites[site].name).join(", ");
  return {
    name: "migrations.csv",
    headings: [
      "item",
      "from",
      "to",
      "latency change (ms)",
      "traffic change (bytes a day)",
      "migration (bytes)",
      "migration cost",
    ],
    *rows() {
      for (const { item, from, to, latencyChangeMs, trafficChangeBytesPerDay, bytes } of migrations) {
        const changes = [Number(latencyChangeMs.toFixed(2)), Math.round(trafficChangeBytesPerDay)];
        yield [workload.items[item], named(from), named(to), ...changes, bytes, to.length * study.costs.creation];
      }
    },
  };
}

/** The capped one if it ran, since only that keeps to the same limits. */
function againstCommonIP(outcomes: readonly Outcome[]): string[] {
  const scoreOf = (name: string): Score | undefined => outcomes.find(({ method }) => method === name)?.score;
  const rival = scoreOf("commonIP-capped") ? "commonIP-capped" : "commonIP";
  const [ours, theirs] = ["volley", rival].map(scoreOf);
  if (!ours || !theirs) return [];
  const both = (figure: (score: Score) => string): string => `${figure(ours)} and ${figure(theirs)}`;
  return [
    `Under volley and ${rival}, the skew is ${both(({ capacitySkew }) => capacitySkew.toFixed(2))}, ` +
      `${both(({ interSiteShare }) => formatShare(interSiteShare))} of messages go between sites, ` +
      `and the 75th percentile is ${both(({ p75LatencyMs }) => formatMs(p75LatencyMs))}.`,
  ];
}

export function runVolley(problem: Problem, methods: string[]): Findings {
  const setting = settingOf(problem);
  const findings: Required<Findings> = { outcomes: [], sentences: [], tables: [], charts: [], files: [] };
  const periods = new Map<string, Score[]>();

  const addOutcome = (method: string, holders: number[][], details?: Outcome["details"]): void => {
    const scores = periodsOf(problem).map((span) => scorePlacement(problem, holders, span).score);
    periods.set(method, scores);
    const figures = scores.map(({ requests, p75LatencyMs, interSiteShare }) => ({
      requests,
      p75LatencyMs,
      interSiteShare,
    }));
    findings.outcomes.push({
      method,
      ...scorePlacement(problem, holders, problem.scored, setting.current),
      details: { ...details, periods: figures },
    });
  };
  for (const method of methods) {
    if (method !== "volley") {
      addOutcome(method, BASELINES[method](setting));
      continue;
    }
    const { holders, movesRadians } = volley(setting);
    const migrations = proposeMigrations(problem, setting.current, holders);
    const migrationBytes = migrations.reduce((sum, { bytes }) => sum + bytes, 0);
    addOutcome(method, holders, { migrations: migrations.length, migrationBytes });
    const start = problem.study.volley.current ?? `every item at site ${problem.network.sites[problem.origin].name}`;
    findings.sentences.push(
      `Starting from ${start}, volley proposes ${countOf(migrations.length, "migration")} of ${formatBytes(migrationBytes)} in all.`,
    );
    findings.files.push(migrationsFile(problem, migrations));
    if (movesRadians.length > 1) findings.charts.push(convergenceChart(movesRadians));
  }
  findings.sentences.unshift(...againstCommonIP(findings.outcomes));
  findings.charts.unshift(...stalenessChart(problem, periods));
  return findings;
}
