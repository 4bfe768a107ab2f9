// What MC-PERF has to say: the paper's section 6.1.

import { counted } from "../../../common/input/remarks.js";
import type { TextTable } from "../../../common/page/blocks.js";
import { countOf, formatAchieved, formatAmount, formatSpan } from "../../score/format.js";
import { CLASSES, HEURISTIC_CLASSES, OPEN_SITES } from "../../study/heuristic-classes.js";
import type { Study } from "../../study/schema.js";
import type { Bound } from "./bound.js";
import type { Demand } from "./demand.js";
import type { Sized } from "./heuristics.js";

function times(cost: number, base: number): string {
  return base > 0 ? `${(cost / base).toFixed(2)}x` : "-";
}

function boundText(study: Study, { lowerBound, feasible, score }: Bound): string {
  if (feasible === false) return `cannot meet the goal (${formatAchieved(study, score.achieved)})`;
  return lowerBound === null ? "out of time" : formatAmount(lowerBound);
}

export function boundsTable(study: Study, bounds: Map<string, Bound>, heuristics: Map<string, Sized>): TextTable {
  const general = bounds.get("bound:general")?.lowerBound;
  const rows = [...bounds].map(([name, bound]) => {
    const { lowerBound, gap, score } = bound;
    const [method, run] = [...heuristics].find(([heuristic]) => HEURISTIC_CLASSES[heuristic] === name) ?? [];
    return [
      name.replace("bound:", ""),
      boundText(study, bound),
      general && lowerBound && name !== OPEN_SITES ? times(lowerBound, general) : "-",
      gap === null ? "-" : formatAmount(score.cost),
      gap === null ? "-" : `${(100 * gap).toFixed(1)}%`,
      method ?? "-",
      lowerBound && run?.score.meetsGoal ? times(run.score.cost, lowerBound) : "-",
    ];
  });
  return {
    title: "Lower bounds",
    rows: [["class", "lower bound", "of general", "rounded", "gap", "heuristic", "of its bound"], ...rows],
    note:
      "No heuristic of a class meets the goal for less than its bound. The rounded placement is one that the class " +
      "could make with hindsight, so its least cost lies in the gap. In brackets is how near a class came.",
  };
}

export function choiceOfClass(bounds: Map<string, Bound>): string[] {
  const classes = [...bounds].filter(([name]) => name in CLASSES && name !== "bound:general");
  const unable = classes.filter(([, { feasible }]) => feasible === false).map(([name]) => name.replace("bound:", ""));
  const able = classes.flatMap(([name, { lowerBound }]) => (lowerBound === null ? [] : { name, lowerBound }));
  const [lowest] = able.sort((a, b) => a.lowerBound - b.lowerBound);
  const general = bounds.get("bound:general");
  if (general?.feasible === false) return ["No placement at all can meet the goal."];
  const sentences =
    unable.length > 0
      ? [
          `No heuristic of ${unable.length > 1 ? "these classes" : "this class"} can meet the goal: ${unable.join(", ")}.`,
        ]
      : [];
  if (!lowest || classes.length < 2) return sentences;
  const example = Object.keys(HEURISTIC_CLASSES).find((method) => HEURISTIC_CLASSES[method] === lowest.name);
  const ratio = general?.lowerBound ? `, at ${times(lowest.lowerBound, general.lowerBound)} the general bound` : "";
  return [
    `The class with the lowest bound is ${lowest.name.replace("bound:", "")}${example ? ` (such as ${example})` : ""}${ratio}.`,
    ...sentences,
  ];
}

/** Undefined if it needs no copy beside the origin's. */
export function heuristicPlan(
  { problem, intervalUs }: Demand,
  method: string,
  { size = 0 }: Sized,
): string | undefined {
  if (size === 0) return undefined;
  const copies =
    method === "qiu"
      ? `up to ${countOf(size, "more copy")} of each item near those who ask for it`
      : method === "greedy-global"
        ? `on each other site up to ${countOf(size, "item")} in demand near it`
        : `a cache of ${countOf(size, "item")} on each other site`;
  const renewal = HEURISTIC_CLASSES[method] ? `, renewed every ${formatSpan(intervalUs)}` : "";
  return `keep everything in ${problem.network.sites[problem.origin].name}, and ${copies}${renewal}`;
}

export function sizesText(heuristics: Map<string, Sized>): string[] {
  const sizes = [...heuristics]
    .filter(([, { score }]) => score.meetsGoal)
    .map(([method, { size = 0 }]) =>
      method === "qiu" ? `qiu ${counted(size, "extra copy")} an item` : `${method} ${counted(size, "item")} a site`,
    );
  return sizes.length > 0 ? [`The least sizes that meet the goal: ${sizes.join(", ")}.`] : [];
}
