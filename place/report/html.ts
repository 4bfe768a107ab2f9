// The page that `pirrus place --out` writes.

import { basename } from "node:path";
import { formatCount } from "../../common/format.js";
import {
  commandList,
  type LineChart,
  lineCharts,
  section,
  type TextTable,
  textTable,
  warningList,
} from "../../common/page/blocks.js";
import { type Content, html } from "../../common/page/html.js";
import { renderPage } from "../../common/page/page.js";
import type { Comparison } from "../methods/compare.js";
import type { Outcome } from "../methods/family.js";
import type { Planning } from "./result.js";
import {
  briefRecommendation,
  comparisonTable,
  networkText,
  recommendation,
  workloadText,
  workloadTitle,
} from "./words.js";

const MAX_LISTED_SITES = 30;

function tableBlock(contents: TextTable): Content {
  return html`<div class="block"><h3>${contents.title}</h3>${textTable(contents)}</div>`;
}

/** Those that could be deployed, unless there are none. */
function contenders({ outcomes }: Comparison): Outcome[] {
  const real = outcomes.filter(({ isYardstick }) => !isYardstick);
  return real.length > 0 ? real : outcomes;
}

function latencyChart(comparison: Comparison): LineChart {
  return {
    title: "Latency",
    note: "The time within which each share of the requests is answered.",
    x: { label: "Percentile" },
    y: { label: "Latency", unit: "ms", min: 0 },
    xs: Array.from({ length: 99 }, (_, index) => index + 1),
    lines: contenders(comparison).map(({ method, percentilesMs }) => ({
      label: method,
      values: percentilesMs.slice(0, 99),
    })),
    level: { label: "deadline", value: comparison.problem.study.goal.deadline },
  };
}

function sitesTable(comparison: Comparison): TextTable {
  const { network, slots } = comparison.problem;
  const outcomes = contenders(comparison);
  const loads = comparison.best.peakLoads;
  const listed = network.stores.toSorted((a, b) => loads[b] - loads[a]).slice(0, MAX_LISTED_SITES);
  const rows = listed.map((site) => [
    network.sites[site].name,
    network.sites[site].capacity ? formatCount(slots[site]) : "no limit",
    ...outcomes.map(({ peakLoads }) => formatCount(peakLoads[site])),
  ]);
  const rest = network.stores.length - listed.length;
  return {
    title: "Items at each site",
    rows: [["site", "capacity", ...outcomes.map(({ method }) => method)], ...rows],
    note: `The most that each held at once.${rest > 0 ? ` ${formatCount(rest)} emptier sites are left out.` : ""}`,
  };
}

function comparisonSection(comparison: Comparison, isAlone: boolean): Content {
  const sentences = [
    workloadText(comparison),
    ...(isAlone ? [] : [recommendation(comparison)]),
    ...comparison.sentences,
  ];
  return section(
    workloadTitle(comparison.problem),
    html`<p>${sentences.join(" ")}</p>`,
    [comparisonTable(comparison), ...comparison.tables].map(tableBlock),
    html`<div class="block">${lineCharts(latencyChart(comparison), ...comparison.charts)}</div>`,
    tableBlock(sitesTable(comparison)),
  );
}

function answerFor(comparisons: readonly Comparison[]): string {
  return comparisons.length === 1 ? recommendation(comparisons[0]) : comparisons.map(briefRecommendation).join(" ");
}

export function planningPage({ name, replay, comparisons, result }: Planning): string {
  return renderPage({
    title: `${basename(name)} · wide-area placement · seed ${result.seed}`,
    answer: answerFor(comparisons),
    body: [
      html`<p>${networkText(comparisons[0].problem)}</p>`,
      warningList(result.warnings),
      comparisons.map((comparison) => comparisonSection(comparison, comparisons.length === 1)),
      replay && section("Replay", commandList([replay])),
    ],
  });
}
