import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { InputFile } from "../../../sim/input/read.js";
import { readBrief } from "../../../sim/plan/brief.js";
import { Draft } from "../../../sim/plan/draft.js";
import { plan } from "../../../sim/plan/plan.js";
import { positionsGeoJson } from "../../../sim/plan/report/geojson.js";
import { planPage } from "../../../sim/plan/report/page.js";
import { claimPlanFolder, writePlan } from "../../../sim/plan/report/write-plan.js";
import { failureZones } from "../../../sim/run/environment.js";
import { prepareScenario } from "../../../sim/run/simulate.js";
import { closeBrowser, openPage } from "../../support/browser.js";
import { temporaryFile, temporaryFolder } from "../../support/scenario.js";
import { siteFile } from "../../support/sites.js";

afterAll(closeBrowser);

const NASTY = "<img src=x onerror=alert(1)>";
const DEGREES = [
  ["=1+1", 46.44, 8.04],
  ["007", 46.443, 8.04],
  ["pond", 46.44, 8.044],
  [NASTY, 46.48, 8.09],
];
const SET = { "failure.visit": "10d", "failure.weibullScale": "200d", target: 0.999, "data.interval": "1h" };

let planning = null;
const strayPlan = () => {
  planning ??= plan("forest", { positions: siteFile(DEGREES, "name,latitude,longitude"), set: SET, seeds: 2 });
  return planning;
};

test("the folder has the added nodes in degrees, and a scenario that means what was simulated", async () => {
  const made = await strayPlan();
  const folder = temporaryFolder();
  writePlan(folder, made);
  const { scenario, site } = prepareScenario(join(folder, "scenario.yaml"), {});
  expect(scenario.warnings.filter((warning) => !/km from the rest/.test(warning))).toEqual([]);
  expect(site.ids).toEqual([...DEGREES.map(([name]) => name), "new-1", "new-2"]);
  const comparable = ({ inputs: _, topology: __, warnings: ___, ...values }) => values;
  expect(comparable(scenario)).toEqual(comparable(made.draft.scenario));

  const { features } = JSON.parse(readFileSync(join(folder, "added-nodes.geojson"), "utf8"));
  const rows = readFileSync(join(folder, "added-nodes.csv"), "utf8").trim().split("\r\n").slice(1);
  expect(rows).toEqual(
    features.map(({ properties, geometry }) => [properties.id, ...geometry.coordinates.toReversed()].join()),
  );
  for (const { latitude, longitude } of made.result.addedNodes) {
    expect(Math.hypot(111_200 * (latitude - 46.48), 76_700 * (longitude - 8.09))).toBeLessThan(900);
  }
  expect(JSON.parse(readFileSync(join(folder, "results.json"), "utf8"))).toEqual(made.result);
});

test("zones keep their nodes when added nodes move the middle, and files are found from the new folder", async () => {
  const { result } = await strayPlan();
  const positions = siteFile(DEGREES, "name,latitude,longitude");
  const [first] = new InputFile(positions).positions().positions.nodes;
  const set = {
    "failure.zones": `[{ x: ${first.x}m, y: ${first.y}m, radius: 50m }]`,
    "temperature.series": temporaryFile("air.csv", "hours,air (C)\n0,5\n24,9\n"),
  };
  const far = [1, 2, 3].map((step) => ({ x: 3000 + 100 * step, y: 4000 }));
  const folder = temporaryFolder();
  writePlan(folder, { result, draft: new Draft(readBrief("forest", { positions, set }), {}, far) });
  const { scenario, site } = prepareScenario(join(folder, "scenario.yaml"), {});
  expect(Math.abs(site.positions[0].y - first.y)).toBeGreaterThan(100);
  expect(failureZones(scenario, site).zoneOf).toEqual([1, 0, 0, 0, 0, 0, 0]);
  expect(scenario.inputs.temperatureCelsius.values).toEqual([5, 9]);
});

test("GeoJSON of UTM is in degrees", () => {
  const nodes = [{ id: "a", x: 500_000, y: 0, z: 0 }];
  const [{ geometry }] = JSON.parse(positionsGeoJson({ nodes, frame: { kind: "utm", zone: "32 north" } })).features;
  expect(geometry.coordinates.map((degrees) => Number(degrees.toFixed(6)))).toEqual([9, 0]);
});

test("a plan replaces an earlier plan, and never the user's own scenario", async () => {
  const made = await strayPlan();
  const folder = temporaryFolder();
  writePlan(folder, made);
  claimPlanFolder(folder);
  writePlan(folder, { ...made, draft: made.draft.adding([]) });
  expect(existsSync(join(folder, "added-nodes.csv"))).toBe(false);
  writeFileSync(join(folder, "scenario.yaml"), "duration: 1d\n");
  expect(() => claimPlanFolder(folder)).toThrow(/scenario.yaml: it is not a plan's scenario/);
});

test.for([1280, 375])("the page works offline at %d px, and names stay text", async (width, context) => {
  const page = await openPage(context, planPage(await strayPlan(), []), { viewport: { width, height: 667 } });
  const verdict = page.locator("h1");
  expect(await verdict.textContent()).toMatch(/^It needs a change, and will then work/);
  const { y, height } = await verdict.boundingBox();
  expect(y + height).toBeLessThan(667);
  expect(await page.locator(".findings li").textContent()).toContain(NASTY);
  const marks = ["", ".weak", ".added"].map((kind) => page.locator(`.site .mark${kind}`).count());
  expect(await Promise.all(marks)).toEqual([6, 1, 2]);
  const isCut = (boxes) => boxes.some((box) => box.scrollWidth > box.clientWidth);
  expect(await page.locator("html").evaluateAll(isCut)).toBe(false);
  expect(await page.getByRole("region", { name: /What to expect|Nodes to add/ }).evaluateAll(isCut)).toBe(false);
});
