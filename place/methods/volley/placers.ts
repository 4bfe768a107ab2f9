// Volley and its baselines. All keep to pins, and make the same number of copies as far apart.

import { sortedBy } from "../../../common/sorting.js";
import { hashOf } from "../../draw.js";
import { learningSpan, type Problem } from "../../problem.js";
import { FOLLOWS, firstRowAt } from "../../workload/workload.js";
import { collapse } from "./collapse.js";
import { contract, initialPositions } from "./positions.js";
import type { Setting } from "./setting.js";
import { type Preferences, shelve } from "./shelves.js";

/** `movesRadians` is how far the mean item went in each iteration. */
export function volley(setting: Setting): { holders: number[][]; movesRadians: number[] } {
  const { problem, traffic } = setting;
  const { iterations, spring } = problem.study.volley;
  const sites = problem.network.sites.map(({ point }) => point);
  const positions = initialPositions(traffic, sites);
  const movesRadians = Array.from({ length: iterations }, () => contract(traffic, sites, positions, spring));
  return { holders: collapse(setting, positions), movesRadians };
}

/** For items that only other items talk to: the site whose requests most often lead to each. */
function commonCauses(problem: Problem, hasClient: (item: number) => boolean): Map<number, number> {
  const { workload } = problem;
  const { sources, targets, flags } = workload;
  const tallies = new Map<number, Map<number, number>>();
  const end = firstRowAt(workload, learningSpan(problem).endUs);
  for (let row = 0, site = -1; row < end; row++) {
    if (!(flags[row] & FOLLOWS)) site = sources[row];
    if (site < 0 || hasClient(targets[row])) continue;
    const tally = tallies.get(targets[row]) ?? new Map<number, number>();
    tallies.set(targets[row], tally.set(site, (tally.get(site) ?? 0) + 1));
  }
  return new Map([...tallies].map(([item, tally]) => [item, [...tally].reduce((a, b) => (b[1] > a[1] ? b : a))[0]]));
}

function fastestFrom({ problem: { network }, allowed }: Setting, client: number, item: number): number[] {
  return sortedBy(allowed[item], (site) => (site === client ? -1 : network.latencyMs(client, site)));
}

function nearCommonClient(setting: Setting): Preferences {
  const { starts, peers, totals } = setting.traffic;
  const clients = Array.from(totals, (_, item) =>
    peers.subarray(starts[item], starts[item + 1]).findLast((peer) => peer >= 0),
  );
  const causes = commonCauses(setting.problem, (item) => clients[item] !== undefined);
  return (item) => fastestFrom(setting, clients[item] ?? causes.get(item) ?? setting.current[item][0], item);
}

/** Rendezvous hashing, which spreads several copies and pinned items as evenly as single ones. */
function byHash({ problem: { workload, network }, allowed }: Setting): Preferences {
  return (item) => sortedBy(allowed[item], (site) => hashOf(`${network.sites[site].name} ${workload.items[item]}`));
}

/** The paper's phase 3, in which a full site passes on its least used items. Serving the most used first ends alike. */
function withinCapacity({ problem, traffic: { totals } }: Setting, preferences: Preferences): number[][] {
  const mostUsedFirst = [...totals.keys()].sort((a, b) => totals[b] - totals[a]);
  return shelve(problem, mostUsedFirst, preferences);
}

function capacityAside({ problem }: Setting, preferences: Preferences): number[][] {
  const { items } = problem.workload;
  return shelve({ ...problem, slots: problem.slots.map(() => items.length) }, [...items.keys()], preferences);
}

export const BASELINES: Record<string, (setting: Setting) => number[][]> = {
  commonIP: (setting) => capacityAside(setting, nearCommonClient(setting)),
  "commonIP-capped": (setting) => withinCapacity(setting, nearCommonClient(setting)),
  oneDC: (setting) => capacityAside(setting, (item) => fastestFrom(setting, setting.problem.origin, item)),
  hash: (setting) => capacityAside(setting, byHash(setting)),
};
