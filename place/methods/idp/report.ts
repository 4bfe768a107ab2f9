// What the terminal and the report say of the online methods.

import { formatCount } from "../../../common/format.js";
import type { LineChart, TextTable } from "../../../common/page/blocks.js";
import type { Problem } from "../../problem.js";
import { formatAmount, formatMs, formatShare } from "../../score/format.js";
import { SERVICES } from "../../workload/services/services.js";
import type { Accounts } from "./model/accounts.js";
import { type Responses, type Step, US_PER_MINUTE } from "./model/timeline.js";

export interface OnlineRun extends Responses, Pick<Accounts, "subqueries" | "objectSeconds"> {
  method: string;
  timeline: Step[];
}

const MOST_MINUTES_SHOWN = 360;

/** Over the steps that end after `fromMinute`, up to `toMinute`. */
export function responsesBetween(timeline: readonly Step[], fromMinute: number, toMinute: number): Responses {
  const steps = timeline.filter(({ minute }) => minute > fromMinute && minute <= toMinute);
  const sum = (of: (step: Step) => number): number => steps.reduce((total, step) => total + of(step), 0);
  const queries = sum((step) => step.queries);
  const meanResponseMs = queries > 0 ? sum((step) => step.queries * (step.meanResponseMs ?? 0)) / queries : null;
  return { queries, timeouts: sum((step) => step.timeouts), meanResponseMs };
}

export function crowdSentences(
  { study: { crowd }, workload, warnings }: Problem,
  runs: readonly OnlineRun[],
): string[] {
  if (crowd.factor === 1) return [];
  if (!workload.isGenerated || !Object.hasOwn(SERVICES, workload.name)) {
    warnings.push(`crowd.factor has no effect on ${workload.name}, which is not a generated sensing service`);
    return [];
  }
  const [start, middle, end] = [0, 0.5, 1].map((share) => (crowd.start + share * crowd.duration) / US_PER_MINUTE);
  return runs.flatMap(({ method, timeline }) => {
    const before = responsesBetween(timeline, 0, start);
    const during = responsesBetween(timeline, middle, end);
    if (before.meanResponseMs === null || during.meanResponseMs === null) return [];
    const replicas = timeline.map((step) => step.replicas);
    const [first, most, last] = [replicas[0], Math.max(...replicas), replicas[replicas.length - 1]].map(formatCount);
    const times = `${formatMs(before.meanResponseMs)} before the crowd and ${formatMs(during.meanResponseMs)} in its second half`;
    const timeouts =
      during.timeouts > 0 ? `${formatShare(during.timeouts / during.queries)} time out` : "none times out";
    const copies = first === most ? "" : ` Its replicas go from ${first} to ${most}, and end at ${last}.`;
    return [`Under ${method}, queries take ${times}, when ${timeouts}.${copies}`];
  });
}

export function loadTable(runs: readonly OnlineRun[]): TextTable {
  const rows = runs.map(({ method, queries, timeouts, meanResponseMs, subqueries, objectSeconds }) => [
    method,
    formatCount(queries),
    formatCount(timeouts),
    meanResponseMs === null ? "-" : formatMs(meanResponseMs),
    formatCount(subqueries),
    ...[objectSeconds.reads, objectSeconds.writes, objectSeconds.moves].map(formatAmount),
  ]);
  return {
    title: "Queries and traffic",
    rows: [
      ["method", "queries", "timeouts", "response", "subqueries", "read traffic", "write traffic", "move traffic"],
      ...rows,
    ],
    note: "A timeout counts as 8 seconds. Traffic is in object-seconds: objects carried, times their one-way delay.",
  };
}

export function timeCharts({ study }: Problem, runs: readonly OnlineRun[]): LineChart[] {
  const minutes = runs[0].timeline.map(({ minute }) => minute);
  const [unit, unitMinutes] = Math.max(...minutes) > MOST_MINUTES_SHOWN ? ["h", 60] : ["min", 1];
  const overTime = (measure: (step: Step) => number | null): Pick<LineChart, "x" | "xs" | "lines"> => ({
    x: { label: "Time", unit },
    xs: minutes.map((minute) => minute / unitMinutes),
    lines: runs.map(({ method, timeline }) => ({ label: method, values: timeline.map(measure) })),
  });
  const responseChart: LineChart = {
    title: "Response time",
    note: "The mean of the queries in each step. One that times out counts as 8 seconds.",
    y: { label: "Response time", unit: "ms", log: true },
    ...overTime((step) => step.meanResponseMs),
  };
  return [
    ...(runs[0].timeline.some(({ queries }) => queries > 0) ? [responseChart] : []),
    {
      title: "Load",
      note: "What the busiest site is asked to do, as a share of what it can.",
      y: { label: "Load", unit: "%", min: 0 },
      level: { label: "high watermark", value: 100 * study.idp.highWatermark },
      ...overTime((step) => 100 * step.peakLoad),
    },
    {
      title: "Replicas",
      note: "The copies of all items, at the end of each step.",
      y: { label: "Replicas", min: 0 },
      ...overTime((step) => step.replicas),
    },
  ];
}
