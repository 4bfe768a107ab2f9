import { expect, test } from "vitest";
import { responsesBetween } from "../../../../place/methods/idp/report.js";
import { plan } from "../../../../place/place.js";
import { scorePlacement } from "../../../../place/score/evaluator.js";
import { pirrus } from "../../../support/cli.js";
import { temporaryFile } from "../../../support/scenario.js";

/** Checks that IDP rides out the crowd. Returns its replicas by the minute, and static's minutes late in the crowd. */
function flashCrowd(...flags) {
  const { status, stdout, stderr } = pirrus(["place", "flash-crowd", "--json", ...flags]);
  expect(status, stderr).toBe(0);
  const { sites, runs, recommendations } = JSON.parse(stdout);
  const idp = (from, to) => responsesBetween(runs[0].timeline, from, to);
  expect([sites, recommendations[0].method]).toEqual([310, "idp"]);
  expect(idp(30, 50).queries / 20 / (idp(0, 30).queries / 30) / 300).toBeCloseTo(1, 0.7);

  const beforeMs = idp(0, 30).meanResponseMs;
  for (let minute = 33; minute < 50; minute++) {
    expect(idp(minute, minute + 1).meanResponseMs).toBeLessThan(2 * beforeMs);
    expect(idp(minute, minute + 1).timeouts).toBe(0);
  }
  expect(idp(50, 90).meanResponseMs).toBeLessThan(2 * beforeMs);
  const replicas = runs[0].timeline.map((step) => step.replicas);
  expect(replicas[49]).toBeGreaterThan(1.2 * replicas[0]);
  return { replicas, fixed: runs[1].timeline.slice(33, 50) };
}

test("in flash-crowd, idp recovers while static times out, and keeps its replicas a while", { tags: "long" }, () => {
  const { replicas, fixed } = flashCrowd();
  for (const { timeouts, queries } of fixed) expect(timeouts / queries).toBeGreaterThan(0.1);
  expect(replicas[59]).toBe(Math.max(...replicas));
  expect(replicas.at(-1)).toBeLessThan(replicas[59]);
});

test("so it does from the nearest start, and with a short deletion gap its extra replicas go", { tags: "long" }, () => {
  const { replicas, fixed } = flashCrowd("--set", "idp.start=nearest", "--set", "idp.deletionGap=10s");
  for (const { timeouts } of fixed) expect(timeouts).toBeGreaterThan(1000);
  expect(replicas.at(-1)).toBe(replicas[0]);
});

test("a log's topics are the hierarchy, and other methods are said to read them otherwise", async () => {
  const log = temporaryFile(
    "requests.csv",
    "time (s),source,item,size,operation\n0,farm,north/barn/1,10,write\n1,farm,north/barn/2,10,write\n" +
      "2,lab,south/1,10,write\n3,phone,north/#,20,read\n",
  );
  const sites = [
    { name: "phone", latitude: 0, longitude: 0, capacity: 0 },
    { name: "farm", latitude: 0, longitude: 0 },
    { name: "lab", latitude: 0, longitude: 90 },
  ];
  const { result, comparisons } = await plan({ sites }, { log, methods: "idp,volley" });
  const [idp, volley] = result.runs;
  expect(comparisons[0].outcomes[0].holders).toEqual([[1], [1], [2], [1]]);
  // One round trip to the farm, and four objects at 2 ms each.
  expect(idp).toMatchObject({ requests: 4, queries: 1, meanResponseMs: 26 + 8, replicas: 4 });
  expect(Object.keys(idp)).toEqual(expect.arrayContaining(Object.keys(volley).slice(0, 19)));
  expect(result.warnings).toEqual([expect.stringContaining("Under idp, a read takes all that is under its path")]);
});

test("on hosts that take no time, a call tree takes as long as the evaluator says", async () => {
  const study = {
    sites: 8,
    workload: { kind: "mesh", items: 60, requests: 500, writes: "50%" },
    idp: { operations: 1e9 },
  };
  const { comparisons } = await plan(study, { methods: "static" });
  const [{ problem, outcomes }] = comparisons;
  const { score } = scorePlacement(problem, outcomes[0].holders);
  expect(outcomes[0].score).toMatchObject({
    ...score,
    ...Object.fromEntries(
      ["achieved", "meanLatencyMs", "p50LatencyMs", "p75LatencyMs", "p95LatencyMs", "p99LatencyMs"].map((field) => [
        field,
        expect.closeTo(score[field], 1),
      ]),
    ),
  });
});
