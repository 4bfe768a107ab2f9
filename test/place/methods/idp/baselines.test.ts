import { describe, expect, test } from "vitest";
import { SpanningTree } from "../../../../place/methods/idp/baselines/spanning-tree.js";
import { play, reads, writes } from "./scenes.js";

const SCENE = { at: [0, 20, 60, 100], items: ["a"], holders: () => [0], seconds: 600 };

describe("aggressive replication", () => {
  const items = ["a", "a/0", "b", "b/0", "c", "c/0"];
  const scene = { ...SCENE, method: "aggressive", items, holders: (path) => [path.length === 1 ? 2 : 0] };
  const requests = ["a", "b", "a", "c"].map((item, second) => [second, 3, item]);

  test("keeps what a host fetches, and drops the least recently read for room", () => {
    const run = play({ ...scene, requests, sites: { 2: { capacity: 5 } } });
    expect(["a/0", "b/0", "c/0"].map(run.sitesOf)).toEqual([[0, 2], [0], [0, 2]]);
    expect(run.accounts.subqueries).toBe(3);
  });

  test("keeps nothing where the reader is", () => {
    expect(play({ ...scene, requests }).peakLoads[3]).toBe(0);
  });
});

test("static-post adapts during the training, and not after it", () => {
  const scene = { ...SCENE, method: "static-post", idp: { operations: 100 }, workload: { training: "300s" } };
  const copiesAfter = (crowd) =>
    play({ ...scene, requests: [...reads(2, "a", 70, crowd), [599, 0, "a"]] }).score.replicas;
  expect(copiesAfter([0, 100])).toBeGreaterThan(1);
  expect(copiesAfter([400, 500])).toBe(1);
});

test("the spanning tree takes the shortest links, so some paths are long ways round", () => {
  const points = [
    [0, 0],
    [30, 40],
    [0, 40],
    [0, -10],
  ];
  const roundTripMs = (a, b) => Math.hypot(points[a][0] - points[b][0], points[a][1] - points[b][1]);
  const tree = new SpanningTree({ hosts: 4, roundTripMs });
  expect(tree.route(3, 1)).toMatchObject({ hops: 3, delayUs: 40_000 });
  expect([3, 0, 2, 1].map((from) => tree.towards(from, 1))).toEqual([0, 2, 1, 1]);
  expect([1, 2, 0].map((from) => tree.towards(from, 3))).toEqual([2, 0, 3]);
});

describe("ADR", () => {
  const sitesAfter = (requests, more = {}) => play({ ...SCENE, method: "adr", requests, ...more }).sitesOf("a");
  const mostlyRead = [...reads(2, "a", 1, [0, 600]), ...writes(0, "a", 0.5, [0, 600]), ...reads(0, "a", 2, [0, 600])];

  test("expands towards a reader", () => {
    expect(sitesAfter(mostlyRead)).toEqual([0, 1, 2]);
  });

  test("contracts when writes outnumber reads", () => {
    expect(sitesAfter([...mostlyRead, ...writes(0, "a", 2, [300, 600])])).toEqual([0]);
  });

  test("switches towards a writer, with its minimum of copies", () => {
    const requests = writes(3, "a", 1, [0, 600]);
    expect(sitesAfter(requests)).toEqual([3]);
    expect(sitesAfter(requests, { idp: { copies: 2 }, holders: () => [0, 1] })).toEqual([2, 3]);
  });
});
