import { expect, test } from "vitest";
import { Random } from "../../../common/random.js";
import { boundOf } from "../../../place/methods/mcperf/bound.js";
import { cacheByInterval, cacheLive } from "../../../place/methods/mcperf/caches.js";
import { Demand } from "../../../place/methods/mcperf/demand.js";
import { runMcPerf } from "../../../place/methods/mcperf/family.js";
import { SCHEDULERS } from "../../../place/methods/mcperf/heuristics.js";
import { scoreSchedule } from "../../../place/methods/mcperf/schedule.js";
import { CLASSES, GENERAL, HEURISTIC_CLASSES } from "../../../place/study/heuristic-classes.js";
import { METHOD_GROUPS } from "../../../place/study/methods.js";
import { costOf, leastCost } from "../brute-force.js";
import { generatedProblem, problemWith, sitesAt } from "../problems.js";

const KINDS = {
  ...CLASSES,
  "16a": { ...GENERAL, storage: "per-site", history: 2, reactive: true },
  "17a": { ...GENERAL, replicas: "per-item", knowledge: "local", history: 2 },
};

/** An origin, two servers and a site that only asks, with 8 or fewer choices to make. */
function tinyCase(seed, exact) {
  const random = new Random(seed, "tiny");
  const pick = (...options) => options[random.below(options.length)];
  const [items, hours] = pick([2, 3], [2, 3], [1, 5]);
  const ms = [0, 1, 2, 3].map(() => [0, 1, 2, 3].map((to) => Math.round(random.between(to === 0 ? 120 : 60, 260))));
  const rows = Array.from({ length: 16 }, () => [
    random.between(0, hours),
    random.below(4),
    random.below(items),
    pick(0, 0, 1),
  ]);
  rows.sort((a, b) => a[0] - b[0]);
  const input = {
    sites: sitesAt(
      [0, 0],
      [0, 1, { cost: pick(1, 0.5), capacity: pick(1, 2, 2) }],
      [0, 2, { cost: pick(1, 2) }],
      [0, 3, { capacity: 0 }],
    ),
    origin: "a",
    workload: { training: "1h" },
    goal: {
      ...pick({ share: "50%" }, { share: "70%" }, { mean: "90ms" }, { mean: "130ms" }),
      perSite: pick(true, false, false),
      perItem: seed % 3 === 0,
    },
    costs: { creation: pick(1, 3), penalty: pick(0, 0.02), write: pick(0, 0.5), opening: pick(0, 4) },
    mcperf: { interval: "1h", history: 2, exact },
  };
  const latencyMs = (from, to) => (from === to ? 1 : ms[from][to]);
  return { rows, hours, problem: problemWith(input, { rows, items, hours, latencyMs }) };
}

function holdsIn(schedule, demand) {
  return (site, item, hour) => schedule[demand.cell(site - 1, item, hour - 1)];
}

test.each(Object.entries(KINDS))("%s agrees with brute force", async (name, kind) => {
  const verdicts = new Set();
  for (let seed = 0; seed < 10; seed++) {
    const caseSeed = 100 * Object.keys(KINDS).indexOf(name) + seed;
    const [tiny, whole] = [tinyCase(caseSeed, false), tinyCase(caseSeed, true)];
    const least = leastCost(tiny, kind);
    const demand = new Demand(tiny.problem);
    const [relaxed, exact] = [await boundOf(demand, kind), await boundOf(new Demand(whole.problem), kind)];
    verdicts.add(exact.feasible);
    expect(exact.feasible, `seed ${caseSeed}`).toBe(least < Infinity);
    if (least === Infinity) continue;
    expect(exact.lowerBound).toBeCloseTo(least, 4);
    expect(exact.score.cost).toBeCloseTo(least, 4);
    expect(relaxed.lowerBound).toBeLessThanOrEqual(least + 1e-6);
    if (relaxed.feasible)
      expect(costOf(tiny, kind, holdsIn(relaxed.schedule, demand))).toBeCloseTo(relaxed.score.cost, 6);
  }
  expect(verdicts).toContain(true);
});

