// POST on a million objects, an hour among 10,000 hosts, and the five services under IDP and its rivals.

import { expect, test } from "vitest";
import { Random } from "../../common/random.js";
import { partitionByPost } from "../../place/methods/idp/adapt/post.js";
import { measurePirrus } from "./measure.js";

const OBJECTS = 1_000_000;

function settings(values) {
  return Object.entries(values).flatMap(([key, value]) => ["--set", `${key}=${value}`]);
}

test.each([
  ["bushy", (node) => Math.floor((node - 1) / 10)],
  ["a chain", (node) => node - 1],
  ["flat", (node) => Math.min(0, node - 1)],
])("POST on a million objects: %s", (shape, parentOf) => {
  const random = new Random(1, shape);
  const parents = new Int32Array(OBJECTS).map((_, node) => parentOf(node));
  const [internal, external] = [0, 1].map(() => new Float64Array(OBJECTS).map(() => random.fraction()));
  const graph = { parents, internal, external, weights: internal.map((edge, node) => edge + external[node]) };
  for (const objective of ["least-internal-cut", "most-external-cut"]) {
    const start = process.cpuUsage();
    const fragments = partitionByPost(graph, 0.15 * OBJECTS, objective);
    const { user, system } = process.cpuUsage(start);
    console.log(
      `${shape}, ${objective}: ${fragments.flat().length} objects in ${Math.round((user + system) / 1000)} ms`,
    );
    expect(fragments.flat().length).toBeGreaterThan(0.05 * OBJECTS);
    expect(user + system).toBeLessThan(1e6);
  }
});

test("10,000 hosts for an hour", (context) => {
  const words = ["--method", "idp", ...settings({ sites: 10_000, "workload.duration": "1h", "crowd.factor": 30 })];
  const { output, cpuSeconds, megabytes } = measurePirrus(context, "place", "flash-crowd", ...words);
  const [{ queries, subqueries, timeouts, replicas, timeline }] = output.runs;
  console.table({ queries, subqueries, timeouts, replicas, cpuSeconds, megabytes });
  expect(replicas).toBeGreaterThan(timeline[0].replicas);
  expect(cpuSeconds).toBeLessThan(60);
  expect(megabytes).toBeLessThan(2000);
});

// The ocean monitor is asked about five times a day.
const DURATIONS = {
  "asset-tracker": "4h",
  "ocean-monitor": "8d",
  "parking-finder": "4h",
  "network-monitor": "4h",
  "epidemic-alert": "4h",
};
const SERVICES = ["random", "nearest"].flatMap((start) =>
  Object.keys(DURATIONS).flatMap((kind) => [500, 100].map((operations) => [kind, operations, start])),
);

test.for(SERVICES)("%s at %i operations a second, from a %s start", ([kind, operations, start], context) => {
  const study = {
    "workload.kind": kind,
    "workload.duration": DURATIONS[kind],
    "workload.training": "2h",
    "idp.start": start,
    "idp.operations": operations,
  };
  const words = [
    "--method",
    "idp,aggressive,adr,static",
    ...settings({ ...study, "crowd.factor": 1, capacity: "10%" }),
  ];
  const { runs } = measurePirrus(context, "place", "flash-crowd", ...words).output;
  const trafficOf = ({ objectSeconds: { reads, writes, moves } }) => reads + writes + moves;
  const rows = runs.map((run) => ({
    method: run.method,
    queries: run.queries,
    timeouts: run.timeouts,
    "response, ms": Math.round(run.meanResponseMs),
    "over idp's": Number((run.meanResponseMs / runs[0].meanResponseMs).toFixed(2)),
    "traffic, object-seconds": Math.round(trafficOf(run)),
    "over idp's traffic": Number((trafficOf(run) / trafficOf(runs[0])).toFixed(2)),
  }));
  console.table(rows);
  expect(runs[0].queries).toBeGreaterThan(20);
});
