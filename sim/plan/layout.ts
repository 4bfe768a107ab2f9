// Who can reach whom in a draft, and the nodes that it lacks.

import { nodesInRange } from "../radio/links.js";
import type { Position } from "../radio/topology.js";
import { groupsOf, partners } from "../run/connectivity.js";
import { Site } from "../run/site.js";
import type { Draft } from "./draft.js";
import { cutsIn, type Graph, lonelyIn } from "./flaws.js";
import { reachOf } from "./reach.js";
import { candidatesAround, fewestPlaces, type Siting } from "./siting.js";

/** Undefined where the links were measured, since nothing is then known of a node that is not there. */
function placesIn({ scenario: { inputs } }: Draft): readonly Position[] | undefined {
  return inputs.links ? undefined : inputs.positions?.nodes;
}

/** The links that are likely to work. */
export function graphOf(draft: Draft): Graph {
  const places = placesIn(draft);
  return places ? nodesInRange(places, reachOf(draft.scenario).likelyMetres) : partners(new Site(draft.scenario).links);
}

export function partsOf(draft: Draft): number[][] {
  return groupsOf(graphOf(draft));
}

/** A network that needs no replicas has no flaws. */
export function flawsOf(graph: Graph, holders: number): { lonely: number[]; bridges: number[] } {
  const lonely = lonelyIn(graph, () => holders);
  const isBridge = (node: number): boolean => {
    const others = graph.map((links, each) => (each === node ? [] : links.filter((other) => other !== node)));
    const sides = groupsOf(others).filter((side) => side.some((each) => graph[node].includes(each)));
    // A lonely node's only neighbour is that node's trouble, and no more.
    return sides.filter((side) => side.some((each) => !lonely.includes(each))).length > 1 || lonely.length === 0;
  };
  const cutting = holders > 0 ? new Set(cutsIn(graph).map(({ node }) => node)) : [];
  return { lonely, bridges: [...cutting].filter(isBridge).sort((a, b) => a - b) };
}

/** The mean, over the nodes, of the chance that too few of a node's links turn out to work. */
export function exposureOf(draft: Draft): number {
  const places = placesIn(draft);
  if (!places) return 0;
  const { likelyMetres, chanceAt } = reachOf(draft.scenario);
  const chances = nodesInRange(places, 2 * likelyMetres).map((others, node) => {
    // For each count that is too few, its chance.
    let counts = Array.from({ length: draft.holders }, (_, count) => Number(count === 0));
    for (const other of others) {
      const works = chanceAt(Math.hypot(places[node].x - places[other].x, places[node].y - places[other].y));
      counts = counts.map((chance, count, all) => chance * (1 - works) + (all[count - 1] ?? 0) * works);
    }
    return counts.reduce((sum, chance) => sum + chance, 0);
  });
  return chances.reduce((sum, chance) => sum + chance) / chances.length;
}

/** The places to add so that the draft has no flaw, and each of the `needy` nodes gains a neighbour. */
export function sitingFor(draft: Draft, needy: readonly number[] = []): Siting | undefined {
  const [nodes, graph] = [placesIn(draft), graphOf(draft)];
  const { lonely, bridges } = flawsOf(graph, draft.holders);
  if (lonely.length + bridges.length + needy.length === 0) return { places: [], isFewest: true };
  const reach = reachOf(draft.scenario);
  const needOf = (node: number): number => Math.max(draft.holders, needy.includes(node) ? graph[node].length + 1 : 0);
  return nodes && fewestPlaces({ nodes, candidates: candidatesAround(nodes, reach), reach, needOf });
}
