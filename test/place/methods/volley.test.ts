import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { runVolley } from "../../../place/methods/volley/family.js";
import { patternOf } from "../../../place/methods/volley/pins.js";
import { contract, initialPositions, pull } from "../../../place/methods/volley/positions.js";
import { allot, settlePrices } from "../../../place/methods/volley/prices.js";
import { shelve } from "../../../place/methods/volley/shelves.js";
import { trafficOf } from "../../../place/methods/volley/traffic.js";
import {
  angleBetween,
  degreesOf,
  distanceKm,
  interpolate,
  pointAt,
  SphericalMean,
} from "../../../place/network/sphere.js";
import { FOLLOWS } from "../../../place/workload/workload.js";
import { temporaryFile } from "../../support/scenario.js";
import { generatedProblem, problemWith, sitesAt } from "../problems.js";

const at = (latitude, longitude) => pointAt({ latitude, longitude });
const degrees = (most) => fc.oneof(fc.constantFrom(-most, 0, most), fc.double({ min: -most, max: most, noNaN: true }));
const anyPoint = fc.tuple(degrees(90), degrees(180)).map(([latitude, longitude]) => at(latitude, longitude));
const anyPair = fc.oneof(
  fc.tuple(anyPoint, anyPoint),
  anyPoint.map((a) => [a, a.map((part) => -part)]),
  anyPoint.map((a) => [a, a]),
);
const SMALL = { sites: 40, "workload.items": 300, "workload.requests": 4000 };
const times = (count, ...rows) => Array(count).fill(rows).flat();
const holdersOf = (problem, method = "volley") => runVolley(problem, [method]).outcomes[0].holders;

describe("on the sphere", () => {
  test("interp has w parts of A, at the poles, the date line and antipodes too", () => {
    fc.assert(
      fc.property(anyPair, fc.double({ min: 0, max: 1, noNaN: true }), ([a, b], weight) => {
        const [point, whole] = [interpolate(weight, a, b), angleBetween(a, b)];
        expect(Math.hypot(...point)).toBeCloseTo(1, 12);
        expect(angleBetween(a, point)).toBeCloseTo((1 - weight) * whole, 6);
        expect(angleBetween(point, b)).toBeCloseTo(weight * whole, 6);
      }),
      { numRuns: 1000 },
    );
  });

  test("means go the short way round", () => {
    const meanOf = (...weighted) => {
      const mean = new SphericalMean();
      for (const [point, weight] of weighted) mean.add(point, weight);
      return degreesOf(mean.point);
    };
    expect(meanOf([at(0, 170), 1], [at(0, -170), 3]).longitude).toBeCloseTo(-175);
    expect(meanOf([at(80, 0), 1], [at(80, 180), 1]).latitude).toBeCloseTo(90);
    expect(meanOf([at(0, 0), 3], [at(0, 30), 2], [at(0, 60), 1]).longitude).toBeCloseTo(20);
    expect(distanceKm(at(51.5, -0.13), at(40.71, -74.01))).toBeCloseTo(5570, -1);
  });

  test("a spring moves A to interp(1 / (1 + k d l), A, B)", () => {
    const [a, b] = [at(10, 20), at(-40, 150)];
    expect(angleBetween(pull(a, b, 0.3, 2), interpolate(1 / (1 + 0.3 * angleBetween(a, b) * 2), a, b))).toBeCloseTo(
      0,
      9,
    );
  });
});

test("phase 1 places items by their clients and then by each other, and phase 2 draws them together", () => {
  const rows = [[0, 0, 0], [0, ~0, 1, FOLLOWS], [0, ~1, 2, FOLLOWS], [1, 1, 3], ...Array(3).fill([1, ~3, 0, FOLLOWS])];
  const problem = problemWith({ sites: sitesAt([0, 0], [0, 60]) }, { rows, items: 5, hours: 2 });
  const [traffic, sites] = [trafficOf(problem), problem.network.sites.map(({ point }) => point)];
  const positions = initialPositions(traffic, sites);
  const longitudes = () => positions.map((point) => point && Math.round(degreesOf(point).longitude));
  expect(longitudes()).toEqual([0, 0, 0, 60, undefined]);
  const moves = Array.from({ length: 30 }, () => contract(traffic, sites, positions, 1));
  expect(longitudes()[0]).toBeGreaterThan(5);
  expect(longitudes()[3]).toBeLessThan(55);
  expect(moves.at(-1)).toBeLessThan(moves[0] / 10);
});

