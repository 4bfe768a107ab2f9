import fc from "fast-check";
import { expect, test } from "vitest";
import { cutsIn } from "../../../sim/plan/flaws.js";
import { flawsOf } from "../../../sim/plan/layout.js";
import { groupsOf } from "../../../sim/run/connectivity.js";

function graphOf(nodes, pairs) {
  return Array.from({ length: nodes }, (_, node) => [
    ...new Set(pairs.flatMap(([a, b]) => (a === b ? [] : a === node ? [b] : b === node ? [a] : []))),
  ]);
}

const without = (graph, dead) => graph.map((links, node) => (node === dead ? [] : links.filter((to) => to !== dead)));

test("a node cuts off as many groups as its death adds parts, and each is one of those parts", () => {
  const node = fc.nat(8);
  fc.assert(
    fc.property(fc.array(fc.tuple(node, node), { maxLength: 14 }), (pairs) => {
      const graph = graphOf(9, pairs);
      const cuts = cutsIn(graph);
      for (const dead of graph.keys()) {
        const parts = groupsOf(without(graph, dead)).map((part) => part.toSorted().join());
        const own = cuts.filter((cut) => cut.node === dead);
        expect(own).toHaveLength(Math.max(0, parts.length - 1 - groupsOf(graph).length));
        for (const { cutOff } of own) expect(parts).toContain(cutOff.toSorted().join());
      }
    }),
  );
});

test("a ring of 50,000 nodes does not overflow the stack", () => {
  const ring = Array.from({ length: 50_000 }, (_, node) => [(node + 1) % 50_000, (node + 49_999) % 50_000]);
  expect(cutsIn(ring)).toEqual([]);
});

const pairsOf = (text) => text.split(" ").map((pair) => [...pair].map(Number));

test("a lonely node's only neighbour is no bridge, and a node between two groups is", () => {
  expect(flawsOf(graphOf(4, pairsOf("01 12 20 23")), 2)).toEqual({ lonely: [3], bridges: [] });
  expect(flawsOf(graphOf(5, pairsOf("01 12 20 23 34 42")), 2)).toEqual({ lonely: [], bridges: [2] });
  expect(flawsOf(graphOf(5, pairsOf("01 12 20 23 34 42")), 0)).toEqual({ lonely: [], bridges: [] });
});
