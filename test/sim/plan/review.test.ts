// The arithmetic alone. plan.test.ts simulates its remedies.

import { expect, test } from "vitest";
import { loadModule } from "../../../host/module/load.js";
import { readBrief } from "../../../sim/plan/brief.js";
import { findingsOf } from "../../../sim/plan/findings.js";
import { flawsOf, graphOf } from "../../../sim/plan/layout.js";
import { reachOf } from "../../../sim/plan/reach.js";
import { FlashPlanner } from "../../../sim/plan/remedies.js";
import { review } from "../../../sim/plan/review.js";
import { targetMetBy } from "../../../sim/plan/risk.js";
import { checkStoreFits } from "../../../sim/run/flash-room.js";
import { needShared } from "../../support/needs.js";
import { scenarioOf, temporaryFile } from "../../support/scenario.js";
import { PLANTED, SOUND_SITE, siteFile } from "../../support/sites.js";

const module = await loadModule("node");
const reviewOf = (positions, set, source = "forest") =>
  review(readBrief(source, { positions, set }), new FlashPlanner(module));

test("the arithmetic agrees with the forest's: 1 km of reach, 15% deaths and two holders", () => {
  const [{ draft }] = reviewOf(siteFile(SOUND_SITE));
  expect(reachOf(scenarioOf("forest")).likelyMetres).toBeCloseTo(989, -1);
  expect(draft.brief.deathChance).toBeCloseTo(1 - Math.exp(-182 / (3 * 365)), 3);
  expect(draft.holders).toBe(2);
  expect([1, 2].map((holders) => targetMetBy(holders, 0.153))).toEqual([0.97, 0.996]);
});

test("a sound site has no finding in any shortlisted draft", () => {
  const cases = reviewOf(siteFile(SOUND_SITE));
  expect(cases.length).toBeGreaterThan(1);
  expect(cases.flatMap(findingsOf)).toEqual([]);
});

test.for(Object.entries(PLANTED))("%s is found, and every draft mends it", ([, planted]) => {
  const { site = SOUND_SITE, set, kinds, nodes = site.map(([id]) => id) } = planted;
  const cases = reviewOf(siteFile(site), set);
  expect(findingsOf(cases[0])).toMatchObject(kinds.map((kind) => ({ kind, nodes, isApplied: true })));
  for (const { draft } of cases) {
    expect(flawsOf(graphOf(draft), draft.holders)).toEqual({ lonely: [], bridges: [] });
    expect(() => checkStoreFits(module, draft.scenario)).not.toThrow();
  }
});

test("the user's own protocol settings are left alone, from a flag or a file", () => {
  const set = { "radio.spreadingFactor": 10, "radio.wakeInterval": "2s", "storage.replicas": 3 };
  const file = temporaryFile(
    "own.yaml",
    "hardware: xiao-nrf52840\ntarget: 0.99\nfailure: { visit: 90d, weibullScale: 3y }\n" +
      "data: { record: 12B, interval: 10min, lag: 5h }\nProtocol: { Heartbeat: 100min }",
  );
  const cases = reviewOf(siteFile(SOUND_SITE), set, file);
  expect(cases.map(({ draft }) => draft.changes)).toEqual([{ "data.window": "99d" }]);
  expect(cases[0].draft.scenario.duration).toBe(90 * 86_400e6);
});

test("too few slots of the user's own put the target out of reach, and are named", () => {
  const [first] = reviewOf(siteFile(SOUND_SITE), { "storage.replicas": 1 });
  expect(findingsOf(first)).toMatchObject([
    { kind: "target", problem: expect.stringContaining("storage.replicas is 1"), advice: expect.stringMatching(/97%/) },
  ]);
});

test("an added node takes no name or id that is in use", () => {
  const [{ draft }] = reviewOf(siteFile([...SOUND_SITE, ["new-1", 4000, 0]]));
  expect(draft.added.map(({ id }) => id)).toEqual(["new-2", "new-3"]);
});

test("with measured links, a lonely node is named, and no place is made up for another", () => {
  const rows = ["ab", "bc", "ca", "cd"].flatMap(([a, b]) => [`${a},${b},0.95`, `${b},${a},0.95`]);
  const links = temporaryFile("links.csv", ["src,dst,pdr", ...rows].join("\n"));
  const [first] = review(readBrief("forest", { links }), new FlashPlanner(module));
  expect(findingsOf(first)).toMatchObject([{ kind: "neighbours", nodes: ["d"], isApplied: false }]);
});

test.for([
  ["paper", {}, /a plan needs the time between visits/],
  ["forest", { policies: "off" }, /a policy that makes replicas/],
  ["forest", { "storage.flash": "16KB" }, /Not even a reading a day would fit/],
])("%s with %j is refused", ([source, set, message]) => {
  expect(() => reviewOf(siteFile(SOUND_SITE), set, source)).toThrow(message);
});

test("every node of a sparse city gets its neighbours", { tags: "long" }, (context) => {
  const [first] = reviewOf(needShared(context, "data/outdoor/aot-chicago_nodes.csv"));
  expect(findingsOf(first).map(({ kind }) => kind)).toEqual(["neighbours", "split"]);
  expect(flawsOf(graphOf(first.draft), 2)).toEqual({ lonely: [], bridges: [] });
});