test.each([1, 100])("with k at %i, one heavy peer does not drag an item from many that outweigh it", (spring) => {
  const near = Array.from({ length: 7 }, (_, site) => [50, site]);
  const rows = [...near.keys(), ...near.keys(), 7, 7, 7].map((site) => [0, site, 0]);
  const input = { sites: sitesAt(...near, [-34, 151]), volley: { spring } };
  expect(holdersOf(problemWith(input, { rows, items: 1, hours: 1 }))[0][0]).toBeLessThan(7);
});

describe("phase 3", () => {
  test.each(["volley", "commonIP-capped"])("under %s, a full site passes on its least used items", (method) => {
    const rows = [
      [0, 0, 0],
      [0, 0, 1],
      [0, 0, 1],
      [0, 0, 1],
      [0, 0, 2],
      [0, 0, 2],
    ];
    const input = { sites: sitesAt([0, 179], [0, 100], [0, -179]), capacity: 1, costs: { creation: 0 } };
    expect(holdersOf(problemWith(input, { rows, items: 3, hours: 1 }), method)).toEqual([[1], [0], [2]]);
  });

  test("linked items leave a full site together", () => {
    const rows = [...times(4, [0, 0, 0], [0, ~0, 1, FOLLOWS]), ...times(5, [0, 0, 2], [0, ~2, 3, FOLLOWS])];
    const input = { sites: sitesAt([0, 0], [0, 30], [0, -1, { capacity: 0 }]), capacity: 3, origin: "a" };
    expect(holdersOf(problemWith(input, { rows, items: 4, hours: 1 }))).toEqual([[1], [1], [0], [0]]);
  });

  test("a full site sends away the item that does nearly as well elsewhere, though it is the more used", () => {
    const rows = [...times(20, [0, 3, 0]), ...times(10, [0, 4, 1])];
    const ms = { 3: [10, 20, 300], 4: [10, 200, 300] };
    const latencyMs = (from, to) => ms[from]?.[to] ?? 100;
    const input = {
      sites: sitesAt([0, 0], [0, 9], [0, 90], [0, 1], [0, -1]),
      stores: "a,b,c",
      capacity: 1,
      origin: "c",
    };
    const problem = problemWith(input, { rows, items: 2, hours: 1, latencyMs });
    expect([holdersOf(problem), holdersOf(problem, "commonIP-capped")]).toEqual([
      [[1], [0]],
      [[0], [1]],
    ]);
  });

  const bidsOf = (...losses) => losses.map((lossesMs, item) => ({ items: [item], sites: [0, 1, 2], lossesMs }));
  const allotted = (bids, pricesMs, slots) => bids.map((bid) => allot(bids, pricesMs, slots).get(bid));

  test("prices see that an item's second choice is taken too", () => {
    const bids = bidsOf([0, 10, 900], [0, 900, 50], [900, 0, 900]);
    expect(allotted(bids, new Float64Array(3), [1, 1, 1])).toEqual([2, 0, 1]);
    expect(allotted(bids, settlePrices(bids, [1, 1, 1]), [1, 1, 1])).toEqual([0, 2, 1]);
  });

  test("so of two items that want one site, that with somewhere else to go gives way", () => {
    const rows = times(10, [0, 3, 0], [0, 4, 1], [0, 5, 2]);
    const ms = { 3: [10, 20, 900], 4: [10, 900, 60], 5: [900, 10, 900] };
    const sites = sitesAt([0, 0], [0, 9], [0, 90], [0, 1], [0, -1], [0, 10]);
    const input = { sites, stores: "a,b,c", capacity: 1, costs: { creation: 0 } };
    const latencyMs = (from, to) => ms[from]?.[to] ?? 100;
    expect(holdersOf(problemWith(input, { rows, items: 3, hours: 1, latencyMs }))).toEqual([[0], [2], [1]]);
  });

  test("a full site keeps all that it has room for, though its price drives every item away alike", () => {
    const bids = bidsOf(...times(3, [0, 10, 20]));
    expect(allotted(bids, settlePrices(bids, [2, 3, 3]), [2, 3, 3])).toEqual([0, 0, 1]);
  });

  test("among many sites, items overflow past those that are appraised", () => {
    const rows = Array.from({ length: 50 }, (_, item) => [0, 0, item]);
    expect(new Set(holdersOf(problemWith({ sites: 50, capacity: 1 }, { rows, items: 50, hours: 1 })).flat()).size).toBe(
      50,
    );
  });

  test("it fits copies within pins and capacity whenever they can fit", () => {
    const network = { sites: [0, 10, 90].map((longitude) => ({ point: at(0, longitude) })) };
    const subsets = [1, 2, 3, 4, 5, 6, 7].map((bits) => [0, 1, 2].filter((site) => (bits >> site) & 1));
    const anyAllowed = fc.array(fc.shuffledSubarray([0, 1, 2], { minLength: 1 }), { minLength: 1, maxLength: 5 });
    const anySlots = fc.array(fc.integer({ min: 0, max: 4 }), { minLength: 3, maxLength: 3 });
    fc.assert(
      fc.property(anyAllowed, anySlots, fc.integer({ min: 1, max: 2 }), (allowed, slots, copies) => {
        const fits = (holders) =>
          slots.every((room, site) => holders.flat().filter((holder) => holder === site).length <= room);
        const choices = allowed.map((sites) =>
          subsets.filter((subset) => subset.length === copies && subset.every((site) => sites.includes(site))),
        );
        const canFit = choices
          .reduce((placements, own) => placements.flatMap((earlier) => own.map((sites) => [...earlier, sites])), [[]])
          .some(fits);
        const problem = {
          study: { volley: { copies, apart: 3e6 } },
          network,
          workload: { items: allowed.map(String) },
          slots,
        };
        const run = () => shelve(problem, [...allowed.keys()], (item) => allowed[item]);
        if (!canFit) return void expect(run).toThrow(/^capacity: /);
        expect(fits(run())).toBe(true);
        for (const [item, sites] of run().entries()) expect(choices[item]).toContainEqual(sites.toSorted());
      }),
      { numRuns: 500 },
    );
  });
});

