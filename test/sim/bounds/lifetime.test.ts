import fc from "fast-check";
import { expect, test } from "vitest";
import { US_PER_HOUR } from "../../../common/time.js";
import { IdleNetwork } from "../../../sim/bounds/idle-network.js";
import { lifetimeBound } from "../../../sim/bounds/lifetime.js";
import { loadModules } from "../../../sim/run/modules.js";
import { PolicyRun } from "../../../sim/run/run.js";
import { Site } from "../../../sim/run/site.js";
import { networkOf, scenarioOf } from "../../support/scenario.js";

function boundOf(source, hopLimit) {
  const scenario = scenarioOf(source);
  return lifetimeBound(scenario, new Site(scenario), hopLimit);
}

/** Each node loses 1% of a full battery an hour, so that p is the hour over 100. */
const EVEN = { duration: "99h", battery: { capacity: "360J", minCharge: 1 }, power: { idle: "1mW" } };
const line = (nodes) => ({ nodes, columns: nodes });

test.each([
  // With k copies each, the target fails once p is over the kth root of 0.1.
  ["a lone node", { topology: line(1) }, Infinity, 11, "exact", "reach"],
  ["four nodes", { topology: line(4) }, Infinity, 57, "exact", "reach"],
  ["four nodes with no room", { topology: line(4), storage: { replicas: 0 } }, Infinity, 11, "exact", "storage"],
  ["four nodes with one slot", { topology: line(4), storage: { replicas: 1 } }, Infinity, 32, "exact", "storage"],
  ["four nodes out of range", { topology: line(4), radio: { range: "1m" } }, Infinity, 11, "exact", "reach"],
  ["four nodes that lose every frame", { topology: line(4), radio: { loss: 1 } }, Infinity, 11, "exact", "reach"],
  ["the ends of a line, within two hops", { topology: line(9) }, 2, 47, "exact", "reach"],
  [
    "a hundred nodes with two slots",
    { topology: line(100), storage: { replicas: 2 } },
    Infinity,
    47,
    "lp-bound",
    "storage",
  ],
])("%s", async (_, source, hopLimit, lifetimeBoundHours, method, cause) => {
  expect(await boundOf({ ...EVEN, ...source }, hopLimit)).toMatchObject({
    lifetimeBoundHours,
    method,
    limit: { cause },
  });
});

test("a node that is cut off limits the lifetime once its copies are two records behind", async () => {
  const events = [{ at: "19.5h", type: "kill", nodes: ["1"] }];
  const { lifetimeBoundHours, limit } = await boundOf({ ...EVEN, topology: line(6), events });
  expect([lifetimeBoundHours, limit]).toEqual([22, { cause: "reach", nodes: ["0"] }]);
});

test("the bound ends when every node is dead", async () => {
  const events = [{ at: "3h", type: "kill", nodes: ["0", "1"] }];
  const bound = await boundOf({ ...EVEN, topology: line(2), events });
  expect(bound).toMatchObject({ lifetimeBoundHours: 3, limit: { cause: "deaths", nodes: ["0", "1"] } });
});

test("copies in one zone are worth no more than the zone", async () => {
  const failure = (radius) => ({ zones: [{ around: "0", radius }], zoneRisk: 0.2 });
  expect((await boundOf({ ...EVEN, topology: line(4), failure: failure("1km") })).lifetimeBoundHours).toBe(1);
  // Node 3 is outside: p (0.2 + 0.8 p^3) passes 0.1 between 0.39 and 0.40.
  expect((await boundOf({ ...EVEN, topology: line(4), failure: failure("500m") })).lifetimeBoundHours).toBe(40);
});

test("a target that can be held to the end, or a run with no whole hour, has no bound", async () => {
  const none = { lifetimeBoundHours: null, method: "exact", limit: null };
  expect(await boundOf({ ...EVEN, topology: line(4), duration: "56h" })).toEqual(none);
  expect(await boundOf({ ...EVEN, topology: line(4), drill: "56h" })).toEqual(none);
  expect(await boundOf({ ...EVEN, topology: line(1), duration: "30min", target: 0.9999 })).toEqual(none);
});

/** Networks that live for about a day. */
const smallScenarios = fc
  .record({
    seed: fc.nat(1000),
    nodes: fc.integer({ min: 2, max: 8 }),
    kind: fc.constantFrom("grid", "grid", "random"),
    target: fc.constantFrom(0.6, 0.8, 0.9),
    replicas: fc.constantFrom(1, 2, 6),
    hops: fc.integer({ min: 1, max: 3 }),
    hazards: fc.constantFrom({}, {}, { visit: "12h", weibullScale: "40h", weibullShape: 2 }),
    zones: fc.constantFrom([], [], [{ around: "0", radius: "210m" }]),
    events: fc.constantFrom([], [{ at: "5h", type: "kill", nodes: ["1"] }]),
    send: fc.constantFrom("60mW", "3mW"),
  })
  .map(({ nodes, kind, replicas, hops, hazards, zones, send, ...rest }) => ({
    ...rest,
    duration: "26h",
    policies: "lean,pirrus,fixed:2",
    topology: { nodes, kind },
    battery: { capacity: "315J", minCharge: "85%" },
    power: { send },
    failure: { ...hazards, zones, zoneRisk: 0.07 },
    data: { record: "16B", window: "64B" },
    storage: { replicas },
    protocol: { hops, heartbeat: "4min" },
  }));

test("no replicating policy outlasts a bound, and some reach it", async () => {
  const modules = await loadModules();
  let reached = 0;
  const holds = async (source) => {
    const scenario = scenarioOf(source);
    const [unlimited, withinHops] = [await boundOf(source), await boundOf(source, scenario.protocol.hops)];
    for (const policy of scenario.policies) {
      const bound = (policy.name === "lean" ? unlimited : withinHops).lifetimeBoundHours ?? Infinity;
      const lifetime = new PolicyRun(modules, scenario, policy).finish().lifetimeHours ?? Infinity;
      expect(lifetime).toBeLessThanOrEqual(bound);
      if (lifetime === bound && bound > 5 && bound < Infinity) reached++;
    }
    expect(withinHops.lifetimeBoundHours ?? Infinity).toBeLessThanOrEqual(unlimited.lifetimeBoundHours ?? Infinity);
  };
  await fc.assert(fc.asyncProperty(smallScenarios, holds), { numRuns: 12 });
  expect(reached).toBeGreaterThanOrEqual(5);
});

test("no simulated node is ever safer than its idle twin, or dead while that counts as a source", async () => {
  const holds = async (source) => {
    const network = await networkOf(source);
    const idle = new IdleNetwork(network.scenario, network.site);
    for (let hour = 1; hour <= 26; hour++) {
      network.kernel.runUntil(hour * US_PER_HOUR);
      const { failure, sources } = idle.problemAt(hour, []);
      const live = network.nodes.filter(({ isAlive }) => isAlive).map(({ id }) => id);
      expect(live.filter((node) => network.failure.probability(node) < failure[node] - 1e-9)).toEqual([]);
      expect(live).toEqual(expect.arrayContaining(sources));
    }
  };
  await fc.assert(fc.asyncProperty(smallScenarios, holds), { numRuns: 12 });
});
