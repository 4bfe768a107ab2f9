import { describe, expect, test } from "vitest";
import { InputError } from "../../../common/errors.js";
import { scenarioOf, temporaryFile } from "../../support/scenario.js";
import { positionsIn } from "./files.js";

const json = JSON.stringify;
const point = (id, ...coordinates) => ({ type: "Feature", id, geometry: { type: "Point", coordinates } });
const collection = (features, rest) => json({ type: "FeatureCollection", features, ...rest });
const idsIn = (contents) => positionsIn(contents).rows.map(([id]) => id);

// biome-ignore format: a case a line
test.each([
  ["no header", "a 1.5 2 3\nb 40 -5 6"],
  ["a header in a comment", "# name x y z\na 1.5 2 3\nb 40 -5 6"],
  ["columns in any order", "Height,Y,note,Node ID,X\n3,2,roof,a,1.5\n6,-5,shed,b,40"],
  ["units in the header", "mote,x (cm),y_mm,z [m]\na,150,2000,3\nb,4000,-5000,6"],
  ["units under the header", "id,x,y,z\n,cm,(mm),m\na,150,2000,3\nb,4000,-5000,6"],
  ["eastings", "station,easting,northing,elevation\na,1.5,2,3\nb,40,-5,6"],
  ["R's row names", '"x" "y" "z"\n"a" 1.5 2 3\n"b" 40 -5 6'],
  ["a JSON list", json([{ id: "a", x: 1.5, y: 2, z: 3 }, { ID: "b", X: "40", Y: "-5", Z: "6" }])],
  ["JSON Lines", '{"id":"a","x":1.5,"y":2,"z":3}\n\n{"id":"b","x":40,"y":-5,"z":6}\n'],
  ["JSON by id", json({ a: [1.5, 2, 3], b: [40, -5, 6] })],
  ["JSON rows", json([["a", 1.5, 2, 3], ["b", 40, -5, 6]])],
  ["nested JSON", json({ site: { nodes: [{ id: "a", pos: [1.5, 2, 3] }, { id: "b", position: { x: 40, y: -5, z: 6 } }] } })],
  ["GeoJSON in UTM", collection([point("a", 1.5, 2, 3), point("b", 40, -5, 6)], { crs: { properties: { name: "EPSG:32631" } } })],
])("metres from %s", (_, contents) => {
  expect(positionsIn(contents)).toMatchObject({ rows: [["a", 1.5, 2, 3], ["b", 40, -5, 6]], warnings: [] });
});

// At 45 degrees on WGS 84, a degree is 78,847 m of longitude and 111,132 m of latitude.
test.each([
  ["a table", "id,lat,lon\na,45,5\nb,45.001,5.001"],
  ["longitude first", "id;Longitude;Latitude\na;5;45\nb;5,0010;45,0010"],
  ["compass letters", "id,lat,lon\na,45.001° S,5.001° W\nb,45 S,5 W"],
  ["either side of the date line", "id,lat,lon\na,45,179.9995\nb,45.001,-179.9995"],
  ["GeoJSON", collection([point("a", 5, 45), point("b", 5.001, 45.001)])],
])("degrees from %s become metres", (_, contents) => {
  const [a, b] = positionsIn(contents).rows;
  expect(b[1] - a[1]).toBeCloseTo(78.847, 1);
  expect(b[2] - a[2]).toBeCloseTo(111.132, 1);
});

test("ids stay as they are written", () => {
  const ids = ["007", "1e3", "14-15-92-00", "=SUM(A1)", "<b>", "__proto__", "a, b", ":", "節點"];
  expect(idsIn(`id,x,y\n${ids.map((id, x) => `"${id}",${x},0`).join("\n")}`)).toEqual(ids);
  expect(idsIn(json(ids.map((id, x) => ({ id, x, y: 0 }))))).toEqual(ids);
  expect(idsIn('[{"id": 18446744073709551615, "x": 0, "y": 0}]')).toEqual(["18446744073709551615"]);
  expect(idsIn("id,x,y\n#1,0,0\n#2,5,5")).toEqual(["#1", "#2"]);
});

