// What `pirrus sim` prints for people.

import { formatTable } from "../../common/format.js";
import { counted } from "../../common/input/remarks.js";
import type { RunBasics } from "../run/basics.js";
import { hasReplicas } from "../run/run.js";
import { findings } from "./answer.js";
import { causesIn } from "./causes.js";
import { logExcerpts, REPORTED_COLUMNS, reportedRows } from "./module-output.js";
import { policyTables } from "./tables.js";
import { availabilityChart } from "./terminal-chart.js";

const SHOWN_LOG_LINES = 10;

function outputOf(runs: readonly RunBasics[]): string[] {
  const rows = reportedRows(runs).map((row) => REPORTED_COLUMNS.map(([, cell]) => cell(row)));
  const headings = REPORTED_COLUMNS.map(([heading], column) => (column > 0 ? heading.toLowerCase() : heading));
  const logs = logExcerpts(runs, SHOWN_LOG_LINES).map(({ heading, lines }) =>
    [heading, ...lines.map(({ seconds, node, text }) => `${seconds.toFixed(3)} s  node ${node}: ${text}`)].join("\n  "),
  );
  return [...(rows.length > 0 ? [formatTable([headings, ...rows])] : []), ...logs];
}

export function formatSummary(runs: readonly RunBasics[]): string {
  const [{ nodes, seed, hourly }] = runs;
  const tables = policyTables(runs).map(({ title, columns }) =>
    formatTable([
      [title, ...columns.map(([heading]) => heading.toLowerCase())],
      ...runs.map((run) => [run.policy, ...columns.map(([, cell]) => cell(run))]),
    ]),
  );
  return [
    `${counted(nodes, "node")}, seed ${seed}. Currents and battery lives are modelled.`,
    findings(runs).join("\n"),
    ...tables,
    ...outputOf(runs),
    ...causesIn(runs).map(({ policy, sentences }) => [`Under ${policy}:`, ...sentences].join("\n  ")),
    ...(hourly.length > 0 && runs.every(hasReplicas) ? [availabilityChart(runs)] : []),
  ].join("\n\n");
}
