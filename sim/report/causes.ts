// Why a run fell short, in words.

import { formatCount, formatHours, formatPercent } from "../../common/format.js";
import { counted, quoteSome } from "../../common/input/remarks.js";
import type { RunBasics } from "../run/basics.js";
import type { NodeOutcome } from "../run/outcomes.js";
import { hasReplicas, type Measurements } from "../run/run.js";

/** A source that misses its target in more of its hours than this has a cause beyond a repair or two. */
export const TROUBLED_SHARE = 0.1;
/** So many neighbours can hardly make up a target, however sound they are. */
const FEW_NEIGHBOURS = 1;
/** A node spares a battery that would last less than about this many times the run. */
export const FEARED_LIFE = 1.5;
const MAX_LISTED_SPLITS = 3;
const UNREPLICATED = ["off", "none"];

function named(nodes: readonly NodeOutcome[]): string {
  return `${counted(nodes.length, "node")} (${quoteSome(nodes.map(({ id }) => id))})`;
}

/** Each node is given the first cause that fits it. */
function shortfalls({ perNode, hourly, maxChannelUse }: Measurements): string[] {
  const hoursOf = ({ diedAtHours }: NodeOutcome): number => diedAtHours ?? hourly.length;
  const causes: [fits: (node: NodeOutcome) => boolean, words: string][] = [
    [({ neighbours }) => neighbours === 0, "no other node is in reach"],
    [
      ({ batteryDays }) => 24 * (batteryDays ?? Number.POSITIVE_INFINITY) < FEARED_LIFE * hourly.length,
      "their batteries were flat or would barely last, so they held back. Send less, or give them more charge",
    ],
    [
      (node) => node.hoursShortOfAirtime > hoursOf(node) / 2,
      "the duty cycle held transfers back for most of the time. Send less, or at a lower spreading factor",
    ],
    [() => perNode.some(({ flatAtHours }) => flatAtHours !== null), "batteries were running out"],
    [({ neighbours }) => neighbours <= FEW_NEIGHBOURS, "only one other node is in reach"],
    [
      () => maxChannelUse > 0.5,
      `the channel was busy for up to ${formatPercent(Number(maxChannelUse.toFixed(2)))} of the time`,
    ],
    [
      (node) => node.bestEffortHours > node.hoursUnderTarget / 2,
      "too few of the nodes in reach had room and were safe enough",
    ],
    [() => true, "copies were too few, or lagged behind"],
  ];
  const troubled = perNode.filter((node) => node.hoursUnderTarget > TROUBLED_SHARE * hoursOf(node));
  const causeOf = troubled.map((node) => causes.findIndex(([fits]) => fits(node)));
  return causes.flatMap(([, words], cause) => {
    const nodes = troubled.filter((_, index) => causeOf[index] === cause);
    return nodes.length > 0 ? `${named(nodes)} often missed the target: ${words}.` : [];
  });
}

function bestEffort({ perNode }: Measurements): string[] {
  const ever = perNode.filter(({ bestEffortHours, isBestEffort }) => bestEffortHours > 0 || isBestEffort);
  if (ever.length === 0) return [];
  const longestHours = ever.reduce((most, { bestEffortHours }) => Math.max(most, bestEffortHours), 0);
  const atEnd = ever.filter(({ isBestEffort }) => isBestEffort).length;
  return [
    `Best effort: ${counted(ever.length, "node")} saw no way to meet the target, for up to ${formatCount(longestHours)} h, and ${atEnd} at the end.`,
  ];
}

function splitsOf({ splits }: RunBasics): string[] {
  const listed = splits
    .slice(0, MAX_LISTED_SPLITS)
    .map(
      ({ atHours, node, parts }) => `into ${parts} parts when ${quoteSome([node])} died after ${formatHours(atHours)}`,
    );
  const more = splits.length > listed.length ? `, and ${counted(splits.length - listed.length, "more time")}` : "";
  return listed.length > 0 ? [`Deaths split the network ${listed.join(", ")}${more}.`] : [];
}

/** Whole sentences, each under the policy that it is about. */
export function causesIn(runs: readonly RunBasics[]): { policy: string; sentences: string[] }[] {
  return runs
    .filter(({ policy }) => !UNREPLICATED.includes(policy))
    .map((run) => ({
      policy: run.policy,
      sentences: hasReplicas(run) ? [...shortfalls(run), ...splitsOf(run), ...bestEffort(run)] : splitsOf(run),
    }))
    .filter(({ sentences }) => sentences.length > 0);
}