describe("among more sites than phase 3 appraises", () => {
  const [DUBLIN, SINGAPORE] = [1, 2];
  // Latency gives no hint of the way, so an item finds a client's own site only by starting near it.
  const latencyMs = (from, to) => (from === to ? 1 : 100);
  const placed = (rows, iterations) => {
    const input = { sites: 200, origin: "sydney", volley: { iterations } };
    return holdersOf(problemWith(input, { rows, items: 2, hours: 1, latencyMs })).flat();
  };
  const ownClients = [...times(3, [0, DUBLIN, 0]), ...times(30, [0, SINGAPORE, 1])];

  test("phase 1 takes items to their clients", () => {
    expect(placed(ownClients, 0)).toEqual([DUBLIN, SINGAPORE]);
  });

  test("phase 2 takes an item on to the one that it talks to more", () => {
    const rows = [...ownClients, ...times(20, [0, SINGAPORE, 1], [0, ~1, 0, FOLLOWS])];
    expect(placed(rows, 0)).toEqual([DUBLIN, SINGAPORE]);
    expect(placed(rows, 10)).toEqual([SINGAPORE, SINGAPORE]);
  });
});

test("commonIP goes by the most frequent client", () => {
  const rows = [...times(2, [0, 0, 0]), ...times(3, [0, 1, 0]), [0, 2, 0]];
  const problem = problemWith({ sites: sitesAt([0, 0], [0, 60], [0, 120]), origin: "a" }, { rows, items: 1, hours: 1 });
  expect([holdersOf(problem, "commonIP"), holdersOf(problem, "commonIP-capped")]).toEqual([[[1]], [[1]]]);
});

