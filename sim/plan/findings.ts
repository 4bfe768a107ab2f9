// What is wrong with a deployment, and what was done about it.

import { formatCount, formatPercent } from "../../common/format.js";
import { counted, quoteSome } from "../../common/input/remarks.js";
import { timeSetting } from "./brief.js";
import type { Draft } from "./draft.js";

export type FindingKind = "neighbours" | "split" | "battery" | "flash" | "window" | "duty-cycle" | "target";

/** A key that the plan changes, though it is the user's to set. */
export type RemedyKey = "data.interval" | "data.window" | "battery.capacity" | "target";

/** Its advice is put into words at the end, since a later finding may change the same key again. */
export interface Trouble {
  kind: FindingKind;
  /** As the user spells them. */
  nodes: string[];
  problem: string;
  keys?: RemedyKey[];
  addedNodes?: string[];
  /** For what no remedy was found. */
  hint?: string;
}

export interface Finding extends Pick<Trouble, "kind" | "nodes" | "problem"> {
  advice: string;
  /** True if the plan's scenario has the advice applied, and so was simulated with it. */
  isApplied: boolean;
}

/** A draft, and the troubles that led to it. */
export interface Case {
  draft: Draft;
  troubles: readonly Trouble[];
  /** False if fewer added nodes were not ruled out. */
  isFewest: boolean;
}

export function spacedTime(timeUs: number): string {
  return timeSetting(timeUs)
    .replace(/^1d$/, "1 day")
    .replace(/(\d)d$/, "$1 days")
    .replace(/(\d)([a-z])/, "$1 $2");
}

export function capacityInWords({ scenario: { battery } }: Draft): string {
  const { capacity } = battery;
  return typeof capacity === "number" ? `${formatCount(capacity)} J` : `${formatCount(capacity.coulombs / 3.6)} mAh`;
}

const REMEDIES: Record<RemedyKey, (draft: Draft) => string> = {
  "data.interval": ({ scenario }) => `Take a reading every ${spacedTime(scenario.data.interval)}.`,
  "data.window": ({ changes }) => `Set data.window to ${changes["data.window"]}.`,
  "battery.capacity": (draft) => `Give each node a battery of ${capacityInWords(draft)}.`,
  target: ({ scenario }) => `Aim for ${formatPercent(scenario.target)}, or visit more often.`,
};

/** One for each kind, which keeps the first words and all the nodes and remedies. */
export function findingsOf({ draft, troubles }: Case): Finding[] {
  return [...new Set(troubles.map(({ kind }) => kind))].map((kind) => {
    const all = troubles.filter((trouble) => trouble.kind === kind);
    const gathered = <Item>(items: (trouble: Trouble) => Item[] | undefined): Item[] => [
      ...new Set(all.flatMap((trouble) => items(trouble) ?? [])),
    ];
    const added = gathered(({ addedNodes }) => addedNodes);
    const remedies = [
      ...gathered(({ keys }) => keys).map((key) => REMEDIES[key](draft)),
      ...(added.length > 0 ? [`Add ${counted(added.length, "node")}: ${quoteSome(added)}.`] : []),
    ];
    const unsolved = all.findLast(({ hint }) => hint);
    return {
      kind,
      nodes: gathered(({ nodes }) => nodes),
      problem: (unsolved ?? all[0]).problem,
      advice: [...remedies, ...(unsolved ? [unsolved.hint] : [])].join(" "),
      isApplied: remedies.length > 0,
    };
  });
}
