// What a simulation found, in words.

import { formatCount, formatHours, formatPercent, formatShare } from "../../common/format.js";
import { counted } from "../../common/input/remarks.js";
import type { RunBasics } from "../run/basics.js";
import { deadCount, type NodeBasics } from "../run/outcomes.js";
import { hasReplicas, type Measurements } from "../run/run.js";

export function policyInWords({ policy }: RunBasics): string {
  return policy === "off" ? "plain loggers (off)" : policy;
}

function against(others: readonly Measurements[], figure: (run: Measurements) => string): string {
  const figures = others.map((run) => `${figure(run)} with ${policyInWords(run)}`);
  return others.length > 0 ? `, against ${new Intl.ListFormat("en-GB").format(figures)}` : "";
}

export function lowest<Node extends NodeBasics>(
  nodes: readonly Node[],
  value: (node: Node) => number | null,
): Node | undefined {
  const known = nodes.filter((node) => value(node) !== null);
  return known.length > 0 ? known.reduce((a, b) => (Number(value(b)) < Number(value(a)) ? b : a)) : undefined;
}

function readingsSentence([first, ...others]: readonly Measurements[]): string {
  const { recoverable, taken, lost, expired } = first.readings;
  const rivals = against(others, ({ readings }) => formatCount(readings.lost));
  const overflow = expired > 0 ? ` Another ${formatCount(expired)} expired before anyone came for them.` : "";
  return `With ${policyInWords(first)}, ${formatCount(recoverable)} of the ${formatCount(taken)} readings taken came back and ${formatCount(lost)} ${lost === 1 ? "was" : "were"} lost${rivals}.${overflow}`;
}

function batterySentence({ perNode }: RunBasics): string {
  const first = lowest(perNode, ({ flatAtHours }) => flatAtHours);
  if (first) {
    const flat = perNode.filter(({ flatAtHours }) => flatAtHours !== null).length;
    return `The first battery went flat after ${formatHours(Number(first.flatAtHours))}, and ${formatCount(flat)} of ${formatCount(perNode.length)} did in all.`;
  }
  if (deadCount(perNode) === perNode.length) return "Every node died before its battery went flat.";
  const days = lowest(perNode, ({ batteryDays }) => batteryDays)?.batteryDays;
  return `No battery went flat${typeof days === "number" ? `, and the first would after ${formatHours(24 * days)}` : ""}.`;
}

function targetSentence([first, ...others]: readonly Measurements[]): string {
  if (first.shareAtTarget === null)
    return first.hourly.length === 0
      ? "Availability is measured hourly, and this run was shorter than an hour."
      : "No source lived to the end of the first hour.";
  const share = ({ shareAtTarget }: Measurements): string => formatShare(shareAtTarget ?? 0);
  return `Live sources' data was ${formatPercent(first.target)} available in ${share(first)} of their hours with ${policyInWords(first)}${against(others, share)}.`;
}

function deathsOf(perNode: readonly NodeBasics[]): string {
  const dead = deadCount(perNode);
  const lastHours = perNode.reduce((latest, { diedAtHours }) => Math.max(latest, diedAtHours ?? 0), 0);
  return dead === perNode.length
    ? `Every node was dead after ${formatHours(lastHours)}`
    : `${formatCount(dead)} of ${counted(perNode.length, "node")} ${dead === 1 ? "was" : "were"} dead at the end`;
}

/** The other figures are of what was taken and who was alive, so deaths flatter them. */
function deathsSentence(runs: readonly Measurements[]): string {
  if (runs.every(({ perNode }) => deadCount(perNode) === 0)) return "";
  const [first, ...others] = runs;
  const { perNode, readings, shareAliveAtTarget } = first;
  const untaken = readings.planned - readings.taken;
  const gap =
    untaken > 0
      ? `, and ${formatCount(untaken)} of the ${formatCount(readings.planned)} planned readings ${untaken === 1 ? "was" : "were"} never taken`
      : "";
  const share = (run: Measurements): string => formatShare(run.shareAliveAtTarget ?? 0);
  const overall =
    shareAliveAtTarget === null
      ? ""
      : ` Sources were alive and at the target in ${share(first)} of all their hours${against(others, share)}.`;
  return `${deathsOf(perNode)} with ${policyInWords(first)}${gap}.${overall}`;
}

function protocolFindings(run: RunBasics): [answer: string, ...asides: string[]] {
  const { policy, framesSent, framesReceived, perNode } = run;
  const frames = `With ${policy}, the nodes sent ${formatCount(framesSent)} ${framesSent === 1 ? "frame" : "frames"} and received ${formatCount(framesReceived)}.`;
  return [`${frames} ${batterySentence(run)}`, ...(deadCount(perNode) > 0 ? [`${deathsOf(perNode)}.`] : [])];
}

/** Of the first policy, against the others. */
export function findings(runs: readonly RunBasics[]): [answer: string, ...asides: string[]] {
  if (!runs.every(hasReplicas)) return protocolFindings(runs[0]);
  const asides = [deathsSentence(runs), targetSentence(runs)].filter(Boolean);
  return [`${readingsSentence(runs)} ${batterySentence(runs[0])}`, ...asides];
}
