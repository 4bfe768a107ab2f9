import { expect, test } from "vitest";
import { Hierarchy } from "../../../../place/methods/idp/model/hierarchy.js";
import { play, reads, tree, writes } from "./scenes.js";

const STATIC = { method: "static", idp: { operations: 100 }, seconds: 120 };

test("paths give the hierarchy, and a wildcard means the subtree above it", () => {
  const hierarchy = new Hierarchy(["eu/paris/1", "us", "/eu//rome/", "eu/#", "eu/+/1", "#", "__proto__"]);
  expect([...hierarchy.parents]).toEqual([-1, 0, 1, 2, 1, 0, 0]);
  expect([...hierarchy.ends]).toEqual([7, 5, 4, 4, 5, 6, 7]);
  expect([...hierarchy.objectOfPath]).toEqual([3, 5, 4, 1, 1, 0, 6]);
});

test("a query takes its round trips and its operations, with subqueries side by side", () => {
  const holders = (path) => [{ "a/0": 2, "a/1": 3 }[path] ?? 1];
  const run = play({ ...STATIC, at: [0, 20, 50, 120], items: tree("a", 3), holders, requests: [[1, 0, "a"]] });
  // Host 1 reads two objects and sends two subqueries, at 10 ms each.
  expect(run.meanResponseMs).toBe(20 + 40 + 100 + 10);
  expect(run.accounts.subqueries).toBe(2);
  expect(run.accounts.objectSeconds.reads).toBeCloseTo(4 * 0.01 + 0.015 + 0.05);
  expect(run.score).toMatchObject({ requests: 1, meanLatencyMs: 170, interSiteBytes: 100 + 25 + 25 });
});

test("overload shows as delay, and then as timeouts of 8 seconds, and a host recovers from it", () => {
  const requests = [...reads(0, "a", 20, [0, 60]), ...reads(0, "a", 1, [70, 120])];
  const { steps, score, percentilesMs } = play({ ...STATIC, at: [0], items: tree("a", 9), requests });
  // Each query adds 50 ms to the queue, so the first 158 are in time.
  expect(percentilesMs[9]).toBeGreaterThan(3000);
  expect(steps[0].timeouts).toBeGreaterThan(1000);
  expect(steps[0].peakLoad).toBeCloseTo(2);
  expect(score.p99LatencyMs).toBe(8000);
  expect(steps[1]).toMatchObject({ timeouts: 0, meanResponseMs: 100 });
});

test("a write goes to the nearest copy and on to the others, and each pays for it", () => {
  const scene = { ...STATIC, at: [0, 10, 50, 200], items: ["a"], holders: () => [3, 1, 2], costs: { write: 1 } };
  const { score, accounts } = play({ ...scene, requests: [[1, 0, "a", 1]] });
  expect(score).toMatchObject({ meanLatencyMs: 20, interSiteBytes: 300, costs: { write: 3 } });
  expect(accounts.objectSeconds.writes).toBeCloseTo((10 + 40 + 190) / 2000);

  const flood = [...writes(0, "a", 1000, [0, 1]), [1, 3, "a"]];
  expect(play({ ...scene, requests: flood }).timeouts).toBe(1);
});

test("the training is played but not scored", () => {
  const requests = reads(0, "a", 1, [0, 120]);
  const run = play({ ...STATIC, at: [0], items: ["a"], requests, workload: { training: "90s" } });
  expect([run.score.requests, run.queries, ...run.steps.map(({ queries }) => queries)]).toEqual([30, 30, 60, 60]);
});

test("a random start deals whole subtrees to a few hosts, and to more if they have no room", () => {
  const items = [..."abcdefghijklmnop"].flatMap((root) => tree(root, 2));
  const scene = { ...STATIC, at: [...Array(40).keys()], items, requests: [[1, 0, "a"]], idp: { copies: 2 } };
  const hostsOf = (more) => items.map(play({ ...scene, ...more }).sitesOf);
  const hosts = hostsOf({});
  expect(new Set(hosts.flat()).size).toBe(8);
  expect(hosts).toEqual(hosts.map((_, item) => hosts[item - (item % 3)]));
  expect(hosts.map(({ length }) => length)).toEqual(Array(48).fill(2));
  expect(hostsOf({ seed: 2 })).not.toEqual(hosts);
  expect(play({ ...scene, capacity: 4 }).score).toMatchObject({ replicas: 96, withinCapacity: true });
  expect(() => play({ ...scene, capacity: 2 })).toThrow("capacity: the sites have no room for 48 items");
});

test("subtrees start whole near their writers, and apart where they do not fit", () => {
  const items = [...tree("p/a", 2), ...tree("p/b", 2)];
  const requests = [...writes(0, "p/a/0", 1, [0, 5]), ...writes(2, "p/b/0", 1, [0, 5]), ...reads(2, "p/a", 9, [0, 5])];
  const scene = { ...STATIC, at: [0, 30, 100, 110], items, requests, idp: { start: "nearest" } };
  expect(items.map(play({ ...scene, idp: { start: "nearest", copies: 2 } }).sitesOf).join(" ")).toBe(
    "0,1 0,1 0,1 2,3 2,3 2,3",
  );
  expect(items.map(play({ ...scene, capacity: 2 }).sitesOf).join(" ")).toBe("0 0 1 2 2 3");
  expect(() => play({ ...scene, capacity: 1 })).toThrow("capacity: the sites have no room for 6 items");
  expect(() => play({ ...scene, idp: { copies: 5 } })).toThrow("idp.copies: 5 copies do not fit on 4 sites");
});
