// Whether any placement meets the target at one moment, whatever it costs.

import {
  GAIN_TOLERANCE,
  gainInZone,
  gainNeeded,
  gainOf,
  hasEnoughInReach,
  needySources,
  nodesAround,
  type Problem,
  shortfall,
  summedGainByZone,
} from "./problem.js";
import { solveChoices } from "./program.js";

export interface Limit {
  /** "reach": a copy on every node in reach would not be enough. "storage": there is no room for all the copies. */
  cause: "reach" | "storage";
  /** The sources that cannot be served, or not all at once. */
  nodes: number[];
}

/** Groups of up to this many nodes are solved exactly. */
const MAX_EXACT_NODES = 25;
const MAX_SEARCH_NODES = 200;

/**
 * The LP relaxation, in closed form. With no hop limit all that counts is how much gain there is to
 * share: each node offers its own once for every slot, and the sources can do no better than to
 * take equal parts of each zone's.
 */
export function hasRoomForAll(problem: Problem, group: readonly number[], needy: readonly number[]): boolean {
  const owned = summedGainByZone(problem, needy);
  let share = 0;
  for (const [zone, gain] of summedGainByZone(problem, group)) {
    const offered = problem.slots * gain + (owned.get(zone) ?? 0);
    share += gainInZone(problem.zones, zone, Math.min(gain, offered / needy.length));
  }
  return share >= gainNeeded(problem) - GAIN_TOLERANCE;
}

/** Most hours have so much room that it is enough for each source to take the first holders it meets. */
function fitsFirstCome(problem: Problem, group: number[], needy: number[], hopLimit: number): boolean {
  const free = new Map(group.map((node) => [node, problem.failure[node] < 1 ? problem.slots : 0]));
  return needy.every((source) => {
    const copies = [source];
    for (const { node } of nodesAround(problem, source, hopLimit)) {
      const slots = free.get(node);
      if (!slots) continue;
      free.set(node, slots - 1);
      copies.push(node);
      if (shortfall(problem, copies) === 0) return true;
    }
    return false;
  });
}

/** Judges one hour after another, and tries the last placement that it found before it looks for a new one. */
export class Feasibility {
  /** True while a placement has been found for every hour that passed. */
  isExact = true;
  /** A search that gives up is slow, and the hours after it are seldom easier. */
  private hasGivenUp = false;
  private readonly found = new Map<number, number[]>();

  constructor(private readonly hopLimit: number) {}

  /** `groups` are the parts into which the network falls. Returns null unless it proves that no placement exists. */
  async limit(problem: Problem, groups: readonly number[][]): Promise<Limit | null> {
    const isNeedy = new Set(needySources(problem));
    const parts = groups
      .map((group) => ({ group, needy: group.filter((node) => isNeedy.has(node)) }))
      .filter(({ needy }) => needy.length > 0);

    const stranded = parts.flatMap(({ group, needy }) => {
      if (shortfall(problem, group) > 0) return needy;
      return this.hopLimit < Infinity
        ? needy.filter((source) => !hasEnoughInReach(problem, source, this.hopLimit))
        : [];
    });
    if (stranded.length > 0) return { cause: "reach", nodes: stranded };
    const crowded = parts.filter(({ group, needy }) => !hasRoomForAll(problem, group, needy));
    if (crowded.length > 0) return { cause: "storage", nodes: crowded.flatMap(({ needy }) => needy) };

    let isDecided = true;
    for (const { group, needy } of parts) {
      // Only a small group could still end the lifetime, and only an exact answer needs a placement for a large one.
      const isSmall = group.length <= MAX_EXACT_NODES && !this.hasGivenUp;
      if ((isSmall || this.isExact) && fitsFirstCome(problem, group, needy, this.hopLimit)) continue;
      const isPossible = isSmall ? await this.search(problem, group, needy) : undefined;
      if (isPossible === false) return { cause: "storage", nodes: needy };
      isDecided &&= isPossible === true;
    }
    this.isExact &&= isDecided;
    return null;
  }

  /** Undefined if the search gave up. */
  private async search(problem: Problem, group: number[], needy: number[]): Promise<boolean | undefined> {
    const stillHolds = (source: number): boolean => {
      const holders = (this.found.get(source) ?? []).filter((node) => group.includes(node));
      return shortfall(problem, [source, ...holders]) === 0;
    };
    if (needy.every(stillHolds)) return true;
    // A reward for gain fills the slots, so that the placement is likely to do for later hours too.
    const choices = needy.map((source) => ({
      source,
      candidates: [...nodesAround(problem, source, this.hopLimit)]
        .filter(({ node }) => group.includes(node))
        .map(({ node }) => ({ node, cost: -gainOf(problem.failure[node]) })),
    }));
    const highs = { mip_max_nodes: MAX_SEARCH_NODES, mip_max_improving_sols: 1 };
    const { status, holders } = await solveChoices(problem, choices, { highs });
    if (status === "infeasible") return false;
    if (!holders) {
      this.hasGivenUp = true;
      return undefined;
    }
    for (const node of group) this.found.delete(node);
    for (const [index, source] of needy.entries()) this.found.set(source, holders[index]);
    return true;
  }
}
