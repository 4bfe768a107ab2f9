// The files that a sweep leaves in its folder.

import { writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { type CsvColumn, writeCsv } from "../../common/csv.js";
import { counted } from "../../common/input/remarks.js";
import { lineCharts, note, section, table, warningList } from "../../common/page/blocks.js";
import type { Content } from "../../common/page/html.js";
import { renderPage } from "../../common/page/page.js";
import { describePoint, type Point } from "./axes.js";
import { type ChartSet, chartsBySetting, chartsOverTime } from "./charts.js";
import { measureNamesIn } from "./measures.js";
import type { GroupRow, RunRow, SweepResult } from "./results.js";
import { describeFailure, formatEstimate, methodOf, tablesOf } from "./summary.js";
import type { Sweep } from "./sweep.js";

const MAX_CHART_SETS = 8;
const MAX_SHOWN_FAILURES = 20;

/** Ranks by a share that counts the dead, or a policy that kills its weakest sources would come first. */
function finding({ groups, runs }: SweepResult): string {
  const share = ({ shareAliveAtTarget }: GroupRow): number => shareAliveAtTarget?.mean ?? 0;
  const ranked = groups.filter(({ shareAliveAtTarget }) => shareAliveAtTarget).sort((a, b) => share(b) - share(a));
  const describe = (group: GroupRow): string =>
    `${formatEstimate(group, "shareAliveAtTarget")}% (${[group.policy, ...describePoint(group.set)].join(", ")})`;
  if (runs.length === 0) return "Every run failed.";
  if (groups[0].targetHeld === undefined)
    return `These are the means of ${counted(runs.length, "run")} of ${groups[0].policy}.`;
  if (ranked.length === 0) return "Availability is measured hourly, and every run was shorter than an hour.";
  if (runs.every(({ shareAliveAtTarget }) => shareAliveAtTarget === 1))
    return "The target held to the end of every run.";
  const subject = "The share of hours in which sources were alive and at the target";
  if (ranked.length === 1) return `${subject} is ${describe(ranked[0])}.`;
  return `${subject} runs from ${describe(ranked[ranked.length - 1])} to ${describe(ranked[0])}.`;
}

function chartSections(sets: readonly ChartSet[]): Content {
  const shown = sets.slice(0, MAX_CHART_SETS).map(({ heading, charts }) => ({ heading, charts: charts() }));
  return [
    shown.map(({ heading, charts }) => charts.length > 0 && section(heading, lineCharts(...charts))),
    sets.length > shown.length && note(`These are the first ${shown.length} of ${sets.length} settings.`),
  ];
}

function htmlReport(sweep: Sweep): string {
  const { plan, result } = sweep;
  const failures = result.failures.slice(0, MAX_SHOWN_FAILURES).map((failure) => `Failed: ${describeFailure(failure)}`);
  return renderPage({
    title: `${basename(plan.name)} · ${counted(result.runs.length, "run")} · ${counted(plan.seeds.length, "seed")}`,
    answer: finding(result),
    body: [
      warningList([...result.warnings, ...failures]),
      note(`${methodOf(result, plan.seeds.length)} The charts shade the same intervals.`),
      tablesOf(result).map(({ topic, columns }) =>
        section(topic, table(`${topic}: means by setting and policy`, columns, result.groups)),
      ),
      chartSections(chartsBySetting(sweep)),
      chartSections(chartsOverTime(sweep)),
      note(`runs.csv has the command that replays each run. The module's SHA-256 is ${result.moduleHash}.`),
    ],
  });
}

/** A plain number stays one, so that a spreadsheet can plot it. */
function settingColumns({ groups }: SweepResult): CsvColumn<{ set: Point; policy: string }>[] {
  const cell = (value: string): string | number => (String(Number(value)) === value ? Number(value) : value);
  const keys = Object.keys(groups[0].set);
  return [
    ...keys.map((key): CsvColumn<{ set: Point }> => [key, ({ set }) => cell(set[key])]),
    ["policy", (row) => row.policy],
  ];
}

function groupColumns({ groups }: SweepResult): CsvColumn<GroupRow>[] {
  const counts = groups[0].targetHeld === undefined ? (["runs"] as const) : (["runs", "targetHeld"] as const);
  return [
    ...counts.map((name): CsvColumn<GroupRow> => [name, (group) => group[name]]),
    ...measureNamesIn(groups).flatMap((name): CsvColumn<GroupRow>[] => [
      [name, (group) => group[name]?.mean],
      [`${name}Margin`, (group) => group[name]?.margin],
    ]),
  ];
}

function runColumns({ groups }: SweepResult): CsvColumn<RunRow>[] {
  const held: CsvColumn<RunRow> = ["targetHeld", (run) => Number(run.targetHeld)];
  return [
    ["seed", (run) => run.seed],
    ...(groups[0].targetHeld === undefined ? [] : [held]),
    ...[...measureNamesIn(groups), ...(["traceHash", "file", "replay"] as const)].map(
      (name): CsvColumn<RunRow> => [name, (run) => run[name]],
    ),
  ];
}

/** Returns their paths, with the report last. */
export function writeSweep(folder: string, sweep: Sweep): string[] {
  const { result } = sweep;
  const paths = ["results.json", "means.csv", "runs.csv", "report.html"].map((name) => join(folder, name));
  const [json, means, runs, report] = paths;
  writeFileSync(json, `${JSON.stringify(result)}\n`);
  writeCsv(means, [...settingColumns(result), ...groupColumns(result)], result.groups);
  writeCsv(runs, [...settingColumns(result), ...runColumns(result)], result.runs);
  writeFileSync(report, htmlReport(sweep));
  return paths;
}
