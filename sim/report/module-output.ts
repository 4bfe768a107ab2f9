// What a user's module reported and logged, as the terminal, the page and the lab show it.

import { formatCount } from "../../common/format.js";
import { counted } from "../../common/input/remarks.js";
import type { LineChart } from "../../common/page/blocks.js";
import type { RunBasics } from "../run/basics.js";
import { type LogLine, named, namesIn, type Summary } from "../run/module-output.js";

export interface ReportedRow extends Summary {
  name: string;
}

export const REPORTED_NOTE = "Over the latest value of each node that has reported it, dead or alive.";

const TIME_UNITS: [unit: string, seconds: number, longestSeconds: number][] = [
  ["s", 1, 600],
  ["min", 60, 3 * 3600],
  ["h", 3600, 14 * 86_400],
  ["days", 86_400, Number.POSITIVE_INFINITY],
];

export function formatNumber(value: number): string {
  return value.toLocaleString("en-US", { maximumFractionDigits: 3 });
}

export const REPORTED_COLUMNS: [heading: string, cell: (row: ReportedRow) => string][] = [
  ["Reported", ({ name }) => name],
  ["Mean", ({ mean }) => formatNumber(mean)],
  ["Least", ({ min }) => formatNumber(min)],
  ["Most", ({ max }) => formatNumber(max)],
  ["Sum", ({ sum }) => formatNumber(sum)],
  ["Nodes", ({ nodes }) => formatCount(nodes)],
];

export function reportedRows(runs: readonly RunBasics[]): ReportedRow[] {
  return namesIn(runs).flatMap((name) =>
    runs.flatMap(({ policy, reported }) => {
      const summary = named(reported, name);
      return summary ? { ...summary, name: runs.length > 1 ? `${name}, with ${policy}` : name } : [];
    }),
  );
}

/** A chart for each name. The band runs from the least value to the most. */
export function reportedCharts(runs: readonly RunBasics[], names = namesIn(runs)): LineChart[] {
  const times = runs.find((run) => run.reportedOverTime)?.reportedOverTime?.map(({ seconds }) => seconds) ?? [];
  const [unit, unitSeconds] = TIME_UNITS.find(([, , longest]) => (times.at(-1) ?? 0) <= longest) ?? TIME_UNITS[0];
  return names.map((name) => ({
    title: name,
    note: "The mean over the nodes that have reported it.",
    x: { label: "Time", unit },
    y: { label: name },
    xs: times.map((seconds) => seconds / unitSeconds),
    lines: runs.map(({ policy, reportedOverTime = [] }) => {
      const of = (figure: keyof Summary): (number | null)[] =>
        times.map((_, at) => named(reportedOverTime[at]?.reported, name)?.[figure] ?? null);
      return { label: policy, values: of("mean"), band: { low: of("min"), high: of("max") } };
    }),
  }));
}

export const LOG_COLUMNS: [heading: string, cell: (line: LogLine) => string][] = [
  ["Time", ({ seconds }) => `${seconds.toFixed(3)} s`],
  ["Node", ({ node }) => node],
  ["Line", ({ text }) => text],
];

/** The first lines of each run that has logged any. */
export function logExcerpts(runs: readonly RunBasics[], most: number): { heading: string; lines: LogLine[] }[] {
  return runs.flatMap(({ policy, log = [], logLinesDropped = 0 }) => {
    const all = counted(log.length + logLinesDropped, "line");
    const rest = `, of which these are the first ${most}. The JSON and log.csv have ${logLinesDropped > 0 ? `the first ${formatCount(log.length)}` : "them all"}`;
    const heading = `${policy} logged ${all}${log.length > most ? rest : ""}.`;
    return log.length > 0 ? { heading, lines: log.slice(0, most) } : [];
  });
}