// biome-ignore format: a case a line
test.each([
  ["id,x,y\na,1,2\nb,,\nc,n/a,3", ["a"], /^2 rows skipped for having no position \(lines 3, 4\)$/],
  ["id,lat,lon\na,45,5\nb,0,0", ["a"], /1 row skipped for lying at latitude 0, longitude 0/],
  ["id,x,y\na,1,2\n,3,4\nc,5,6", ["a", "line-3", "c"], /1 row with no id/],
  ["x,y\n1,2\n30,4", ["0", "1"], /no ids, so nodes are numbered from 0/],
  ["id,x,y\na,1,2\nb,9,9\na,4,6", ["a", "b"], /1 node changed position, by up to 5 m: "a"/],
  ["id,x,y\na,1,2\nA,30,4", ["a", "A"], /"a" and "A" look alike/],
  ["id,x,y\na,1,2\nb,1,2", ["a", "b"], /at the very position of another: "b"/],
  ["id,x,y\na,0,0\nb,9,0\nc,0,9\nd,9000,0", ["a", "b", "c", "d"], /1 node kept, though up to 9 km from the rest: "d"/],
  ["id,x,y,z\na,1,2,300\nb,30,4,", ["a", "b"], /no height, given the median of 300 m \(line 3\)/],
  ["a -73.9857 40.7484\nb -118.2437 34.0522", ["a", "b"], /read as metres, but could be degrees/],
  ["id,x (m),y (m)\na,0,0\nb,0.3,0.4", ["a", "b"], /0.5 m across, which is smaller than a table/],
  ["id,x,y\na,891925,5862830\nb,1891680,5863089", ["a", "b"], /Web Mercator/],
  ["id,lat,lon\na,46,8\nb,47,8", ["a", "b"], /only whole degrees/],
  ["id,x,y,z\na,0,0,14000\nb,30,0,8000", ["a", "b"], /over 9 km high or deep: "a"/],
  ["id,lat,lon\na,46.5,8.1\nb,465.1,8.1\nc,46.6,8.1", ["a", "c"], /skipped as unreadable.*no latitude 465.1.*\(line 3\)/],
  ["id,lat,lon\na,46.5,8.1\nb,-9999,-9999", ["a"], /having no position \(line 3\)/],
  ["10 20 1\n50 20 2\n90 60 1", ["10", "50", "90"], /read as id x y. Add a header/],
  ["id,x,y\na,1,2\n#b,3,4\nc,5,6", ["a", "c"], /commented out \(line 3\)/],
  ["id,x,y\na,1,2\nid,x,y\nc,5,6", ["a", "c"], /repeating the header \(line 3\)/],
  ["id,x,y\na,1,2\nc,5,6\nTotal,6,8", ["a", "c"], /summary of the others \(line 4\)/],
  ['{"a": [1, 2], "b": [9, 9],\n"a": [4, 6]}', ["a", "b"], /the key "a" is repeated at line 2/],
  [collection([point("a", 5, 45), { type: "Feature", geometry: { type: "LineString", coordinates: [] } }]), ["a"], /not being a point \(feature 2\)/],
])("doubt %# gives a warning", (contents, ids, warning) => {
  expect(idsIn(contents)).toEqual(ids);
  expect(positionsIn(contents).warnings).toContainEqual(expect.stringMatching(warning));
});

