// What a user with their own sites and log is told.

import { describe, expect, test } from "vitest";
import { plan } from "../../place/place.js";
import { temporaryFile } from "../support/scenario.js";
import { problemWith, sitesAt } from "./problems.js";

const SITES = "name,latitude,longitude\nBelfast,54.6,-5.9\nParis,48.9,2.4\nSydney,-33.9,151.2\n";

/** Each pair is a source and an item, which it reads every hour for a day. */
function logOf(...pairs) {
  const rows = Array.from({ length: 24 }, (_, hour) => pairs.map((pair) => `${3600 * hour},${pair}\n`).join(""));
  return temporaryFile("log.csv", `time (s),source,item\n${rows.join("")}`);
}

async function adviceFor(log, set = {}, methods = undefined) {
  const { result } = await plan(undefined, {
    sites: temporaryFile("sites.csv", SITES),
    log,
    methods,
    set: { origin: "Belfast", ...set },
  });
  return { ...result, ...result.recommendations[0], tried: result.runs.map(({ method }) => method) };
}

describe("the verdict", () => {
  test("gives the plan, and a move that the goal does not need is not worth its cost", async () => {
    const { summary, tried, costUnit } = await adviceFor(logOf("Paris,a", "Belfast,b"));
    expect(summary).toBe(
      "Keep everything in Belfast (oneDC). That meets the goal, with a mean latency of 20.7 ms and a cost of 48 copy-hours.",
    );
    expect([tried, costUnit]).toEqual([["volley", "commonIP", "commonIP-capped", "oneDC", "hash"], "copy-hours"]);
  });

  test("counts migration, in the user's unit", async () => {
    const set = { "costs.unit": "EUR", "costs.storage": 0.1, "costs.creation": 2 };
    expect((await adviceFor(logOf("Sydney,a", "Belfast,b", "Belfast,c"), set)).summary).toBe(
      "Keep 2 items in Belfast and 1 in Sydney (volley). That meets the goal, with a mean latency of 1 ms and a cost of 14.9 EUR, of which migration is 2.",
    );
  });
});

describe("where one copy cannot meet the goal", () => {
  const shared = () => logOf("Belfast,a", "Sydney,a", "Belfast,b");

  test("the other families are tried", async () => {
    const { summary, tried } = await adviceFor(shared());
    expect(tried).toEqual(expect.arrayContaining(["qiu", "lru-live", "smart", "idp", "adr"]));
    expect(summary).toMatch(/^Keep 2 items in Belfast and 1 in Sydney \(naive\)\. That meets the goal/);
  });

  test("unless the methods were named", async () => {
    const { summary, tried } = await adviceFor(shared(), {}, "volley");
    expect(tried).toEqual(["volley"]);
    expect(summary).toMatch(
      /^No method that was named meets the goal\. The nearest plan is to keep everything in Belfast/,
    );
  });

  test("a family that cannot run says why", async () => {
    const { findings, tried } = await adviceFor(logOf("Belfast,a", "Sydney,a", "Belfast,b", "Paris,c"), {
      capacity: 2,
    });
    expect(findings).toContainEqual(expect.stringMatching(/^Not tried: greedy-global, .* "Belfast" has room for 2/));
    expect(tried).toContain("smart");
  });

  test.each([
    [{ "volley.pins": [{ items: "a", sites: "Belfast" }] }, "volley.pins"],
    [{ "volley.copies": 2, "goal.deadline": "10ms" }, "volley.copies"],
  ])("no plan is offered that breaks %j", async (set, key) => {
    const { findings, tried } = await adviceFor(logOf("Belfast,a", "Sydney,a", "Paris,a"), set);
    expect(tried).toHaveLength(5);
    expect(findings.filter((sentence) => sentence.includes(key))).toHaveLength(3);
  });

  test("a goal beyond every placement is said to be so", async () => {
    const { findings, summary } = await adviceFor(shared(), { stores: "Belfast,Paris" });
    expect(findings.at(-1)).toMatch(/^Even a copy of everything on every site that stores would reach only 66\.6%/);
    expect(summary).toMatch(/^No method meets the goal/);
  });
});

describe("a built-in study's settings", () => {
  const BRIEF = { "workload.items": 30, "workload.requests": 200 };

  test("do not apply to the user's files unasked", async () => {
    const { result } = await plan(undefined, {
      sites: temporaryFile("sites.csv", SITES),
      methods: "volley",
      set: BRIEF,
    });
    expect(result).toMatchObject({ sites: 3, warnings: [], runs: [{ workload: "web", withinCapacity: true }] });
  });

  test("are listed where they do, before they can cause an error", async () => {
    const warnings = [];
    const options = {
      sites: temporaryFile("sites.csv", SITES),
      set: { ...BRIEF, stores: 3 },
      onWarning: (warning) => warnings.push(warning),
    };
    await expect(plan("mesh", options)).rejects.toThrow("capacity: the sites have room for 9 copies");
    expect(warnings).toEqual([
      expect.stringMatching(/^mesh also sets capacity=10%, workload.training=1w, goal.deadline=250ms/),
    ]);
  });

  test("never drop a latency file's nodes in silence", async () => {
    const latency = temporaryFile("ms.csv", "src,dst,rtt\na,b,10\nb,c,20\n");
    const resultWith = async (set) =>
      (await plan(undefined, { latency, methods: "volley", set: { ...BRIEF, ...set } })).result;
    expect(await resultWith({})).toMatchObject({ sites: 3, warnings: [] });
    expect((await resultWith({ sites: 2 })).warnings).toEqual([
      expect.stringContaining("1 id that sites=2 leaves out"),
    ]);
  });
});

describe("a number of stores", () => {
  const sites = sitesAt([50, 0], [50, 5], [50, 10], [-34, 151], [-35, 149], [-38, 145], [40, -74]);
  const rows = [...Array(60).fill([0, 0, 0]), ...Array(35).fill([0, 1, 0]), ...Array(10).fill([0, 6, 0])];
  const storesOf = (more) => problemWith({ sites, stores: 2, ...more }, { rows, items: 10, hours: 1 }).network.stores;

  test("goes where the requests come from, and not where the sites are", () => {
    expect(storesOf({})).toEqual([0, 6]);
  });

  test("doubles up where one has too little room", () => {
    expect(storesOf({ capacity: "50%" })).toEqual([0, 1]);
  });

  test("takes room before speed, and always the origin", () => {
    const cramped = sites.map((site, at) => ({ ...site, capacity: at === 3 ? 10 : 1 }));
    expect(storesOf({ sites: cramped })).toContain(3);
    expect(storesOf({ origin: "e" })).toEqual([0, 4]);
  });
});