test.each(["volley", "commonIP", "commonIP-capped"])("%s goes by latency, where that is not distance", (method) => {
  const input = { sites: sitesAt([0, 1], [0, 50], [0, 0, { capacity: 0 }]), origin: "a" };
  const latencyMs = (from, to) => (from === 2 ? [200, 40, 1][to] : 100);
  expect(holdersOf(problemWith(input, { rows: times(5, [0, 2, 0]), items: 1, hours: 1, latencyMs }), method)).toEqual([
    [1],
  ]);
});

describe("a second copy", () => {
  const [SYDNEY, CANBERRA, PERTH, LONDON] = [0, 1, 2, 3];
  const sites = sitesAt([-33.9, 151.2], [-35.3, 149.1], [-32, 115.9], [51.5, -0.1]);
  const copiesOf = (method, rows, volley = {}) =>
    holdersOf(
      problemWith({ sites, origin: "a", volley: { copies: 2, ...volley } }, { rows, items: 1, hours: 1 }),
      method,
    )[0];
  const local = times(50, [0, SYDNEY, 0]);

  test.each(["volley", "commonIP", "commonIP-capped", "oneDC"])("does not go next door under %s", (method) => {
    expect(copiesOf(method, local)).toEqual([SYDNEY, PERTH]);
    expect(copiesOf(method, local, { apart: 0 })).toEqual([SYDNEY, CANBERRA]);
    expect(copiesOf(method, local, { apart: "20000km" })).toEqual([SYDNEY, LONDON]);
  });

  test("goes to the clients whom the first serves worst", () => {
    expect(copiesOf("volley", [...local, ...times(5, [0, LONDON, 0])], { apart: 0 })).toEqual([SYDNEY, LONDON]);
  });
});

describe("a move is proposed only if it saves more than it costs", () => {
  test("item by item", () => {
    const rows = [...times(30, [0, 1, 0]), ...times(3, [0, 1, 1])];
    const latencyMs = (from, to) => (from === to ? 1 : 81);
    const holdersAt = (creation) =>
      holdersOf(
        problemWith(
          { sites: sitesAt([0, 0], [0, 30]), origin: "a", costs: { creation } },
          { rows, items: 2, hours: 1, latencyMs },
        ),
      ).flat();
    // Each request saves 80 ms and a crossing, which are worth 1 together.
    expect([2.9, 3.1, 29, 31].map(holdersAt)).toEqual([
      [1, 1],
      [1, 0],
      [1, 0],
      [0, 0],
    ]);
  });

  test("so that runs on one log, each from the last one's placement, come to rest", () => {
    let set = SMALL;
    const migrations = Array.from({ length: 5 }, () => {
      const problem = generatedProblem("mesh", set);
      const [{ holders, details }] = runVolley(problem, ["volley"]).outcomes;
      const rows = holders.map(([site], item) => `${problem.workload.items[item]},${problem.network.sites[site].name}`);
      set = { ...SMALL, "volley.current": temporaryFile("now.csv", ["item,site", ...rows].join("\n")) };
      return details.migrations;
    });
    expect([migrations[0], migrations.at(-1)]).toEqual([270, 0]);
  });

  test("and linked items that are apart stay so", () => {
    const current = temporaryFile("placement.csv", "item,site\nitem-0,a\nitem-1,b\n");
    const input = { sites: sitesAt([0, 0], [0, 30]), volley: { current }, costs: { creation: 1000 } };
    const rows = times(10, [0, 0, 0], [0, ~0, 1, FOLLOWS]);
    const [{ score, details }] = runVolley(problemWith(input, { rows, items: 2, hours: 1 }), ["volley"]).outcomes;
    expect([details.migrations, score.costs.migration]).toEqual([0, 0]);
  });
});

