// What a placement costs, in the paper's units: one update sent over one hop.

import { freeSlots, nodesAround, type Placement, type Problem, type Reached, shortfall } from "./problem.js";

export interface CostProblem extends Problem {
  /** The replicas that exist already. Equation 7 with none is equation 4. */
  held: Placement;
  /** The paper's k_a: the updates in a window. */
  createCost: number;
}

/** The paper's k_m and k_d, for each hop: one update, and one message to release a replica. */
const KEEP_COST = 1;
const RELEASE_COST = 1;

/** What having a copy there costs over not having one. */
export function extraCost({ held, createCost }: CostProblem, source: number, { node, hops }: Reached): number {
  return hops * (held[source].includes(node) ? KEEP_COST - RELEASE_COST : createCost);
}

/** Those of the nodes that the source can reach, with their distances. */
export function locate(problem: Problem, source: number, nodes: readonly number[]): Reached[] {
  const found: Reached[] = [];
  for (const reached of nodesAround(problem, source)) {
    if (found.length === nodes.length) break;
    if (nodes.includes(reached.node)) found.push(reached);
  }
  return found;
}

export function costOf(problem: CostProblem, placement: Placement): number {
  let cost = 0;
  for (const source of problem.sources) {
    for (const { hops } of locate(problem, source, problem.held[source])) cost += RELEASE_COST * hops;
    for (const holder of locate(problem, source, placement[source])) cost += extraCost(problem, source, holder);
  }
  return cost;
}

/** Chooses one source's holders. The candidates are its present holders and then those with room, nearest first. */
export type Chooser = (problem: CostProblem, source: number, candidates: Reached[]) => Promise<number[]> | number[];

export interface Outcome {
  placement: Placement;
  /** Null if some source is short. */
  cost: number | null;
  /** The sources that are left under the target. */
  short: number[];
}

/** Equation 9: each source in turn chooses within the hop limit, from the room that the others have left. */
export async function placeInTurn(problem: CostProblem, hopLimit: number, choose: Chooser): Promise<Outcome> {
  const placement = [...problem.held];
  const free = freeSlots(problem, placement);
  for (const source of problem.sources) {
    const held = problem.held[source];
    const withRoom = [...nodesAround(problem, source, hopLimit)]
      .filter(({ node }) => free[node] > 0 && !held.includes(node))
      .sort((a, b) => a.hops - b.hops || problem.failure[a.node] - problem.failure[b.node]);
    placement[source] = await choose(problem, source, [...locate(problem, source, held), ...withRoom]);
    for (const node of held) free[node]++;
    for (const node of placement[source]) free[node]--;
  }
  const short = problem.sources.filter((source) => shortfall(problem, [source, ...placement[source]]) > 0);
  return { placement, cost: short.length > 0 ? null : costOf(problem, placement), short };
}