test.each([
  ['id,x,y\na,1.5,2\nb,"1,234",2', /f:3: "x": "1,234" could be 1.234 or 1234/],
  ["id;x;y\na;1,5;2\nb;1.234;2", /f:3: "x": "1.234" could be 1,234 or 1234/],
  ["id,x,y\na,1,5,2,5", /f:2: 5 cells under 3 headings. Decimal commas need semicolons/],
  ["id x y\na 1 2\nnorth gate 3 4", /f:3: 4 cells under 3 headings. A cell with spaces needs quotes/],
  ["Title\n\nid,x,y\n\na,1,2\nb,about 3,4", /f:6: "x": expected a number, but got "about 3"/],
  ["id,x,y\na,1e999,2", /f:2: "x": expected a number/],
  ['id,x,y\na,1,2\n"b,3,4\nc,5,6', /f:3: a quote opens in this row and never closes/],
  ["id,lat,lon\na,120,45", /f:2: there is no latitude 120, longitude 45. Are they swapped/],
  ["id,x (yd),y (yd)\na,1,2", /"x \(yd\)": expected a unit among/],
  ["id,u,v\na,1,2", /expected x and y, or latitude and longitude, but found "id", "u", "v"/],
  ["id,x,y\n", /f: it holds no node with a position$/],
  [" \n", /f: it is empty/],
  ["src,dst,pdr\na,b,1", /Give it to --links/],
  ['[\n{"id": "a", "x": 1, "y": 2},\n{"id": "b" "x": 1}\n]', /f:3: not valid JSON/],
  ['[{"id": "a", "x": "left", "y": 2}]', /f: entry 1: "x": expected a number/],
  ['// exported\n[{"id": "a", "x": 1, "y": 2}]', /f:1: not valid JSON/],
  ["<simconf>\n<simulation>\n</simconf>", /f:3: not valid XML/],
  ["<graphml></graphml>", /XML of the kind "graphml", and not KML/],
  ["<simconf></simconf>", /no <simulation>/],
  ["a 45.1881 5.7241\nb 45.1889 5.7249", /these look like degrees/],
  ["id,x,y\na,1,2\nb,?!,2\nc,?!,2", /f:3: "x": expected a number/],
])("mistake %# is named", (contents, message) => {
  expect(() => positionsIn(contents)).toThrow(message);
  expect(() => positionsIn(contents)).toThrow(InputError);
});

describe("Cooja", () => {
  const mote = (id, position) =>
    `<mote><interface_config>org.contikios.cooja.interfaces.Position ${position}</interface_config>
     <interface_config>org.contikios.cooja.mspmote.interfaces.MspMoteID <id>${id}</id></interface_config></mote>`;
  const simulation = (body) => `<?xml version="1.0" encoding="UTF-8"?><simconf><simulation>
    <radiomedium>org.contikios.cooja.radiomediums.UDGM <transmitting_range>50.0</transmitting_range>
      <interference_range>0.0</interference_range><success_ratio_tx>0.9</success_ratio_tx>
      <success_ratio_rx>1.0</success_ratio_rx></radiomedium>${body}</simulation>
    <plugin>org.contikios.cooja.plugins.TimeLine <plugin_config><mote>0</mote></plugin_config></plugin></simconf>`;

  // biome-ignore format: a case a line
  test.each([
    ["old", `<motetype><commands>make</commands></motetype>${mote(1, "<x>1.5</x><y>2</y><z>0.0</z>")}${mote(7, "<x>4E1</x><y>-5</y><z>6</z>")}`],
    ["new", `<motetype>${mote(1, '<pos x="1.5" y="2"/>')}</motetype><motetype>${mote(7, '<pos x="40" y="-5" z="6"/>')}</motetype>`],
  ])("%s files give motes and a radio, and plugins give neither", (_, body) => {
    expect(positionsIn(simulation(body))).toEqual({
      format: "Cooja",
      rows: [["1", 1.5, 2, 0], ["7", 40, -5, 6]],
      radioDefaults: { "radio.range": "50m", "radio.interference": "0m", "radio.loss": 0.1 },
      warnings: [],
    });
  });

  test("its radio gives way to the scenario's", () => {
    const positions = temporaryFile("s.csc", simulation(mote(1, '<pos x="1" y="2"/>')));
    expect(scenarioOf({ topology: { positions }, radio: { loss: 0.3 } }).radio).toMatchObject({ range: 50, loss: 0.3 });
  });
});
