// The placement problem of the paper's section III, for one network at one moment.

import { NO_ZONE } from "#layout";
import { chanceAllDie, type Zones } from "../failure/zones.js";

/** For each node, the others that hold its window. */
export type Placement = readonly (readonly number[])[];

export interface Problem {
  /** Each node's chance of failure, which is 1 if it is dead. */
  failure: readonly number[];
  /** The nodes whose windows must meet the target. */
  sources: readonly number[];
  /** For each node, those one hop away. */
  neighbours: readonly (readonly number[])[];
  zones: Zones;
  target: number;
  /** How many replicas a node has room for. */
  slots: number;
}

/** A gain is -ln p, so that the paper's product becomes a sum (equation 6). Gains this close count as equal. */
export const GAIN_TOLERANCE = 1e-6;
/** Stands in for a chance of zero, whose gain is infinite. */
const LEAST_FAILURE = 1e-15;

export function gainOf(failure: number): number {
  return -Math.log(Math.max(failure, LEAST_FAILURE));
}

export function gainNeeded({ target }: Problem): number {
  return gainOf(1 - target);
}

/** What these copies lack together; 0 if they meet the target. */
export function shortfall(problem: Problem, copies: readonly number[]): number {
  const lack = gainNeeded(problem) - gainOf(chanceAllDie(copies, problem.failure, problem.zones));
  return lack > GAIN_TOLERANCE ? lack : 0;
}

export function needySources(problem: Problem): number[] {
  return problem.sources.filter((source) => shortfall(problem, [source]) > 0);
}

/** What copies in one zone are worth, given the sum of their gains. It is concave: a zone can die whole. */
export function gainInZone({ risk }: Zones, zone: number, summedGain: number): number {
  return zone === NO_ZONE || risk === 0 ? summedGain : -Math.log(risk + (1 - risk) * Math.exp(-summedGain));
}

export function summedGainByZone({ failure, zones }: Problem, nodes: Iterable<number>): Map<number, number> {
  const sums = new Map<number, number>();
  for (const node of nodes) sums.set(zones.zoneOf[node], (sums.get(zones.zoneOf[node]) ?? 0) + gainOf(failure[node]));
  return sums;
}

export interface Reached {
  node: number;
  hops: number;
}

/** The other nodes that a source can reach, nearest first. */
export function* nodesAround({ neighbours }: Problem, source: number, hopLimit = Infinity): Generator<Reached> {
  const hopsTo = new Map([[source, 0]]);
  for (const [relay, hops] of hopsTo) {
    if (hops === hopLimit) return;
    for (const node of neighbours[relay]) {
      if (hopsTo.has(node)) continue;
      hopsTo.set(node, hops + 1);
      yield { node, hops: hops + 1 };
    }
  }
}

/** True if a copy on every node within the limit would meet the target. */
export function hasEnoughInReach(problem: Problem, source: number, hopLimit = Infinity): boolean {
  const copies = [source];
  for (const { node } of nodesAround(problem, source, hopLimit)) {
    copies.push(node);
    // At each doubling only, which keeps a long search linear.
    if ((copies.length & (copies.length - 1)) === 0 && shortfall(problem, copies) === 0) return true;
  }
  return shortfall(problem, copies) === 0;
}

export function freeSlots({ failure, slots }: Problem, placement: Placement): number[] {
  const free = failure.map(() => slots);
  for (const holders of placement) for (const node of holders) free[node]--;
  return free;
}
