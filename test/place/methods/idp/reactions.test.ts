// Hosts do 100 operations a second here, so the watermarks are at 50 and 40.

import { describe, expect, test } from "vitest";
import { play, reads, tree, writes } from "./scenes.js";

const SCENE = { at: [0, 20, 60, 100, 200], idp: { operations: 100 }, holders: () => [0], seconds: 300 };
const THROUGHOUT = [0, 300];

describe("1: a spare copy that goes unread for 30 minutes is deleted", () => {
  const scene = { ...SCENE, items: ["a"], holders: () => [0, 2, 4], method: "idp-proximity", seconds: 3000 };
  const requests = [...reads(0, "a", 0.001, [0, 3000]), [600, 2, "a"], ...reads(4, "a", 0.001, [0, 3000])];

  test("and one that is read stays", () => {
    const { sitesOf, steps } = play({ ...scene, requests });
    expect(sitesOf("a")).toEqual([0, 4]);
    expect(steps.find(({ replicas }) => replicas === 2).minute).toBe(41);
    expect(play({ ...scene, requests, idp: { deletionGap: "1h" } }).sitesOf("a")).toEqual([0, 2, 4]);
  });

  test("but never under the minimum", () => {
    expect(play({ ...scene, requests: [[100, 4, "a"]], idp: { copies: 2 } }).sitesOf("a")).toEqual([2, 4]);
  });
});

describe("2: a host with too many reads", () => {
  const items = tree("a", 3);

  test("does nothing between the watermarks", () => {
    const run = play({ ...SCENE, items, requests: reads(3, "a", 12, THROUGHOUT) });
    expect([run.score.replicas, run.sitesOf("a")]).toEqual([4, [0]]);
  });

  test("replicates the subtree once, nearest the midpoint of its readers", () => {
    const requests = [...reads(1, "a", 8, THROUGHOUT), ...reads(3, "a", 8, THROUGHOUT)];
    // Site 4 holds the root, so it is a neighbour, but one that would save no subquery.
    const run = play({ ...SCENE, items, requests, holders: (path) => [path ? 0 : 4], method: "idp-random-selection" });
    expect(items.map(run.sitesOf)).toEqual(Array(4).fill([0, 2]));
    expect(run.steps.at(-1).peakLoad).toBeLessThan(0.4);
  });

  test("finds no relief in replicas if readers keep to the nearest", () => {
    const requests = reads(0, "a", 80, THROUGHOUT);
    const lastLoad = (method) => play({ ...SCENE, items: ["a"], requests, method }).steps.at(-1).peakLoad;
    expect(lastLoad("idp-proximity")).toBeCloseTo(0.8);
    expect(lastLoad("idp")).toBeLessThan(0.55);
  });
});

test("3: a host that is nearly full splits off a subtree", () => {
  const items = [...tree("a", 7), ...tree("b", 1)];
  const run = play({ ...SCENE, items, capacity: 10, requests: writes(3, "b/0", 1, THROUGHOUT) });
  expect(items.map(run.sitesOf).join("")).toBe("0000000033");
});

describe("4: a host with too many writes splits off a subtree", () => {
  const items = ["a", "a/0", "a/1", "a/2", "b"];
  const requests = [...writes(1, "a", 20, THROUGHOUT), ...writes(0, "b", 35, THROUGHOUT)];

  test("to the host nearest its writers", () => {
    expect(items.map(play({ ...SCENE, items, requests }).sitesOf).join("")).toBe("11110");
  });

  test("or rather to the neighbour with the best adjacency score", () => {
    const holders = (path) => [{ "a/0": 2, "a/1": 3, "a/2": 3 }[path] ?? 0];
    const scene = { ...SCENE, items, holders, requests: [...requests, ...reads(1, "a", 0.5, THROUGHOUT)] };
    expect(play(scene).sitesOf("a")).toEqual([3]);
    const placed = [1, 2, 3, 4, 5, 6].map((seed) => play({ ...scene, seed, method: "idp-random-placement" }));
    expect(new Set(placed.flatMap((run) => run.sitesOf("a"))).size).toBeGreaterThan(2);
  });
});

describe("5: a host that keeps sending a subquery", () => {
  const scene = { ...SCENE, items: tree("a", 1), holders: (path) => [path === "a/0" ? 3 : 0], seconds: 120 };

  test("coalesces what it asks for", () => {
    const run = play({ ...scene, requests: reads(0, "a", 3, [0, 120]) });
    expect(run.sitesOf("a/0")).toEqual([0, 3]);
    expect(run.steps[1].meanResponseMs).toBeCloseTo(20);
  });

  test("unless it is written more often than that", () => {
    const requests = [...reads(0, "a", 3, [0, 120]), ...writes(3, "a/0", 5, [0, 120])];
    expect(play({ ...scene, requests }).sitesOf("a/0")).toEqual([3]);
  });
});