test.each(Object.keys(SCHEDULERS))("%s does only what its class may, at the cost that brute force gives", (method) => {
  const kind = CLASSES[HEURISTIC_CLASSES[method]];
  for (let seed = 0; seed < 30; seed++) {
    const tiny = tinyCase(seed, false);
    tiny.problem.study.goal = { ...tiny.problem.study.goal, share: 0, mean: undefined };
    const demand = new Demand(tiny.problem);
    const schedule = SCHEDULERS[method](demand, 1);
    expect(costOf(tiny, kind, holdsIn(schedule, demand))).toBeCloseTo(
      scoreSchedule(demand, kind, schedule).score.cost,
      6,
    );
  }
});

const SMALL = {
  sites: 8,
  "workload.items": 8,
  "workload.requests": 2500,
  "mcperf.interval": "6h",
  "workload.training": "6h",
  "workload.duration": "30h",
};

async function runsOf(set, methods = METHOD_GROUPS["mc-perf"]) {
  const findings = await runMcPerf(generatedProblem("offices", { ...SMALL, ...set }), [...methods]);
  const runs = findings.outcomes.map(({ method, score, details, peakLoads }) => [
    method,
    { ...score, ...details, peakLoads },
  ]);
  return { ...findings, runs: Object.fromEntries(runs) };
}

test.each([
  { "workload.kind": "web", "goal.share": "80%" },
  { "workload.kind": "group", seed: 2 },
  { "goal.mean": "100ms", "workload.writes": "10%", "costs.write": 0.1, "costs.penalty": 0.001 },
])("no heuristic beats its class, and no class the general bound: %o", async (set) => {
  const { runs } = await runsOf(set);
  for (const name of Object.keys(CLASSES)) {
    expect(runs[name]).toMatchObject({ feasible: true, meetsGoal: true });
    expect(runs[name].lowerBound).toBeGreaterThanOrEqual(runs["bound:general"].lowerBound - 1e-6);
    expect(runs[name].cost).toBeCloseTo(runs[name].lowerBound * (1 + runs[name].gap), 4);
    expect(runs[name].gap).toBeLessThan(0.35);
  }
  for (const method of Object.keys(SCHEDULERS)) {
    expect(runs[method].meetsGoal).toBe(true);
    expect(runs[method].cost).toBeGreaterThanOrEqual(runs[runs[method].bound].lowerBound);
  }
});

test("a class that cannot meet the goal is reported as such", async () => {
  const { runs, sentences, tables } = await runsOf({ "workload.training": 0 });
  expect(runs["bound:caching"]).toMatchObject({ feasible: false, lowerBound: null, gap: null, meetsGoal: false });
  expect(runs.lru.meetsGoal).toBe(false);
  expect(runs["bound:prefetching"].feasible).toBe(true);
  expect(sentences).toContain("No heuristic of these classes can meet the goal: caching, cooperative.");
  expect(tables[0].rows.find(([name]) => name === "caching")[1]).toMatch(/^cannot meet the goal/);
});

test("open-sites opens as few as the integer program, and the rest run on those", async () => {
  const [{ runs }, exact] = [
    await runsOf({}, ["open-sites", "qiu"]),
    await runsOf({ "mcperf.exact": true, "workload.items": 2 }, ["open-sites"]),
  ];
  const { openSites, meetsGoal } = runs["open-sites"];
  expect(meetsGoal).toBe(true);
  expect(openSites).toHaveLength(exact.runs["open-sites"].openSites.length);
  expect(openSites.length).toBeLessThan(8);
  expect([...runs.qiu.peakLoads.entries()].flatMap(([site, load]) => (load > 0 ? `site-${site + 1}` : []))).toEqual(
    openSites,
  );
});

