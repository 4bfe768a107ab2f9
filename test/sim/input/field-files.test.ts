// The made-up files of ../shared/faults/files, each with the result that its EXPECTED.md gives.

import { expect, test } from "vitest";
import { inspectFile } from "../../../cli/inspect/inspection.js";
import { readSites } from "../../../place/network/sites.js";
import { readLog } from "../../../place/workload/log.js";
import { needShared } from "../../support/needs.js";
import { scenarioOf } from "../../support/scenario.js";

const pathOf = (context, file) => needShared(context, "faults", "files", file);
const widthOf = (nodes) => Math.max(...nodes.flatMap((a) => nodes.map((b) => Math.hypot(a.x - b.x, a.y - b.y))));
const TREES = ["Alder", "Birch"];

// biome-ignore format: a file a line
test.for([
  ["02-split-degrees-minutes.csv", [...TREES, "Cedar", "Damson"], 325],
  ["03-utm-two-zones.csv", [...TREES, "Cedar", "Damson"], 739],
  ["08-station-code-not-id.csv", ["AL01", "AL02", "AL03"], 340],
  ["08b-fdsn-channels.txt", ["ALD", "BIR"], 245],
  ["09-bonnmotion.movements", ["0", "1", "2"], 180, /only where they start/],
  ["12-google-earth.kml", TREES, 245, /skipped for not being a point \(placemark 3\)/],
  ["12b-google-earth.kmz", TREES, 245, /skipped for not being a point \(placemark 3\)/],
  ["12c-handheld.gpx", TREES, 245],
  ["13-meshtasticator.yaml", ["0", "1"], 200],
  ["13b-ns2.tcl", ["0", "1"], 200, /only where they start/],
  ["13c-omnetpp.ini", ["node[0]", "node[1]"], 200],
  ["14-degrees-minutes-seconds.csv", TREES, 245],
  ["14b-garmin-minutes.csv", TREES, 245],
  ["15-elevation-masl.csv", TREES, 245],
  ["16-aligned-columns.txt", ["alder", "birch"], 245],
  ["16b-header-commas-rows-spaces.txt", ["0", "1", "2"], 200, /no ids/],
  ["17-one-bad-cell.csv", ["alder", "birch"], 245, /1 row skipped as unreadable.*\(line 4\)/],
])("%s gives its nodes", ([file, ids, metres, ...warnings], context) => {
  const inspection = inspectFile(pathOf(context, file));
  expect(inspection).toMatchObject({ kind: "positions", ids, warnings: warnings.map((text) => expect.stringMatching(text)) });
  expect(Math.round(widthOf(inspection.positions))).toBe(metres);
});

test("a height may be above sea level", (context) => {
  expect(inspectFile(pathOf(context, "15-elevation-masl.csv")).positions.map(({ z }) => z)).toEqual([1200, 1210]);
});

test.for([
  ["01-degrees-as-metres.csv", "lon-lat", 148_952],
  ["01b-degrees-no-header.txt", "lat-lon", 148_952],
  ["15b-st-x.csv", "lon-lat", 245],
])("%s is refused until it is said to be %s", ([file, coordinates, metres], context) => {
  const positions = pathOf(context, file);
  expect(() => inspectFile(positions)).toThrow(
    new RegExp(`look like degrees.*--set read.positions.coordinates=${coordinates}`),
  );
  const { inputs, warnings } = scenarioOf({ topology: { positions }, read: { positions: { coordinates } } });
  expect(widthOf(inputs.positions.nodes) / metres).toBeCloseTo(1, metres > 1000 ? 4 : 2);
  expect(warnings).toEqual([]);
});

// biome-ignore format: a file a line
test.for([
  ["04-year-first-dates.csv", [0, 12, 24, 36], [2.5, 11, 3.5, 12.5], /read with the year first/],
  ["05-compact-timestamps.csv", [0, 12, 24, 36], [2.5, 11, 3.5, 12.5]],
  ["06-fahrenheit.csv", [0, 12], [5, 20]],
  ["06b-fahrenheit-hobomobile.csv", [0, 6, 12], [5, 10, 20]],
  ["07-wrong-value-column.csv", [0, 12], [2.5, 11]],
  ["10-hoboware.csv", [0, 6, 12, 18], [5, 10, 20, 15]],
  ["11-campbell-toa5.dat", [0, 2, 3], [2.5, 4.25, 6], /no value \(line 6\)/],
])("%s gives its temperatures", ([file, hours, values, ...expected], context) => {
  const series = pathOf(context, file);
  const { inputs, warnings } = scenarioOf({ temperature: { series } });
  expect(inputs.temperatureCelsius).toEqual({ timesUs: hours.map((hour) => hour * 3600e6), values });
  expect(warnings).toEqual(expected.map((text) => expect.stringMatching(text)));
  expect(inspectFile(series).series).toEqual({
    count: values.length,
    min: Math.min(...values),
    max: Math.max(...values),
    spanHours: hours.at(-1),
  });
});

test("a request log in a legacy code page gives a warning", async (context) => {
  const warnings = [];
  await readLog(pathOf(context, "18-log-cp1251.csv"), readSites(pathOf(context, "18-sites.csv")).sites, warnings);
  expect(warnings).toContainEqual(expect.stringContaining("2 rows with an id that is not UTF-8"));
});
