// The paper's figures 1 to 3: what each class and heuristic costs as the goal rises.

import { formatPercent } from "../../../common/format.js";
import type { LineChart, TextTable } from "../../../common/page/blocks.js";
import type { Problem } from "../../problem.js";
import { costUnit, formatAmount } from "../../score/format.js";

/** One method at one goal. */
export interface SweepPoint {
  share: number;
  /** Of its placement. Null if that misses the goal. */
  cost: number | null;
  /** As in a bound's run. A heuristic has neither. */
  lowerBound?: number | null;
  feasible?: boolean | null;
}

/** By method, its points in rising order. */
export type Sweep = Map<string, SweepPoint[]>;

const NOTE = "A class has its lower bound, and a heuristic its cost.";

export function withShare(problem: Problem, share: number): Problem {
  return { ...problem, study: { ...problem.study, goal: { ...problem.study.goal, share } } };
}

function figureOf({ cost, lowerBound = cost }: SweepPoint): number | null {
  return lowerBound;
}

function cellOf(point: SweepPoint): string {
  const figure = figureOf(point);
  if (figure !== null) return formatAmount(figure);
  return point.feasible === undefined ? "missed" : point.feasible === false ? "cannot" : "out of time";
}

export function sweepTable({ study }: Problem, sweep: Sweep): TextTable {
  return {
    title: "Cost by goal",
    rows: [
      ["cost by goal", ...study.mcperf.shares.map(formatPercent)],
      ...[...sweep].map(([method, points]) => [method, ...points.map(cellOf)]),
    ],
    note: NOTE,
  };
}

/** Goals such as 99% and 99.9% lie together on a linear axis, so this one has the share that may be late. */
export function sweepChart({ study }: Problem, sweep: Sweep): LineChart {
  const shares = study.mcperf.shares.toReversed();
  return {
    title: "Cost by goal",
    note: `${NOTE} A line stops where the goal is out of its reach.`,
    x: { label: "Requests that may be late", unit: "%", log: shares[0] < 1 },
    y: { label: "Cost", unit: costUnit(study), min: 0 },
    xs: shares.map((share) => Number((100 * (1 - share)).toPrecision(8))),
    lines: [...sweep].map(([label, points]) => ({ label, values: points.map(figureOf).reverse() })),
  };
}
