// POST, partitioning into optimal subtrees (section 4.1 of the paper): which fragment a host should give away.

import { NO_PARENT } from "../model/hierarchy.js";

/** A host's objects as a forest, in which a parent comes before its children. Edges carry queries per second. */
export interface WorkloadGraph {
  /** `NO_PARENT` if the parent is on another host. */
  parents: Int32Array;
  /** What each node adds to a fragment's cost. */
  weights: Float64Array;
  /** The edge from the local parent. */
  internal: Float64Array;
  /** The edges from users and other hosts. */
  external: Float64Array;
}

/** Fewest new subqueries, which suits a split, or most queries drawn away, which suits a replica. */
export type Objective = "least-internal-cut" | "most-external-cut";

/** Gives fragments that together cost at most `limit`. Each is a list of nodes, in rising order. */
export type Partitioner = (graph: WorkloadGraph, limit: number, objective: Objective) => number[][];

export interface Subtree {
  root: number;
  cost: number;
  internalCut: number;
  externalCut: number;
}

function subtreeSums(parents: Int32Array, values: Float64Array): Float64Array {
  const sums = values.slice();
  for (let node = parents.length - 1; node >= 0; node--) {
    if (parents[node] !== NO_PARENT) sums[parents[node]] += sums[node];
  }
  return sums;
}

/** The best subtree among those that cost more than half the limit, and no more than the limit. Linear time. */
export function post(graph: WorkloadGraph, limit: number, objective: Objective): Subtree | undefined {
  const costs = subtreeSums(graph.parents, graph.weights);
  const externalCuts = subtreeSums(graph.parents, graph.external);
  let [root, bestScore] = [NO_PARENT, Number.NEGATIVE_INFINITY];
  for (let node = 0; node < costs.length; node++) {
    if (costs[node] <= limit / 2 || costs[node] > limit) continue;
    const score = objective === "most-external-cut" ? externalCuts[node] : -graph.internal[node];
    if (score < bestScore || (score === bestScore && costs[node] <= costs[root])) continue;
    root = node;
    bestScore = score;
  }
  if (root === NO_PARENT) return undefined;
  return { root, cost: costs[root], internalCut: graph.internal[root], externalCut: externalCuts[root] };
}

/** Takes the costliest of the candidates first, and then any that still fit. */
export function fillUp(candidates: readonly number[], costs: Float64Array, limit: number): number[] {
  let room = limit;
  return candidates
    .toSorted((a, b) => costs[b] - costs[a])
    .filter((node) => {
      const fits = costs[node] > 0 && costs[node] <= room;
      if (fits) room -= costs[node];
      return fits;
    });
}

/** Under a node with many light children, no one subtree is large enough. Several stand in for it. */
function largestSubtrees({ parents, weights }: WorkloadGraph, limit: number): number[] {
  const costs = subtreeSums(parents, weights);
  const tops = [...parents.keys()].filter((node) => parents[node] === NO_PARENT || costs[parents[node]] > limit);
  return fillUp(tops, costs, limit);
}

function nodesUnder(parents: Int32Array, roots: readonly number[]): number[][] {
  const fragments = roots.map((root) => [root]);
  const fragmentOf = new Map(fragments.map((nodes) => [nodes[0], nodes]));
  for (const [node, parent] of parents.entries()) {
    const fragment = fragmentOf.get(parent);
    if (!fragment) continue;
    fragment.push(node);
    fragmentOf.set(node, fragment);
  }
  return fragments;
}

export const partitionByPost: Partitioner = (graph, limit, objective) => {
  const best = post(graph, limit, objective);
  return nodesUnder(graph.parents, best ? [best.root] : largestSubtrees(graph, limit));
};
