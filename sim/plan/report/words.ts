// A plan in sentences and rows, for the terminal and the page alike.

import { formatCount, formatHours, formatPercent, formatShare } from "../../../common/format.js";
import { counted, quoteSome } from "../../../common/input/remarks.js";
import type { TextTable } from "../../../common/page/blocks.js";
import { LEAST_SHARE_AT_TARGET } from "../cost.js";
import type { Guess, PlanResult } from "../plan.js";
import type { Spread } from "../seasons.js";

const formatDays = (days: number): string => formatHours(24 * days);

function batterySentence({ forecast: { firstFlatDays }, seasonDays }: PlanResult): string {
  if (!firstFlatDays) return "No battery runs down.";
  return `The first battery would go flat after about ${formatDays(firstFlatDays.mean)}, and has to last ${formatDays(seasonDays)} until the visit.`;
}

export function verdictOf(result: PlanResult): string {
  const { isReady, meetsTarget, findings, forecast, target } = result;
  const opening = isReady
    ? "It will work: expect"
    : meetsTarget
      ? `It needs ${findings.length === 1 ? "a change" : `${findings.length} changes`}, and will then work: expect`
      : `Nothing that was tried meets a target of ${formatPercent(target)}, and the nearest gets`;
  const [back, plain] = [forecast.readingsBack, forecast.readingsBackWithPlainLoggers].map(({ mean }) =>
    formatShare(mean),
  );
  return `${opening} ${back} of the readings back, against ${plain} with plain loggers. ${batterySentence(result)}`;
}

export function findingsTitle({ meetsTarget }: PlanResult): string {
  return meetsTarget ? "What to change" : "What to change, and what stands in the way";
}

export function addedTable({ addedNodes, isFewest }: PlanResult): TextTable[] {
  if (addedNodes.length === 0) return [];
  const headings = Object.keys(addedNodes[0]).map((name) => name[0].toUpperCase() + name.slice(1));
  const rows = addedNodes.map((node) => Object.values(node).map(String));
  const note = isFewest ? "No fewer of the places that were tried would do." : "Fewer might do.";
  return [{ title: "Nodes to add", rows: [["Node", ...headings.slice(1)], ...rows], note }];
}

export function forecastTable({ forecast, target }: PlanResult): TextTable {
  const row = (name: string, spread: Spread | null, format: (value: number) => string): string[][] =>
    spread ? [[name, format(spread.mean), `${format(spread.low)} to ${format(spread.high)}`]] : [];
  return {
    title: "What to expect",
    rows: [
      ["", "Mean", "One season"],
      ...row("Readings back", forecast.readingsBack, formatShare),
      ...row("With plain loggers", forecast.readingsBackWithPlainLoggers, formatShare),
      ...row("Hours at the target", forecast.shareAtTarget, formatShare),
      ...row("First flat battery, days", forecast.firstFlatDays, (days) => formatCount(Math.floor(days))),
    ],
    note:
      `From ${counted(forecast.seeds.length, "simulated season")} on seeds that the search did not use. About 19 seasons in 20 lie in the range given for one. ` +
      `A plan works if data is ${formatPercent(target)} available in ${formatPercent(LEAST_SHARE_AT_TARGET)} of the hours, and no battery goes flat. Currents are modelled.`,
  };
}

export function guessTable({ guesses }: PlanResult): TextTable {
  const row = (name: string, cellOf: (guess: Guess) => string): string[] => [name, ...guesses.map(cellOf)];
  return {
    title: "If the guesses are wrong",
    rows: [
      row("With", ({ words }) => words),
      row("Still works", ({ meetsTarget }) => (meetsTarget ? "yes" : "no")),
      row("Readings back", ({ readingsBack }) => formatShare(readingsBack)),
      row("Hours at the target", ({ shareAtTarget }) => formatShare(shareAtTarget)),
      row("First flat battery", ({ firstFlatDays }) => (firstFlatDays === null ? "never" : formatDays(firstFlatDays))),
    ],
    note:
      `From ${counted(guesses[0].seasons, "season")}. One source that often misses the target is enough for a "no". ` +
      "Walk the site with two boards before you trust the path loss.",
  };
}

export function settingsTable({ settings }: PlanResult): TextTable {
  const rows = settings.map(({ key, value, isUsers }) => [key, String(value), isUsers ? "you" : "the plan"]);
  return { title: "Settings", rows: [["Key", "Value", "Set by"], ...rows] };
}

export function visitSentences({ visit: { cable, radio } }: PlanResult): string[] {
  const missed = radio.absent.length > 0 ? `, and finds nothing of ${quoteSome(radio.absent)}` : "";
  const byRadio = `By radio from beside ${quoteSome(radio.from)}, one simulated visit takes ${formatHours(radio.hours)}${missed}.`;
  if (!cable) return [byRadio];
  const { mean, low, high } = cable.fewestStops;
  return [
    `By cable, the readings take ${formatCount(Math.ceil(cable.minutes))} min in all, besides the walk. ` +
      `The fewest nodes to plug into are about ${Math.round(mean)} (${Math.floor(low)} to ${Math.ceil(high)}); in one season they were ${quoteSome(cable.exampleStops)}. ` +
      "At each stop, pirrus collect lists what is still wanted.",
    byRadio,
  ];
}