test("clients at both poles and at antipodes are each served at home", () => {
  const sites = sitesAt([90, 0], [-90, 0], [0, 180], [0, 0]);
  const rows = [0, 1, 2, 3].flatMap((site) => [...Array(200).fill([0, site, site]), [0, site ^ 1, site]]);
  expect(holdersOf(problemWith({ sites }, { rows, items: 4, hours: 1 }))).toEqual([[0], [1], [2], [3]]);
});

test.each([
  ["eu/#", ["eu", "eu/a", "eu/a/b"]],
  ["+/a", ["eu/a", "us/a"]],
  ["*b", ["eu/a/b", "a.b", "axb"]],
  ["a.b", ["a.b"]],
])("the pattern %s", (pattern, matches) => {
  expect(
    ["eu", "eu/a", "eu/a/b", "europe", "us/a", "a.b", "axb"].filter((name) => patternOf(pattern).test(name)),
  ).toEqual(matches);
});

test("every method keeps to pins and distinct sites, and two to capacity", () => {
  const pins = [{ items: "user-1*", sites: ["dublin", "frankfurt", "tokyo"] }];
  const problem = generatedProblem("mesh", { ...SMALL, capacity: "18%", "volley.copies": 2, "volley.pins": pins });
  const { outcomes } = runVolley(problem, ["volley", "commonIP", "oneDC", "hash", "commonIP-capped"]);
  for (const { holders } of outcomes) {
    expect(new Set(holders.map((sites) => new Set(sites).size))).toEqual(new Set([2]));
    const pinned = holders.filter((_, item) => problem.workload.items[item].startsWith("user-1")).flat();
    expect(new Set(pinned.map((site) => problem.network.sites[site].name))).toSatisfy((names) =>
      [...names].every((name) => pins[0].sites.includes(name)),
    );
  }
  expect(Math.max(...outcomes[0].peakLoads)).toBe(54);
  expect(outcomes.map(({ score }) => score.withinCapacity).toSpliced(3, 1)).toEqual([true, false, false, true]);
  expect(outcomes[0].details.periods.reduce((sum, { requests }) => sum + requests, 0)).toBe(outcomes[0].score.requests);
  expect(outcomes[0].details.periods).toHaveLength(3);
});

test.each(["volley", "commonIP"])("%s sees only the training, and puts what it never saw at the origin", (method) => {
  const rows = [
    [0, 1, 0],
    [0, ~0, 2, FOLLOWS],
    [2, 2, 0],
    [2, 2, 0],
    [2, 2, 1],
  ];
  const input = { sites: sitesAt([0, 0], [0, 60], [0, 120]), origin: "a", workload: { training: "1h" } };
  expect(holdersOf(problemWith(input, { rows, items: 3, hours: 3 }), method)).toEqual([[1], [0], [1]]);
});

test("a migration says what it changes and what it costs", () => {
  const current = temporaryFile("placement.csv", "item,site\r\n'=x,B\r\nstays,a\r\ngone,a\r\n");
  const input = { sites: sitesAt([0, 0], [0, 90]), volley: { current, waitingCost: 100 }, costs: { creation: 3 } };
  const latencyMs = (from, to) => (from === to ? 1 : 101);
  const problem = problemWith(input, {
    rows: [
      [0, 0, 0],
      [1, 0, 0],
      [2, 0, 1],
    ],
    items: ["=x", "stays"],
    hours: 12,
    latencyMs,
  });
  expect([...runVolley(problem, ["volley"]).files[0].rows()]).toEqual([["=x", "b", "a", -100, -400, 1000, 3]]);
  expect(problem.warnings).toEqual([
    expect.stringContaining("1 row skipped for naming an item that the workload lacks"),
  ]);
});
