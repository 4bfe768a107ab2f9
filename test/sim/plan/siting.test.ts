import { expect, test } from "vitest";
import { Random } from "../../../common/random.js";
import { candidatesAround, fewestPlaces } from "../../../sim/plan/siting.js";
import { groupsOf } from "../../../sim/run/connectivity.js";

const REACH = { likelyMetres: 100, dependableMetres: 80, chanceAt: (metres) => 1 / (1 + (metres / 100) ** 4) };
const metres = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

/** The rule, written again with nothing of the search: it kills each node in turn, and counts the parts. */
function isSound(nodes, added, need) {
  const all = [...nodes, ...added];
  const graphAt = (addedMetres, dead) =>
    all.map((a, i) =>
      [...all.keys()].filter((j) => {
        const mostMetres = Math.max(i, j) < nodes.length ? REACH.likelyMetres : addedMetres;
        return i !== j && i !== dead && j !== dead && metres(a, all[j]) <= mostMetres;
      }),
    );
  if (graphAt(REACH.dependableMetres).some((links) => links.length < need)) return false;
  return [REACH.dependableMetres, REACH.likelyMetres].every((reach) =>
    [...all.keys()].every((dead) => groupsOf(graphAt(reach, dead)).length - 1 <= groupsOf(graphAt(reach)).length),
  );
}

function* subsets(items, size, from = 0) {
  if (size === 0) yield [];
  for (let index = from; size > 0 && index < items.length; index++)
    for (const rest of subsets(items, size - 1, index + 1)) yield [items[index], ...rest];
}

function bruteForce(nodes, candidates, need) {
  for (let size = 0; size <= candidates.length; size++)
    for (const added of subsets(candidates, size)) if (isSound(nodes, added, need)) return size;
  return undefined;
}

function scatter(random, count, side) {
  return Array.from({ length: count }, () => ({ x: random.between(0, side), y: random.between(0, side) }));
}

test("on small cases, the number of added nodes equals brute force over the candidates", () => {
  const counts = new Set();
  for (let seed = 1; seed <= 80; seed++) {
    const random = new Random(seed, "siting");
    const [nodes, candidates] = [scatter(random, 6, 220), scatter(random, 10, 220)];
    const need = 1 + (seed % 3);
    const siting = fewestPlaces({ nodes, candidates, reach: REACH, needOf: () => need });
    expect(siting?.places.length, `seed ${seed}`).toBe(bruteForce(nodes, candidates, need));
    if (siting) expect([siting.isFewest, isSound(nodes, siting.places, need)]).toEqual([true, true]);
    counts.add(siting?.places.length);
  }
  expect([...counts]).toEqual(expect.arrayContaining([undefined, 0, 1, 2, 3, 4]));
});

test("the same holds over the planner's own grid", { tags: "long" }, () => {
  const counts = [];
  for (let seed = 1; seed <= 20; seed++) {
    const nodes = scatter(new Random(seed, "grid"), 5, 170);
    const candidates = candidatesAround(nodes, REACH);
    const { places, isFewest } = fewestPlaces({ nodes, candidates, reach: REACH, needOf: () => 2 });
    expect([places.length, isFewest], `seed ${seed}`).toEqual([bruteForce(nodes, candidates, 2), true]);
    counts.push(places.length);
  }
  expect(Math.max(...counts)).toBeGreaterThanOrEqual(2);
});

test("a candidate is in dependable reach of a node, and not beside one, and has its nearest node's height", () => {
  const nodes = [
    { x: 3, y: 5, z: 10 },
    { x: 60, y: 5, z: 20 },
  ];
  const candidates = candidatesAround(nodes, REACH);
  expect(candidates.length).toBeGreaterThan(30);
  for (const place of candidates) {
    const [nearest] = nodes.toSorted((a, b) => metres(a, place) - metres(b, place));
    expect(metres(nearest, place)).toBeGreaterThan(13);
    expect(metres(nearest, place)).toBeLessThan(80);
    expect(place.z).toBe(nearest.z);
  }
});
