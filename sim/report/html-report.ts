// The page that `pirrus sim --out` writes.

import { basename } from "node:path";
import { formatAmperes, formatCount, formatHours } from "../../common/format.js";
import { counted } from "../../common/input/remarks.js";
import { type Column, commandList, lineCharts, note, section, table, warningList } from "../../common/page/blocks.js";
import { type Content, html } from "../../common/page/html.js";
import { renderPage } from "../../common/page/page.js";
import { US_PER_HOUR } from "../../common/time.js";
import type { RunBasics } from "../run/basics.js";
import type { NodeBasics, NodeOutcome } from "../run/outcomes.js";
import { hasReplicas } from "../run/run.js";
import type { Simulation } from "../run/simulate.js";
import { Site } from "../run/site.js";
import { findings } from "./answer.js";
import { causesIn } from "./causes.js";
import { figuresOverTime } from "./figures.js";
import { networkMap } from "./map.js";
import {
  LOG_COLUMNS,
  logExcerpts,
  REPORTED_COLUMNS,
  REPORTED_NOTE,
  reportedCharts,
  reportedRows,
} from "./module-output.js";
import { CAUSE_NAMES, formatBatteryLife, policyTables } from "./tables.js";

const MAX_LISTED_NODES = 100;
const MAX_LISTED_LINES = 200;

function comparisons(runs: readonly RunBasics[]): Content {
  return policyTables(runs).map(({ title, columns, note: text }) =>
    section(
      title,
      table(title, [[runs.every(hasReplicas) ? "Policy" : "Module", (run) => run.policy], ...columns], runs),
      note(text),
    ),
  );
}

function causes(runs: readonly RunBasics[]): Content {
  const lists = causesIn(runs).map(
    ({ policy, sentences }) =>
      html`<h3>Under ${policy}</h3><ul>${sentences.map((each) => html`<li>${each}</li>`)}</ul>`,
  );
  return lists.length > 0 && section("What fell short", lists);
}

function fateOf({ cause, diedAtHours, flatAtHours }: NodeBasics): string {
  if (cause) return `${CAUSE_NAMES[cause]}, after ${formatHours(diedAtHours ?? 0)}`;
  return flatAtHours === null ? "alive" : `alive, but first flat after ${formatHours(flatAtHours)}`;
}

const FORECAST: Column<NodeBasics>[] = [
  ["Node", ({ id }) => id],
  ["Battery life", ({ batteryDays }) => formatBatteryLife(batteryDays)],
  ["Mean current", ({ meanMicroamps }) => formatAmperes(meanMicroamps / 1e6)],
  ["Neighbours", ({ neighbours }) => formatCount(neighbours)],
];
const UNDER_TARGET: Column<NodeOutcome> = [
  "Under target",
  ({ hoursUnderTarget }) => `${formatCount(hoursUnderTarget)} h`,
];

function forecasts(runs: readonly RunBasics[]): Content {
  const life = ({ batteryDays }: NodeBasics): number => batteryDays ?? Number.MAX_VALUE;
  const listing = <Node extends NodeBasics>(policy: string, all: readonly Node[], ...more: Column<Node>[]): Content => {
    const nodes = all.toSorted((a, b) => life(a) - life(b)).slice(0, MAX_LISTED_NODES);
    const columns: Column<Node>[] = [...FORECAST, ...more, ["Fate", fateOf]];
    return html`<details><summary>Under ${policy}</summary>${table(`Each node under ${policy}`, columns, nodes)}</details>`;
  };
  const tables = runs.map((run) =>
    hasReplicas(run) ? listing(run.policy, run.perNode, UNDER_TARGET) : listing(run.policy, run.perNode),
  );
  const rest =
    runs[0].nodes > MAX_LISTED_NODES ? ` These are the first ${MAX_LISTED_NODES}, and nodes.csv has all.` : "";
  return section("Each battery", tables, note(`The shortest life comes first.${rest}`));
}

function reported(runs: readonly RunBasics[]): Content {
  const rows = reportedRows(runs);
  const shading = "The charts are shaded from the least value to the most.";
  return (
    rows.length > 0 &&
    section(
      "Reported",
      table("Reported", REPORTED_COLUMNS, rows),
      note(`${REPORTED_NOTE} ${shading}`),
      lineCharts(...reportedCharts(runs)),
    )
  );
}

function logs(runs: readonly RunBasics[]): Content {
  const excerpts = logExcerpts(runs, MAX_LISTED_LINES).map(
    ({ heading, lines }) => html`<details><summary>${heading}</summary>${table("Log", LOG_COLUMNS, lines)}</details>`,
  );
  return excerpts.length > 0 && section("Log", excerpts);
}

function spanText(us: number): string {
  const hours = us / US_PER_HOUR;
  if (hours < 1) return `${Number((hours * 60).toPrecision(3))} min`;
  return hours > 168 && hours % 24 === 0 ? `${formatCount(hours / 24)} days` : `${Number(hours.toPrecision(6))} h`;
}

export function htmlReport({ name, scenario, result, timelines }: Simulation<RunBasics>): string {
  const { runs, warnings } = result;
  const [{ nodes, seed, hourly, moduleHash }] = runs;
  const [answer, ...asides] = findings(runs);
  const span = spanText(scenario.drill ?? scenario.duration);
  return renderPage({
    title: `${basename(name)} · ${counted(nodes, "node")} · ${span} · seed ${seed}`,
    answer,
    scripts: ["sim/report/browser/map.js"],
    body: [
      asides.map((aside) => html`<p>${aside}</p>`),
      warningList(warnings),
      reported(runs),
      comparisons(runs),
      causes(runs),
      forecasts(runs),
      timelines[0].frames.length > 0 && section("Map", networkMap(new Site(scenario), runs, timelines)),
      hourly.length > 0 && section("Over time", lineCharts(...figuresOverTime(runs, name))),
      logs(runs),
      section("Replay", commandList(runs.map((run) => run.replay)), note(`The module's SHA-256 is ${moduleHash}.`)),
    ],
  });
}
