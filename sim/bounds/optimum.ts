// The cheapest placements: the paper's local optimum (equations 8 and 9) and global optimum (4 and 7).

import { groupsOf } from "../run/connectivity.js";
import { type CostProblem, costOf, extraCost, locate, type Outcome, placeInTurn } from "./costs.js";
import { Feasibility } from "./feasibility.js";
import { freeSlots, gainOf, needySources, nodesAround, type Reached, shortfall } from "./problem.js";
import { type Choice, solveChoices } from "./program.js";

/** "exact" is the true optimum. "lp-bound" comes from a relaxation: the truth is no better, and may be worse. */
export type Method = "exact" | "lp-bound";

export interface Optimum {
  /** Null if no placement meets the target, which is always exact. */
  cost: number | null;
  method: Method;
}

const IMPOSSIBLE: Optimum = { cost: null, method: "exact" };
/** How many of its nearest nodes a source is offered at first, and when all are solved together. */
const FIRST_OFFER = 12;
const JOINT_OFFER = 40;
/** Sizes, and not seconds, decide what is tried, so that every machine gives the same answer. */
const MAX_BINARY_VARIABLES = 1000;
const MAX_LP_VARIABLES = 60_000;
const MAX_SEARCH_NODES = 200;

function priced(problem: CostProblem, source: number, nodes: readonly Reached[]): Choice["candidates"] {
  return nodes.map((reached) => ({ node: reached.node, cost: extraCost(problem, source, reached) }));
}

/** Offers the present holders and at least `count` others, up to a whole number of hops. */
function offerNearest(problem: CostProblem, source: number, nearestFirst: Iterable<Reached>, count: number): Choice {
  const held = problem.held[source];
  const offered: Reached[] = [];
  let beyond: Choice["beyond"];
  for (const reached of nearestFirst) {
    if (held.includes(reached.node)) continue;
    if (offered.length >= count && reached.hops > offered[offered.length - 1].hops) {
      const leastFailure = problem.failure.reduce((a, b) => Math.min(a, b));
      beyond = { gain: gainOf(leastFailure), cost: extraCost(problem, source, reached) };
      break;
    }
    offered.push(reached);
  }
  return { source, candidates: priced(problem, source, [...locate(problem, source, held), ...offered]), beyond };
}

/** Widens the offer until nothing left out could be better. Null if the target is out of reach. */
async function cheapestFor(
  problem: CostProblem,
  source: number,
  nearestFirst: () => Iterable<Reached>,
): Promise<number[] | null> {
  // Keeping a replica costs no more than releasing it.
  const held = problem.held[source];
  if (shortfall(problem, [source, ...held]) === 0) return [...held];
  for (let count = FIRST_OFFER; ; count *= 2) {
    const { status, holders } = await solveChoices(problem, [offerNearest(problem, source, nearestFirst(), count)]);
    if (status === "infeasible") return null;
    if (holders) return holders[0];
  }
}

/** Always exact, for sources taking their turns in the order of the nodes. */
export function localOptimum(problem: CostProblem, hopLimit: number): Promise<Outcome> {
  return placeInTurn(
    problem,
    hopLimit,
    async (_, source, candidates) => (await cheapestFor(problem, source, () => candidates)) ?? [],
  );
}

/** A lower bound from all sources at once, and whether a placement reaches it. Infinite if there is none. */
async function solveJointly(problem: CostProblem): Promise<{ bound: number; isReached: boolean }> {
  const choices = needySources(problem).map((source) =>
    offerNearest(problem, source, nodesAround(problem, source), JOINT_OFFER),
  );
  const variables = choices.reduce((sum, { candidates }) => sum + candidates.length, 0);
  if (variables > MAX_LP_VARIABLES) return { bound: 0, isReached: false };
  const { status, bound, holders } = await solveChoices(problem, choices, {
    relax: variables > MAX_BINARY_VARIABLES,
    highs: { mip_max_nodes: MAX_SEARCH_NODES },
  });
  if (status === "infeasible") return { bound: Infinity, isReached: false };
  const releasingAll = costOf(problem, nowhere(problem));
  return { bound: releasingAll + (bound ?? 0), isReached: status === "optimal" && holders !== null };
}

export function nowhere({ failure }: Pick<CostProblem, "failure">): number[][] {
  return failure.map(() => []);
}

/** With no hop limit. `knownCost` is that of any placement that meets the target, and may prove a bound exact. */
export async function globalOptimum(problem: CostProblem, knownCost: number | null = null): Promise<Optimum> {
  if (knownCost === null && (await new Feasibility(Infinity).limit(problem, groupsOf(problem.neighbours)))) {
    return IMPOSSIBLE;
  }
  // Only storage ties the sources together. If each one's own best fits, that is the optimum, at any size.
  const apart = nowhere(problem);
  for (const source of problem.sources) {
    const holders = await cheapestFor(problem, source, () => nodesAround(problem, source));
    if (!holders) return IMPOSSIBLE;
    apart[source] = holders;
  }
  const costApart = costOf(problem, apart);
  if (costApart === knownCost || freeSlots(problem, apart).every((free) => free >= 0)) {
    return { cost: costApart, method: "exact" };
  }
  const { bound, isReached } = await solveJointly(problem);
  if (bound === Infinity) return IMPOSSIBLE;
  // Costs are whole numbers.
  const cost = Math.max(costApart, Math.ceil(bound - 0.001));
  return { cost, method: isReached || cost === knownCost ? "exact" : "lp-bound" };
}
