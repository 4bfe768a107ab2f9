// Each figure against a varied key, and against time. A band is a 95% confidence interval.

import type { Line, LineChart } from "../../common/page/blocks.js";
import { figuresOverTime } from "../report/figures.js";
import { reportedCharts } from "../report/module-output.js";
import { describePoint, type Point } from "./axes.js";
import { measureNamed, reportedNames, scaleOf } from "./measures.js";
import type { Group, Plan } from "./plan.js";
import { type Estimate, Estimator } from "./statistics.js";
import { measuresIn } from "./summary.js";
import type { Sweep } from "./sweep.js";

/** More would repeat colours, so the chart is split. */
const MAX_LINES = 6;
const MAX_SAMPLES = 500;

export interface ChartSet {
  heading: string;
  /** Made only for the sets that the page has room for. */
  charts(): LineChart[];
}

/** No figure but a reported one is under 0, and no share over 100%, though an interval from few seeds may say so. */
function lineOf(label: string, estimates: readonly (Estimate | null)[], unit?: string, scale = 1): Line {
  const least = estimates.some((at) => at && at.mean < 0) ? Number.NEGATIVE_INFINITY : 0;
  const most = unit === "%" ? 100 : Number.POSITIVE_INFINITY;
  const edge = (side: number): (number | null)[] =>
    estimates.map((at) => at && Math.min(most, Math.max(least, scale * (at.mean + side * (at.margin ?? 0)))));
  return { label, values: edge(0), band: { low: edge(-1), high: edge(1) } };
}

function groupedBy<T>(items: readonly T[], labelOf: (item: T) => string): [label: string, items: T[]][] {
  const groups = new Map<string, T[]>();
  for (const item of items) groups.get(labelOf(item))?.push(item) ?? groups.set(labelOf(item), [item]);
  return [...groups];
}

function parsedValue({ tasks }: Group, key: string): unknown {
  const field = (section: unknown, name: string): unknown =>
    Object.entries(section ?? {}).find(([known]) => known.toLowerCase() === name)?.[1];
  return key.toLowerCase().split(".").reduce(field, tasks[0].values);
}

/** The varied quantity with the most values. All are put in the unit of the largest, as it was written. */
function numericAxis({ axes, groups }: Plan): { key: string; unit: string; xOf(point: Point): number } | undefined {
  for (const { key, values } of axes.toSorted((a, b) => b.values.length - a.values.length)) {
    const amounts = new Map(groups.map((group) => [group.point[key], Number(parsedValue(group, key))]));
    const amountOf = (value: string): number => amounts.get(value) ?? Number.NaN;
    const [largest] = values.toSorted((a, b) => Math.abs(amountOf(b)) - Math.abs(amountOf(a)));
    const isNumeric = groups.every((group) => typeof parsedValue(group, key) === "number");
    if (!isNumeric || new Set(amounts.values()).size < 2) continue;
    const scale = Number.parseFloat(largest) / amountOf(largest);
    const unit = largest.replace(/^[+-]?[\d.]+(e[+-]?\d+)?\s*/i, "");
    return { key, unit, xOf: (point) => Number((scale * amountOf(point[key])).toPrecision(12)) };
  }
  return undefined;
}

export function chartsBySetting({ plan, result }: Sweep): ChartSet[] {
  const axis = numericAxis(plan);
  if (!axis) return [];
  const { key, unit, xOf } = axis;
  const others = ({ [key]: _, ...rest }: Point): string[] => describePoint(rest);
  const xs = [...new Set(result.groups.map(({ set }) => xOf(set)))].sort((a, b) => a - b);
  const fitsOneChart = result.groups.length / xs.length <= MAX_LINES;
  return groupedBy(result.groups, ({ set }) => (fitsOneChart ? "" : others(set).join(", "))).map(([where, groups]) => {
    const lines = groupedBy(groups, ({ set, policy }) => [policy, ...(fitsOneChart ? others(set) : [])].join(", "));
    const charts = (): LineChart[] =>
      measuresIn(result).map((name) => {
        const measure = measureNamed(name);
        const isBound = name === "lifetimeHours" && groups.some(({ targetHeld }) => targetHeld);
        return {
          title: measure.label,
          note: isBound ? `${measure.note} One that outlasts its run counts as the run's length.` : measure.note,
          x: { label: key, unit },
          y: {
            label: measure.label,
            unit: measure.unit,
            ...(measure.unit === "%" ? { max: 100 } : { min: measure.topic === "Reported" ? undefined : 0 }),
          },
          xs,
          lines: lines.map(([label, members]) => {
            const estimates = xs.map((x) => members.find(({ set }) => xOf(set) === x)?.[name] ?? null);
            return lineOf(label, estimates, measure.unit, scaleOf(measure));
          }),
        };
      });
    return { heading: `Against ${key}${where && `, at ${where}`}`, charts };
  });
}

/** The charts of a single run, each with a line for every group's mean. */
function meanFigures(groups: readonly Group[], { store, plan, result }: Sweep): LineChart[] {
  const names = reportedNames(result.groups);
  let figures: LineChart[] = [];
  const estimators = groups.map(({ tasks }) => {
    let byFigure: Estimator[][] | undefined;
    for (const task of tasks) {
      const run = store.read(task);
      if (!run) continue;
      const hourly = run.hourly.length > 0 ? figuresOverTime([run], plan.name) : [];
      figures = [...reportedCharts([run], names), ...hourly].map(thinned);
      byFigure ??= figures.map(({ xs }) => xs.map(() => new Estimator()));
      for (const [figure, { lines }] of figures.entries()) {
        for (const [at, value] of lines[0].values.entries()) byFigure[figure][at].add(value);
      }
    }
    return byFigure;
  });
  return figures.map((figure, index) => ({
    ...figure,
    lines: groups.map(({ policy }, group) => {
      const estimates = figure.xs.map((_, at) => estimators[group]?.[index][at].estimate() ?? null);
      return lineOf(policy, estimates, figure.y.unit);
    }),
  }));
}

function thinned(chart: LineChart): LineChart {
  const step = Math.ceil(chart.xs.length / MAX_SAMPLES);
  const isKept = (_: unknown, at: number): boolean => at % step === 0;
  const lines = chart.lines.map((line) => ({ ...line, values: line.values.filter(isKept) }));
  return { ...chart, xs: chart.xs.filter(isKept), lines };
}

export function chartsOverTime(sweep: Sweep): ChartSet[] {
  return groupedBy(sweep.plan.groups, ({ point }) => describePoint(point).join(", ")).map(([where, groups]) => ({
    heading: `Over time${where && `, at ${where}`}`,
    charts: () => meanFigures(groups, sweep),
  }));
}
