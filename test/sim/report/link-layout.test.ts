import fc from "fast-check";
import { expect, test } from "vitest";
import { diskLinks, packLinks } from "../../../sim/radio/links.js";
import { distanceMetres, gridPositions } from "../../../sim/radio/topology.js";
import { layoutFromLinks } from "../../../sim/report/link-layout.js";

test("the links of a shuffled grid give a grid back", () => {
  const truth = gridPositions(100, 10, 1).map((_, node, all) => all[(node * 37 + 45) % 100]);
  const links = diskLinks(truth, 1);
  const places = layoutFromLinks(links);
  for (const [node, place] of places.entries()) {
    for (const other of links.receiver.subarray(links.firstLink[node], links.firstLink[node + 1])) {
      expect(distanceMetres(place, places[other])).toBe(1);
    }
  }
});

test("every node gets a place of its own, whatever the links", () => {
  const link = fc.record({ receiver: fc.nat(), delivery: fc.constantFrom(0, 0.5, 1) });
  fc.assert(
    fc.property(fc.array(fc.array(link, { maxLength: 6 }), { minLength: 1, maxLength: 30 }), (all) => {
      const links = packLinks(all.map((own) => own.map((each) => ({ ...each, receiver: each.receiver % all.length }))));
      expect(new Set(Array.from(layoutFromLinks(links), ({ x, y }) => `${x},${y}`)).size).toBe(all.length);
    }),
  );
});
