import { expect, test } from "vitest";
import { inspectFile } from "../../../cli/inspect/inspection.js";
import { pirrus } from "../../support/cli.js";
import { scenarioOf, temporaryFile } from "../../support/scenario.js";
import { workbook } from "../../support/workbook.js";
import { linksIn, positionsIn, sunlightIn, temperaturesIn } from "./files.js";

const metres = (contents, hints) => {
  const [a, b] = positionsIn(contents, hints).rows;
  return Math.round(Math.hypot(a[1] - b[1], a[2] - b[2]));
};
const last = (read) => (contents, hints) => read(contents, hints).points.at(-1);
const delivery = (contents, hints) => linksIn(contents, hints).deliveries["a>b"];

// biome-ignore format: a case a line
test.each([
  [metres, "id,X,Y\na,8.0123,46.5123\nb,8.0101,46.5139", { coordinates: "lon-lat" }, 245],
  [metres, "a,46°30'44.4\",8°00'44.4\"\nb,46°30'50.1\",8°00'36.4\"", { coordinates: "lat-lon" }, 245],
  [metres, "id,x,y\na,20.125,30.125\nb,20.125,32.125", { coordinates: "metres" }, 2],
  [metres, "id,zone,x,y\na,32,731900,5098400\nb,33,268050,5098380", { coordinates: "utm32n" }, 739],
  [metres, "id,x (units),y (units)\na,0,0\nb,0,1000", { unit: "ft" }, 305],
  [metres, 'id,x,y\na,0.5,0\nb,0.5,"1,234"', { decimal: "point" }, 1234],
  [last(temperaturesIn), "date,temp\n01/02/2024,1\n02/02/2024,2", { timeFormat: "mdy" }, [31 * 24, 2]],
  [last(temperaturesIn), "time,temp\n0,1\n5,2", { timeFormat: "h" }, [5, 2]],
  [last(temperaturesIn), "hour,temp\n0,41\n5,68", { unit: "F" }, [5, 20]],
  [last(temperaturesIn), "hour,temp\n0,41\n5,68", { unit: "C" }, [5, 68]],
  [last(temperaturesIn), "hour,temp\n0,283.15\n5,293.15", { unit: "K" }, [5, 20]],
  [last(temperaturesIn), "Units: Fahrenheit\nhour,temp\n0,14\n5,23", { unit: "F" }, [5, -5]],
  [last(sunlightIn), "hour,solar (W)\n0,0\n24,9", { unit: "W/m2" }, [24, 9]],
])("doubt %# is refused with the option that settles it", (read, contents, hints, expected) => {
  const [[hint, value]] = Object.entries(hints);
  expect(() => read(contents)).toThrow(new RegExp(`--set read\\.\\w+\\.${hint}=${value}( |$)`));
  expect(read(contents, hints)).toEqual(expected);
});

// biome-ignore format: a case a line
test.each([
  [metres, "tag,Rechts,Hoch,Notiz\na,0,0,\nb,30,40,", { x: "rechts", y: "Hoch" }, 50],
  [metres, "a 7 7 0 0\nb 7 7 30 40", { x: "4", y: "5" }, 50],
  [metres, '{"sites": [{"id": "a", "e": 0, "n": 0}, {"id": "b", "e": 30, "n": 40}]}', { x: "e", y: "n" }, 50],
  [metres, "id,WKT\na,POINT (8.0123 46.5123)\nb,POINT (8.0101 46.5139)", { coordinates: "EPSG:4326" }, 245],
  [metres, "id,x,y\na,0,0\nb,0,1000", { coordinates: "+proj=tmerc +lat_0=46 +lon_0=8 +units=us-ft" }, 305],
  [metres, workbook({ A: [["x", "y"], [0, 0], [3, 4]], B: [["x", "y"], [0, 0], [30, 40]] }), { sheet: "b" }, 50],
  [last(temperaturesIn), "sent,logged,a,b\n0h,0h,1,2\n9h,5h,3,4", { time: "logged", value: "b" }, [5, 4]],
  [last(temperaturesIn), "date,temp\n01/02/03,1\n01/02/04,2", { timeFormat: "ymd" }, [24, 2]],
  [last(temperaturesIn), "time,temp\n2401310000,1\n2402011200,2", { timeFormat: "ymd" }, [36, 2]],
  [delivery, "rx,heard,got\nb,a,0.5\na,b,1", { from: "heard", to: "rx", delivery: "got" }, 0.5],
])("hint %# is followed", (read, contents, hints, expected) => {
  expect(read(contents, hints)).toEqual(expected);
});

test.each([
  [{ x: "estaing" }, /read.positions.x: there is no column "estaing" among .* Did you mean "easting"/],
  [{ z: "note" }, /several columns are called "note". Settle it with --set read.positions.z=4 or .*z=5/],
  [{ sheet: "A" }, /read.positions.sheet: it is not a workbook/],
  [{ coordinates: "+proj=none" }, /f:2: 1, 2 cannot be converted from "\+proj=none"/],
])("the hint %j is refused", (hints, message) => {
  expect(() => positionsIn("id,easting,northing,note,note\na,1,2,3,4", hints)).toThrow(message);
});

test("a scenario, the command line and inspect take the same keys", () => {
  const path = temporaryFile("f", "when,a,b\n01/02/2024,0,41\n02/02/2024,0,68");
  const set = ["value=b", "unit=f", "timeFormat=dmy"].flatMap((hint) => ["--set", `read.temperature.${hint}`]);
  const text = `temperature: {series: ${path}}\nread:\n  temperature: {value: b, unit: F}\n  temperature.timeFormat: dmy\n`;
  expect(scenarioOf(temporaryFile("s.yaml", text)).inputs.temperatureCelsius).toEqual({
    timesUs: [0, 24 * 3600e6],
    values: [5, 20],
  });
  expect(JSON.parse(pirrus(["inspect", path, ...set, "--json"]).stdout).series).toEqual({
    count: 2,
    min: 5,
    max: 20,
    spanHours: 24,
  });
  const run = ["sim", "--set", "duration=1h", "--set", "topology.nodes=2", "--set", `temperature.series=${path}`];
  expect([pirrus(run).status, pirrus([...run, ...set]).status]).toEqual([2, 0]);
});

test("hints are checked like any other key", () => {
  const read = (text) => scenarioOf(temporaryFile("s.yaml", text));
  expect(() => read("read:\n  positions:\n    cordinates: metres")).toThrow(
    /s.yaml:3: .* Did you mean "read.positions.coordinates"/,
  );
  expect(() => read("read.positions.coordinates: EPSG:27700")).toThrow(/expected metres, lon-lat.* a PROJ string/);
  expect(read("read.solar.unit: kW/m2").warnings).toEqual([expect.stringMatching(/has no effect/)]);
  const set = { "read.solar.time": "1" };
  expect(() => inspectFile(temporaryFile("f", "a"), { kind: "links", set })).toThrow("one thing at a time");
});