test("sites are opened for reactive heuristics, which cannot serve an item's first request nearby", async () => {
  const rows = [
    [0.5, 1, 0],
    [1.5, 1, 0],
    [1.6, 1, 1],
  ];
  const runAt = async (share) => {
    const input = { sites: sitesAt([0, 0], [0, 170]), origin: "a", workload: { training: "1h" }, goal: { share } };
    const problem = problemWith({ ...input, mcperf: { interval: "1h" } }, { rows, items: 2, hours: 2 });
    const methods = ["open-sites", "bound:storage", "bound:prefetching"];
    return (await runMcPerf(problem, methods)).outcomes.map(({ details }) => details.feasible);
  };
  expect(await runAt("50%")).toEqual([true, true, true]);
  expect(await runAt("100%")).toEqual([false, false, true]);
});

test("a sweep gives at each goal what a study with that goal gives", async () => {
  const methods = ["bound:caching", "lru"];
  const { runs, tables, charts } = await runsOf(
    { "mcperf.shares": "95%, 0.6, 100%", "workload.requests": 600 },
    methods,
  );
  const alone = (await runsOf({ "goal.share": "60%", "workload.requests": 600 }, methods)).runs;
  const [bound, lru] = methods.map((method) => runs[method].sweep);
  expect(bound.map(({ share }) => share)).toEqual([0.6, expect.closeTo(0.95), 1]);
  expect([bound[0].lowerBound, lru[0].cost]).toEqual([alone["bound:caching"].lowerBound, alone.lru.cost]);
  expect([bound[2].feasible, lru[2].cost]).toEqual([false, null]);
  expect(tables[1].rows.map((row) => row.at(-1))).toEqual(["100%", "cannot", "missed"]);
  expect(charts[0].xs).toEqual([0, 5, 40]);
  expect(charts[0].lines[1].values.at(-1)).toBe(alone.lru.cost);
});

test("offices has the paper's WEB: 36,000 requests for the first item, and next to none for the last", () => {
  const { workload, scored } = generatedProblem("offices");
  const counts = workload.items.map(() => 0);
  for (const [row, item] of workload.targets.entries()) if (workload.timesUs[row] >= scored.startUs) counts[item]++;
  expect(counts[0] / 36_000).toBeCloseTo(1, 0.7);
  expect(counts.slice(-100).reduce((sum, count) => sum + count) / 100).toBeCloseTo(1, 0);
});

test.for([
  ["web", "bound:storage", "bound:replica"],
  ["group", "bound:replica", "bound:storage"],
])("as in the paper, %s favours %s", { tags: "long" }, async ([kind, ...methods]) => {
  const { outcomes } = await runMcPerf(generatedProblem("offices", { "workload.kind": kind }), methods);
  expect(outcomes[1].details.lowerBound / outcomes[0].details.lowerBound).toBeGreaterThan(2);
});

test("the custom class takes its properties from the study", async () => {
  const set = {
    "mcperf.storage": "same",
    "mcperf.routing": "local",
    "mcperf.knowledge": "local",
    "mcperf.history": 1,
    "mcperf.reactive": true,
  };
  const { runs } = await runsOf(set, ["bound:custom", "bound:caching"]);
  expect(runs["bound:custom"].lowerBound).toBe(runs["bound:caching"].lowerBound);
});

test("a cache drops what was used longest ago, and a cooperative one leaves to a neighbour what that has", () => {
  const rows = [
    [0.1, 1, 0],
    [0.2, 1, 1],
    [0.3, 1, 0],
    [0.4, 1, 2],
    [0.5, 2, 0],
    [1.5, 1, 1],
  ];
  const latencyMs = (from, to) => (from === to ? 1 : from && to ? 50 : 300);
  const input = { sites: sitesAt([0, 0], [0, 1], [0, 2]), origin: "a", mcperf: { interval: "1h" } };
  const demand = new Demand(problemWith(input, { rows, items: 3, hours: 2, latencyMs }));
  const contents = (schedule) =>
    [0, 1].map((server) => [0, 1, 2].filter((item) => schedule[demand.cell(server, item, 1)]));
  expect(contents(cacheByInterval(demand, 2, false))).toEqual([[0, 2], [0]]);
  expect(contents(cacheByInterval(demand, 2, true))).toEqual([[0, 2], []]);
  expect([false, true].map((cooperate) => cacheLive(demand, 2, cooperate).score.withinDeadline)).toEqual([
    1 / 6,
    2 / 6,
  ]);
});
