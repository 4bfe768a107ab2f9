// A sweep's result as people read it, in the terminal and on the page.

import { formatTable } from "../../common/format.js";
import { counted } from "../../common/input/remarks.js";
import { describePoint } from "./axes.js";
import { type Measure, type MeasureName, measureNamed, measureNamesIn, scaleOf, TOPICS } from "./measures.js";
import type { Failure, GroupRow, SweepResult } from "./results.js";

const MAX_DECIMALS = 3;
const MAX_LISTED_FAILURES = 10;

export function measuresIn({ groups }: SweepResult): MeasureName[] {
  return measureNamesIn(groups).filter((name) => groups.some((group) => group[name] !== null));
}

/** To the margin's second digit, or without one to the mean's fourth. */
export function formatEstimate(group: GroupRow, name: MeasureName): string {
  const estimate = group[name];
  if (!estimate) return "-";
  const measure = measureNamed(name);
  const [mean, margin] = [estimate.mean, estimate.margin ?? 0].map((value) => value * scaleOf(measure));
  const decimalsFor = (value: number, digits: number): number => digits - 1 - Math.floor(Math.log10(Math.abs(value)));
  const decimals = Math.max(0, Math.min(margin > 0 ? decimalsFor(margin, 2) : decimalsFor(mean, 4), MAX_DECIMALS));
  const shown = (value: number): string =>
    value.toLocaleString("en-US", {
      minimumFractionDigits: margin > 0 ? decimals : 0,
      maximumFractionDigits: decimals,
    });
  const bound = name === "lifetimeHours" && group.targetHeld ? "over " : "";
  const isAllHeld = bound !== "" && group.targetHeld === group.runs;
  const spread = estimate.margin === null || isAllHeld ? "" : ` ± ${shown(margin)}`;
  return bound + shown(mean) + spread;
}

export function headingOf({ label, unit }: Measure): string {
  return unit ? `${label} (${unit})` : label;
}

type Column = [heading: string, cell: (group: GroupRow) => string];

function columnsOf(result: SweepResult, names: readonly MeasureName[]): Column[] {
  const runs: Column[] = result.failures.length > 0 ? [["Runs", (group) => String(group.runs)]] : [];
  return [
    ...Object.keys(result.groups[0].set).map((key): Column => [key, ({ set }) => set[key]]),
    [result.groups[0].targetHeld === undefined ? "Module" : "Policy", ({ policy }) => policy],
    ...runs,
    ...names.map((name): Column => [headingOf(measureNamed(name)), (group) => formatEstimate(group, name)]),
  ];
}

export function tablesOf(result: SweepResult): { topic: string; columns: Column[] }[] {
  const measured = measuresIn(result);
  const namesOf = (topic: string): MeasureName[] => measured.filter((name) => measureNamed(name).topic === topic);
  return TOPICS.filter((topic) => namesOf(topic).length > 0).map((topic) => ({
    topic,
    columns: columnsOf(result, namesOf(topic)),
  }));
}

export function methodOf({ groups }: SweepResult, seeds: number): string {
  const method =
    seeds > 1 ? `Means over ${seeds} seeds, ± their 95% confidence intervals.` : "One seed gives no interval.";
  const bound = ' "Over" marks a lower bound: in some runs the target held to the end.';
  return method + (groups.some(({ targetHeld }) => targetHeld) ? bound : "");
}

export function formatSweep(result: SweepResult, seeds: number): string {
  const tables = tablesOf(result).map(({ columns }) =>
    formatTable([
      columns.map(([heading]) => heading),
      ...result.groups.map((group) => columns.map(([, cell]) => cell(group))),
    ]),
  );
  return [methodOf(result, seeds), ...tables].join("\n\n");
}

export function describeFailure({ set, policy, seed, message }: Failure): string {
  return `${[...describePoint(set), policy, `seed ${seed}`].join(", ")}: ${message}`;
}

export function formatFailures({ failures }: SweepResult): string {
  const listed = failures.slice(0, MAX_LISTED_FAILURES);
  return [
    `${counted(failures.length, "run")} failed, and the means leave them out. The same command tries them again.`,
    ...listed.map((failure) => `${describeFailure(failure)}\n  ${failure.replay}`),
    ...(failures.length > listed.length ? ["results.json lists the rest."] : []),
  ].join("\n");
}
