// Chooses the fewest candidate places whose nodes leave a network with no lonely node, and none that can split it.
//
// A greedy pass gives a first answer. An exact search then looks for a smaller one, for as long as its budget lasts.

import { nodesInRange } from "../radio/links.js";
import { distanceMetres, type Position } from "../radio/topology.js";
import { cutsIn, type Graph, lonelyIn } from "./flaws.js";
import type { Reach } from "./reach.js";

export interface SitingProblem {
  nodes: readonly Position[];
  candidates: readonly Position[];
  reach: Reach;
  /** The neighbours that a node needs. The candidates are numbered after the nodes. */
  needOf(node: number): number;
}

export interface Siting {
  places: Position[];
  /** False if the search gave up before it had ruled out every smaller number. */
  isFewest: boolean;
}

/** In nodes looked at, which unlike a time limit ends alike on every machine. It is about a second. */
const SEARCH_BUDGET = 3_000_000;

interface Verdict {
  /** The neighbours that are lacking, and the groups that can be cut off. 0 for a sound network. */
  faults: number;
  /** At least this many more nodes are needed. */
  atLeast: number;
  /** Every cure has one of these candidates. */
  helpers: number[];
}

class Search {
  spent = 0;
  private readonly places: Position[];
  /** A new node's link counts only where it is dependable, but any link can join two groups by one node. */
  private readonly graphs: [counted: Graph, possible: Graph];

  constructor(private readonly problem: SitingProblem) {
    const { nodes, candidates, reach } = problem;
    this.places = [...nodes, ...candidates];
    const possible = nodesInRange(this.places, reach.likelyMetres);
    const counts = (a: number, b: number): boolean =>
      Math.max(a, b) < nodes.length || this.metres(a, b) <= reach.dependableMetres;
    this.graphs = [possible.map((others, node) => others.filter((other) => counts(node, other))), possible];
  }

  judge(chosen: readonly number[]): Verdict {
    const { nodes, needOf } = this.problem;
    const members = [...nodes.keys(), ...chosen];
    const rows = new Map(members.map((node, row) => [node, row]));
    const [counted, possible] = this.graphs.map((graph) =>
      members.map((node) => graph[node].map((other) => rows.get(other) ?? -1).filter((row) => row >= 0)),
    );
    this.spent += members.length;
    const lacks = lonelyIn(counted, (row) => needOf(members[row])).map((row) => ({
      node: members[row],
      count: needOf(members[row]) - counted[row].length,
    }));
    const cuts = [counted, possible].flatMap((graph, kind) => cutsIn(graph).map((cut) => ({ ...cut, kind })));
    const beside = (group: number[], kind: number): number[] =>
      [...new Set(group.flatMap((node) => this.graphs[kind][node]))].filter((other) => !rows.has(other));
    const [cut] = cuts.sort((a, b) => a.cutOff.length - b.cutOff.length);
    const cutOff = cut?.cutOff.map((row) => members[row]) ?? [];
    return {
      faults: lacks.reduce((sum, { count }) => sum + count, cuts.length),
      atLeast: Math.max(this.leastFor(lacks), Number(cuts.length > 0)),
      // An added node's own lack comes first, so that one place is put right before the next.
      helpers: lacks.length > 0 ? beside([lacks[lacks.length - 1].node], 0) : beside(cutOff, cut?.kind),
    };
  }

  greedy(): number[] | undefined {
    let chosen: number[] = [];
    for (let verdict = this.judge(chosen); verdict.faults > 0; ) {
      const [best] = this.ranked(chosen, verdict.helpers);
      if (!best) return undefined;
      ({ chosen, verdict } = best);
    }
    for (const place of chosen.toReversed()) {
      const others: number[] = chosen.filter((other) => other !== place);
      if (this.judge(others).faults === 0) chosen = others;
    }
    return chosen;
  }

  /** A cure that adds at most `room` to those chosen, and none of the `tried`. */
  cureWithin(room: number, chosen: number[], verdict: Verdict, tried: readonly number[]): number[] | undefined {
    if (verdict.faults === 0) return chosen;
    if (verdict.atLeast > room || this.spent > SEARCH_BUDGET) return undefined;
    const excluded = [...tried];
    const untried = verdict.helpers.filter((place) => !tried.includes(place));
    for (const step of this.ranked(chosen, untried)) {
      const cure = this.cureWithin(room - 1, step.chosen, step.verdict, excluded);
      if (cure) return cure;
      excluded.push(step.place);
    }
    return undefined;
  }

  placeOf(node: number): Position {
    return this.places[node];
  }

  private metres(a: number, b: number): number {
    return distanceMetres(this.places[a], this.places[b]);
  }

  /** Of places that leave as many faults, the one with the strongest links comes first. */
  private ranked(earlier: number[], places: number[]): { place: number; chosen: number[]; verdict: Verdict }[] {
    const { nodes, reach } = this.problem;
    const strengthAt = (place: number): number =>
      this.graphs[1][place]
        .filter((other) => other < nodes.length || earlier.includes(other))
        .reduce((sum, other) => sum + reach.chanceAt(this.metres(place, other)), 0);
    return places
      .map((place) => ({ place, chosen: [...earlier, place], strength: strengthAt(place) }))
      .map((step) => ({ ...step, verdict: this.judge(step.chosen) }))
      .sort((a, b) => a.verdict.faults - b.verdict.faults || b.strength - a.strength);
  }

  /** Lonely nodes that are too far apart to share a new neighbour each need their own. */
  private leastFor(lacks: { node: number; count: number }[]): number {
    const apart: typeof lacks = [];
    for (const lack of lacks.sort((a, b) => b.count - a.count)) {
      if (apart.every(({ node }) => this.metres(node, lack.node) > 2 * this.problem.reach.dependableMetres))
        apart.push(lack);
    }
    return apart.reduce((sum, { count }) => sum + count, 0);
  }
}

/** Undefined if no cure is found among the candidates. */
export function fewestPlaces(problem: SitingProblem): Siting | undefined {
  const search = new Search(problem);
  let best = search.greedy();
  search.spent = 0;
  for (;;) {
    const room = (best?.length ?? problem.candidates.length + 1) - 1;
    const smaller = room >= 0 ? search.cureWithin(room, [], search.judge([]), []) : undefined;
    if (!smaller) break;
    best = smaller;
  }
  return best && { places: best.map((node) => search.placeOf(node)), isFewest: search.spent <= SEARCH_BUDGET };
}

/** In steps of the grid: a dependable link spans this many. */
const STEPS_IN_REACH = 3;

/** The points of a grid that are in dependable reach of a node, and not right beside one. Each is as high as its nearest. */
export function candidatesAround(nodes: readonly Position[], { dependableMetres }: Reach): Position[] {
  const stepMetres = dependableMetres / STEPS_IN_REACH;
  const steps = Array.from({ length: 2 * STEPS_IN_REACH + 1 }, (_, index) => index - STEPS_IN_REACH);
  const nearest = new Map<string, { place: Position; metres: number }>();
  for (const node of nodes) {
    for (const x of steps.map((step) => (Math.round(node.x / stepMetres) + step) * stepMetres)) {
      for (const y of steps.map((step) => (Math.round(node.y / stepMetres) + step) * stepMetres)) {
        const place = { x, y, z: node.z };
        const metres = distanceMetres(place, node);
        if (metres < (nearest.get(`${x},${y}`)?.metres ?? dependableMetres))
          nearest.set(`${x},${y}`, { place, metres });
      }
    }
  }
  return [...nearest.values()].filter(({ metres }) => metres > stepMetres / 2).map(({ place }) => place);
}
