import fc from "fast-check";
import { expect, test } from "vitest";
import { project, unproject } from "../../../common/input/projection.js";
import { ownCoordinates, positionsCsv } from "../../../sim/input/own-coordinates.js";
import { scenarioOf, temporaryFile } from "../../support/scenario.js";

const read = (contents) => scenarioOf({ topology: { positions: temporaryFile("f", contents) } }).inputs.positions;

test("any point on the map goes back to its degrees", () => {
  const between = (limit) => fc.double({ min: -limit, max: limit, noNaN: true });
  const [origins, points] = [
    fc.record({ latitude: between(89), longitude: between(180) }),
    fc.record({ x: between(5e6), y: between(5e6) }),
  ];
  fc.assert(
    fc.property(origins, points, (origin, point) => {
      const { x, y } = project(unproject(point, origin), origin);
      expect(Math.hypot(x - point.x, y - point.y)).toBeLessThan(0.001);
    }),
    { seed: 1 },
  );
});

test.each([
  ["id,lat,lon\na,46.5123,8.0123\nb,46.5139,8.0101", { latitude: 46.5139, longitude: 8.0101 }],
  ["id,lat,lon\na,-16.8,179.999\nb,-16.801,-179.999", { latitude: -16.801, longitude: -179.999 }],
  ["id,zone,x,y\na,32T,731900,5098400\nb,32T,732050,5098450", { zone: "32T", easting: 732_050, northing: 5_098_450 }],
  [
    "id,zone,x,y\na,32T,731900,5098400\nb,33T,267900,5098420",
    { zone: "33 north", easting: 267_900, northing: 5_098_420 },
  ],
  ["id,x (cm),y (cm)\na,0,0\nb,1250,-300", { x: 12.5, y: -3 }],
])("%j gives its own coordinates back", (contents, expected) => {
  const { nodes, frame } = read(contents);
  expect(ownCoordinates(nodes[1], frame)).toEqual(expected);
});

test.each([
  "id,lat,lon,height\n007,46.5123,8.0123,1200\n=A1,46.5139,8.0101,1210",
  "id,zone,easting,northing\na,55H,731900,5098400\nb,56H,267900,5098420",
  "id,x (m),y (m)\n't Hof,7.41,46.25\nMARCH1,8.15,47.61",
])("%j is written as a file that reads the same", (contents) => {
  const positions = read(contents);
  expect(positions.nodes[0].id).toBe(/\n(.*?),/.exec(contents)[1]);
  expect(read(positionsCsv(positions))).toEqual(positions);
});
