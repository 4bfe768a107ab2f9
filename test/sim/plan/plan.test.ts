import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { plan } from "../../../sim/plan/plan.js";
import { verdictOf } from "../../../sim/plan/report/words.js";
import { writePlan } from "../../../sim/plan/report/write-plan.js";
import { spreadOf } from "../../../sim/plan/seasons.js";
import { cableSeconds, fewestStops } from "../../../sim/plan/visit.js";
import { scenarioOf, temporaryFolder } from "../../support/scenario.js";
import { gridSite, PLANTED, SOUND_SITE, siteFile } from "../../support/sites.js";

/** A month with as many deaths as the forest's season has. */
const SHORT_SEASON = { "failure.visit": "30d", "failure.weibullScale": "180d" };

test("the range for one season is Student's, and holds every value seen", () => {
  // s = 1.581, and t = 2.776 for 4 degrees of freedom.
  const { mean, low, high } = spreadOf([8, 9, 10, 11, 12]);
  expect([mean, low, high].map((value) => Number(value.toFixed(2)))).toEqual([10, 5.19, 14.81]);
  expect(spreadOf([...Array(30).fill(1), 0.5], 1)).toMatchObject({ low: 0.5, high: 1 });
});

test("the fewest stops beat the greedy choice, and include no dead node", async () => {
  // Node 2 has the most windows, but 0 and 1 have them all. Nothing is left of node 7.
  const holders = [[2], [2], [0], [0, 2], [1, 2], [0], [1, 7], []];
  const perNode = holders.map((_, node) => ({ cause: node >= 5 ? "hazard" : null }));
  expect(await fewestStops({ perNode, timeline: { holders: holders.map((nodes) => [[1, nodes]]) } })).toEqual([0, 1]);
});

test("a cable takes the line's time for the records and their frames", () => {
  // A record is 30 readings of 12 bytes, which with its headers takes two pieces.
  expect(cableSeconds(scenarioOf("forest"), 1000)).toBeCloseTo((1000 * (408 + 2 * 35) * 10) / 115_200, 0);
});

test("a sound deployment is ready, on seeds that are its own", async () => {
  const counts = [];
  const { result } = await plan("forest", {
    positions: siteFile(gridSite("A", 3, 2, 300)),
    set: { ...SHORT_SEASON, "data.interval": "1h" },
    seeds: 4,
    onRun: (done, asked) => counts.push([done, asked]),
  });
  expect(result).toMatchObject({ isReady: true, meetsTarget: true, findings: [], addedNodes: [], seasonDays: 30 });
  // The search took the first.
  expect(result.forecast.seeds).toEqual([2002, 2003, 2004, 2005]);
  expect(result.forecast.readingsBack.mean).toBeGreaterThan(result.forecast.readingsBackWithPlainLoggers.mean);
  expect(result.guesses.map(({ kind }) => kind)).toEqual(["path-loss", "failures"]);
  expect(result.visit.radio.hours).toBeGreaterThan(result.visit.cable.minutes / 60);
  expect(counts.at(-1)[0]).toBe(counts.at(-1)[1]);
  expect(verdictOf(result)).toMatch(/^It will work: expect 99\.\d+% of the readings back, against .* last 30 days/);
});

describe("a simulated remedy", { tags: "long", timeout: 600_000 }, () => {
  test.for(Object.entries(PLANTED))("cures %s, so that a plan of the plan finds nothing", async ([, planted]) => {
    const { site = SOUND_SITE, set, kinds } = planted;
    const made = await plan("forest", { positions: siteFile(site), set, seeds: 3 });
    expect(made.result).toMatchObject({ isReady: false, meetsTarget: true, findings: kinds.map((kind) => ({ kind })) });
    const folder = temporaryFolder();
    writePlan(folder, made);
    const { result } = await plan(join(folder, "scenario.yaml"), { seed: 7, seeds: 2 });
    expect(result).toMatchObject({ isReady: true, findings: [] });
  });

  test.for([
    [110, /^With 110 mAh, "A0".* went flat/],
    [150, /^With 150 mAh, "A.* had to hold back/],
  ])("enlarges a battery of %i mAh, which only the simulator finds too small", async ([mAh, problem]) => {
    // The arithmetic knows nothing of the cold.
    const set = { ...SHORT_SEASON, "battery.capacity": `${mAh}mAh`, "temperature.ambient": "-60C" };
    const { result, draft } = await plan("forest", { positions: siteFile(SOUND_SITE), set, seeds: 4 });
    expect(result).toMatchObject({ meetsTarget: true, findings: [{ kind: "battery", isApplied: true }] });
    expect(result.findings[0].problem).toMatch(problem);
    expect(draft.scenario.battery.capacity.coulombs).toBeGreaterThan(3.6 * mAh);
  });

  test("is wanting where nothing works, and the plan says what is in the way", async () => {
    const set = { ...SHORT_SEASON, "protocol.heartbeat": "24h", "radio.loss": 0.97 };
    const { result } = await plan("forest", { positions: siteFile(SOUND_SITE), set, seeds: 2 });
    expect(result).toMatchObject({ isReady: false, meetsTarget: false });
    expect(result.findings.at(-1).advice).toMatch(/Visit more often|Send less|Add nodes/);
    expect(verdictOf(result)).toMatch(/^Nothing that was tried meets a target of \d+%, and the nearest gets/);
  });
});
