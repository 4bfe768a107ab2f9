import fc from "fast-check";
import { expect, test } from "vitest";
import { US_PER_HOUR } from "../../common/time.js";
import { recommend } from "../../place/methods/recommend.js";
import { Evaluator, scorePlacement } from "../../place/score/evaluator.js";
import { Histogram } from "../../place/score/histogram.js";
import { FOLLOWS, WRITE } from "../../place/workload/workload.js";
import { problemWith, sitesAt } from "./problems.js";

const [A, B, C] = [0, 1, 2];
const sites = sitesAt([0, 0], [0, 1, { cost: 3, capacity: 1 }], [0, 2]);
const latencyMs = (from, to) => 100 * Math.abs(from - to);
const problem = (input, rows, items = 2) => problemWith({ sites, ...input }, { rows, items, hours: 10, latencyMs });

test("every part of a score, worked out by hand", () => {
  const costs = { storage: 2, creation: 5, penalty: 0.1, write: 7, opening: 1000 };
  const rows = [
    [1, A, 0],
    [2, C, 0],
    [3, C, 1, WRITE, 40],
    [4, B, 1],
  ];
  expect(scorePlacement(problem({ costs }, rows), [[A], [A, B]]).score).toEqual({
    cost: 2134,
    costs: { storage: 2 * 10 * (1 + 1 + 3), creation: 15, migration: 0, penalty: 5, write: 14, opening: 2000 },
    replicas: 3,
    requests: 4,
    meanLatencyMs: 75,
    p50LatencyMs: 0,
    p75LatencyMs: 100,
    p95LatencyMs: 200,
    p99LatencyMs: 200,
    withinDeadline: 0.75,
    achieved: 0.75,
    meetsGoal: false,
    interSiteBytes: 100 + 40 + 40,
    interSiteShare: 3 / 5,
    capacitySkew: 2,
    withinCapacity: true,
  });
});

test.each([
  [{ share: "75%" }, 0.75, true],
  [{ share: "75%", perSite: true }, 0.5, false],
  [{ share: "100%", readsOnly: true }, 1, true],
  [{ mean: "50ms" }, 50, true],
  [{ mean: "50ms", perSite: true }, 100, false],
])("the goal %o", (goal, achieved, meetsGoal) => {
  const rows = [
    [1, A, 0],
    [2, A, 0],
    [3, C, 1],
    [4, C, 0, WRITE],
  ];
  expect(scorePlacement(problem({ goal }, rows), [[A], [C]]).score).toMatchObject({ achieved, meetsGoal });
});

test.each([
  [{}, 4 / 6],
  [{ perSite: true }, 1 / 3],
  [{ perItem: true }, 2 / 4],
  [{ perSite: true, perItem: true }, 0],
])("the goal may be for each item too: %o", (goal, achieved) => {
  const pairs = [
    [A, 0],
    [A, 0],
    [A, 1],
    [C, 0],
    [C, 0],
    [C, 1],
  ];
  const { score } = scorePlacement(
    problem(
      { goal },
      pairs.map((pair) => [1, ...pair]),
    ),
    [[A], [A, C]],
  );
  expect(score.achieved).toBeCloseTo(achieved);
});

test("an item that does not start where it was has been moved, and a further copy has only been made", () => {
  const costsOf = (holders, before) =>
    scorePlacement(problem({ origin: "a", costs: { creation: 5 } }, [[1, A, 0]]), holders, undefined, before).score
      .costs;
  expect(costsOf([[A], [A, C]])).toMatchObject({ creation: 15, migration: 0 });
  expect(costsOf([[B], [B, C]])).toMatchObject({ creation: 15, migration: 10 });
  expect(costsOf([[B], [B, C]], [[B], [A, B]])).toMatchObject({ creation: 15, migration: 5 });
});

test("a request takes as long as the slowest chain in its call tree", () => {
  const rows = [
    [1, A, 0],
    [1, ~0, 1, FOLLOWS],
    [1, ~0, 2, FOLLOWS],
    [1, ~1, 3, FOLLOWS],
    [2, ~3, 0],
  ];
  const { score } = scorePlacement(problem({}, rows, 4), [[B], [A], [C], [C]]);
  expect(score).toMatchObject({ requests: 1, meanLatencyMs: 100 + 100 + 200 });
});

test("copies are paid for while they are held, a move is not two, and the training is free", () => {
  const evaluator = new Evaluator(problem({ workload: { training: "2h" } }, [[5, A, 0]]));
  const { copies } = evaluator;
  copies.set(0, [C]);
  copies.advance(1 * US_PER_HOUR);
  copies.set(0, [A]);
  copies.advance(6 * US_PER_HOUR);
  copies.set(0, [B]);
  copies.reserveAt(C, 2);
  const { score } = evaluator.finish();
  expect(score).toMatchObject({
    replicas: 1,
    interSiteBytes: 1000,
    costs: { storage: 4 + 3 * 4 + 2 * 8, creation: 2 },
  });
});

test("percentiles are those of a sorted list, to 0.1%", () => {
  fc.assert(
    fc.property(fc.array(fc.double({ min: 0.01, max: 1e5, noNaN: true }), { minLength: 1 }), (values) => {
      const histogram = new Histogram();
      for (const ms of values) histogram.add(ms);
      const sorted = values.toSorted((a, b) => a - b);
      const ratios = histogram
        .percentilesMs()
        .map((ms, at) => ms / sorted[Math.ceil(((at + 1) * values.length) / 100) - 1]);
      expect(ratios.filter((ratio) => !(ratio >= 1 && ratio < 1.00101))).toEqual([]);
    }),
  );
});

test("the recommendation is deployable, fits, meets the goal, and only then is cheap and fast", () => {
  const outcome = (method, score, isYardstick = false) => ({
    method,
    isYardstick,
    score: { withinCapacity: true, meetsGoal: true, achieved: 1, cost: 10, meanLatencyMs: 10, ...score },
  });
  const ranked = [
    outcome("best", {}),
    outcome("slower", { meanLatencyMs: 11 }),
    outcome("dearer", { cost: 11, meanLatencyMs: 1 }),
    outcome("near", { meetsGoal: false, achieved: 0.9, cost: 5 }),
    outcome("far", { meetsGoal: false, achieved: 0.5, cost: 1 }),
    outcome("too full", { withinCapacity: false, cost: 1 }),
    outcome("hindsight", { cost: 0 }, true),
  ];
  for (const [at, expected] of ranked.entries())
    expect(recommend(problem({}, [[1, A, 0]]), ranked.slice(at).reverse())).toBe(expected);
});
