import fc from "fast-check";
import { expect, test } from "vitest";
import { nodesInRange } from "../../../sim/radio/links.js";
import { gridPositions } from "../../../sim/radio/topology.js";
import { Site } from "../../../sim/run/site.js";
import { scenarioOf } from "../../support/scenario.js";

test("the paper's grid has 16 columns, and an inner node hears four others", () => {
  const { firstLink, receiver } = new Site(scenarioOf("paper")).links;
  expect([...receiver.subarray(firstLink[17], firstLink[18])]).toEqual([1, 16, 18, 33]);
  // 15 full rows and one of 10: 234 links across and 234 down, each both ways.
  expect(receiver.length).toBe(2 * (234 + 234));
});

test("cells find the same neighbours as comparing every pair", () => {
  const coordinate = fc.integer({ min: -50, max: 50 });
  fc.assert(
    fc.property(fc.array(fc.record({ x: coordinate, y: coordinate }), { maxLength: 60 }), fc.nat(40), (at, extra) => {
      const range = extra + 1;
      const isNear = (a, b) => a !== b && (at[a].x - at[b].x) ** 2 + (at[a].y - at[b].y) ** 2 <= range ** 2;
      expect(nodesInRange(at, range)).toEqual(at.map((_, a) => [...at.keys()].filter((b) => isNear(a, b))));
    }),
  );
});

test("a grid whose spacing equals the range keeps every link", () => {
  expect(nodesInRange(gridPositions(100, 10, 0.1), 0.1).flat()).toHaveLength(2 * 180);
});

test("random positions follow the seed, and leave the batteries as they were", () => {
  const site = (seed, kind) => new Site(scenarioOf({ seed, topology: { kind } }));
  expect(site(1, "random").positions).toEqual(site(1, "random").positions);
  expect(site(1, "random").positions).not.toEqual(site(2, "random").positions);
  expect(site(1, "random").chargesJoules).toEqual(site(1, "grid").chargesJoules);
});
