// Made-up seasons, each with one cause.

import { expect, test } from "vitest";
import { loadModule } from "../../../host/module/load.js";
import { readBrief } from "../../../sim/plan/brief.js";
import { diagnose } from "../../../sim/plan/diagnose.js";
import { FlashPlanner } from "../../../sim/plan/remedies.js";
import { review } from "../../../sim/plan/review.js";
import { Seasons } from "../../../sim/plan/seasons.js";
import { SOUND_SITE, siteFile } from "../../support/sites.js";

const SEASON_HOURS = 182 * 24;
const HEALTHY = {
  neighbours: 8,
  hoursUnderTarget: 0,
  bestEffortHours: 0,
  hoursShortOfAirtime: 0,
  batteryDays: 900,
  flatAtHours: null,
  diedAtHours: null,
};
const flash = new FlashPlanner(await loadModule("node"));

function diagnosisOf(outcomeOf) {
  const [{ draft }] = review(readBrief("forest", { positions: siteFile(SOUND_SITE) }), flash);
  const perNode = draft.ids.map((id) => ({ ...HEALTHY, ...outcomeOf(id) }));
  const missedHours = perNode.reduce((sum, node) => sum + node.hoursUnderTarget, 0);
  const shareAtTarget = 1 - missedHours / (perNode.length * SEASON_HOURS);
  const run = { perNode, shareAtTarget, readings: { taken: 1000, recoverable: 1000 } };
  const seasons = new Seasons(draft, [run, run]);
  expect(seasons.meetsTarget).toBe(false);
  return diagnose(seasons, flash);
}

test("one node that often misses the target gets a neighbour, and the target stays", () => {
  const { trouble, remedied } = diagnosisOf((id) => id === "A0" && { hoursUnderTarget: 700 });
  expect(trouble).toMatchObject({ kind: "neighbours", nodes: ["A0"], addedNodes: ["new-1"] });
  expect(remedied.scenario.target).toBe(0.99);
});

test("if all miss it for no cause that can be mended, the target is lowered", () => {
  const { trouble, remedied } = diagnosisOf(() => ({ hoursUnderTarget: 700 }));
  expect([trouble.kind, remedied.scenario.target, remedied.added]).toEqual(["target", 0.97, []]);
});

test("if the duty cycle holds copies back, readings are taken less often", () => {
  const { trouble, remedied } = diagnosisOf(() => ({ hoursUnderTarget: 700, hoursShortOfAirtime: 4000 }));
  expect(trouble.kind).toBe("duty-cycle");
  expect(remedied.scenario.data.interval).toBeGreaterThan(600e6);
});
