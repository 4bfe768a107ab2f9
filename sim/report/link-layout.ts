// Places for nodes that have links but no positions: a grid, on which well-linked nodes tend to be near.

import type { Links } from "../radio/links.js";
import { gridColumns, type Position } from "../radio/topology.js";

/** With all its links, a dense network would have every node one hop from every other. */
const STRONGEST_LINKS = 4;

function strongestNeighbours({ firstLink, receiver, delivery }: Links): number[][] {
  const neighbours = Array.from({ length: firstLink.length - 1 }, (): number[] => []);
  for (const node of neighbours.keys()) {
    const own = Array.from({ length: firstLink[node + 1] - firstLink[node] }, (_, index) => firstLink[node] + index);
    const strongest = own.filter((link) => delivery[link] > 0).sort((a, b) => delivery[b] - delivery[a]);
    for (const link of strongest.slice(0, STRONGEST_LINKS)) {
      neighbours[node].push(receiver[link]);
      neighbours[receiver[link]].push(node);
    }
  }
  return neighbours;
}

function hopsFrom(start: number, neighbours: readonly number[][]): Map<number, number> {
  const hops = new Map([[start, 0]]);
  for (const [node, count] of hops) for (const next of neighbours[node]) if (!hops.has(next)) hops.set(next, count + 1);
  return hops;
}

interface Sketch {
  node: number;
  /** The lowest node that it is connected to. */
  island: number;
  across: number;
  along: number;
}

/** Takes two far-apart pairs of nodes as the island's diagonals, and places the rest by their hops to those four. */
function sketchIsland(island: number, neighbours: readonly number[][]): Sketch[] {
  const members = [...hopsFrom(island, neighbours).keys()];
  const distanceToBest = (score: (node: number) => number): ((node: number) => number) => {
    const hops = hopsFrom(
      members.reduce((best, node) => (score(node) > score(best) ? node : best)),
      neighbours,
    );
    return (node) => hops.get(node) ?? 0;
  };
  const a = distanceToBest(distanceToBest(() => 0));
  const b = distanceToBest(a);
  const c = distanceToBest(distanceToBest((node) => Math.min(a(node), b(node))));
  const d = distanceToBest(c);
  return members.map((node) => {
    const [first, second] = [a(node) - b(node), c(node) - d(node)];
    return { node, island, across: first + second, along: first - second };
  });
}

export function layoutFromLinks(links: Links): Position[] {
  const neighbours = strongestNeighbours(links);
  const sketches = new Map<number, Sketch>();
  for (const node of neighbours.keys()) {
    if (!sketches.has(node)) for (const sketch of sketchIsland(node, neighbours)) sketches.set(sketch.node, sketch);
  }
  const inOrder = [...sketches.values()].sort((a, b) => a.island - b.island || a.across - b.across);
  const rows = Math.ceil(inOrder.length / gridColumns(inOrder.length));
  const positions = new Array<Position>(inOrder.length);
  for (let x = 0; x * rows < inOrder.length; x++) {
    const column = inOrder.slice(x * rows, (x + 1) * rows).sort((a, b) => a.island - b.island || a.along - b.along);
    for (const [y, { node }] of column.entries()) positions[node] = { x, y };
  }
  return positions;
}
