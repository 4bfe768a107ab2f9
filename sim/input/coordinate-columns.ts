// Which columns hold a position, in what system, and how a row's cells become two numbers.

import { unmarked } from "../../common/csv.js";
import { isAngle, parseAngle } from "../../common/input/angles.js";
import { columnLabel, findColumn, type Heading, hintedColumn, unitOf } from "../../common/input/columns.js";
import {
  degreesIn,
  findPair,
  LATITUDE,
  LONGITUDE,
  METRES_IN,
  SEA_LEVEL,
  X,
  Y,
} from "../../common/input/coordinates.js";
import { isMissing, looseNumber, median } from "../../common/input/numbers.js";
import { quote, quoteSome } from "../../common/input/remarks.js";
import { type CoordinateSystem, parseSystem } from "../../common/input/systems.js";
import { angleColumns } from "./angle-columns.js";
import { agreeInSize, looksLikeDegrees } from "./site-checks.js";
import type { CellSource, Placement, PositionRecord } from "./types.js";

export interface Coordinates {
  /** Undefined for plain numbers of which nothing is said. */
  system?: CoordinateSystem;
  /** The columns that are read, by what they hold. */
  roles: Record<string, number[]>;
  read(record: PositionRecord): Pick<Placement, "x" | "y" | "zone">;
}

type Pair = [number, number];

const ZONE = /^((utm|grid|mga) ?)?zone( (number|no|num))?$/;
const BAND = /^((utm|zone|lat|latitude) ?)?(band|letter|hemisphere)$/;
const [LEAST_EASTING, MOST_EASTING] = [100_000, 900_000];
const JUDGED_RECORDS = 200;

/** Undefined if the heading gives no unit, and the user none either. */
function metresPerUnit(heading: Heading, { remarks, hints }: CellSource): number | undefined {
  const unit = unitOf({ ...heading, name: heading.name.replace(SEA_LEVEL, "").trim() });
  const bare = unit.replace(SEA_LEVEL, "").replace(/[\s,.]+$/, "");
  const metres = METRES_IN.get(bare) ?? METRES_IN.get(hints.unit ?? "");
  if (metres !== undefined || heading.unit === undefined || bare === "" || /^(utm|wgs)/.test(bare)) return metres;
  throw remarks.error(
    `${quote(heading.text)}: expected a unit among m, cm, mm, km and ft${remarks.remedy("unit", "m", "ft")}`,
  );
}

export function lengthReader(
  headings: readonly Heading[],
  column: number,
  source: CellSource,
): (record: PositionRecord) => number | undefined {
  const [label, scale = 1] = [columnLabel(headings, column), metresPerUnit(headings[column], source)];
  return ({ cells, where }) => {
    const value = source.number(cells[column], label, where);
    return value && value * scale;
  };
}

function inLengths(
  headings: readonly Heading[],
  [x, y]: Pair,
  sample: readonly PositionRecord[],
  stated: CoordinateSystem | undefined,
  source: CellSource,
): Coordinates {
  // A grid's definition has its own unit.
  const lengths = stated?.kind === "grid" ? headings.map(({ text }) => ({ text, name: "", unit: "m" })) : headings;
  const [xOf, yOf] = [x, y].map((column) => lengthReader(lengths, column, source));
  const easting = median(sample.flatMap(({ cells }) => looseNumber(cells[x] ?? "") ?? []));
  // In a file of other coordinates, a zone is the user's own label.
  const mayBeUtm = stated ? stated.kind === "utm" : easting >= LEAST_EASTING && easting <= MOST_EASTING;
  const zone = mayBeUtm ? findColumn(headings, ZONE) : undefined;
  if (zone === undefined || !sample.some(({ cells }) => /^\D{0,9}\d\d?\D{0,6}$/.test(cells[zone] ?? ""))) {
    const hasUnit = metresPerUnit(lengths[x], source) !== undefined;
    return {
      system: stated ?? (hasUnit ? { kind: "metres" } : undefined),
      roles: { x: [x], y: [y] },
      read: (record) => ({ x: xOf(record), y: yOf(record) }),
    };
  }
  const zoneColumns = [zone, findColumn(headings, BAND) ?? []].flat();
  return {
    system: stated ?? { kind: "utm" },
    roles: { zone: zoneColumns, easting: [x], northing: [y] },
    read: (record) => ({
      x: xOf(record),
      y: yOf(record),
      zone: zoneColumns.map((at) => unmarked(record.cells[at] ?? "")).join(""),
    }),
  };
}

function inDegrees(
  headings: readonly Heading[],
  pair: Pair,
  sample: readonly PositionRecord[],
  { number, remarks }: CellSource,
): Coordinates {
  const axisIn = (column: number): string | undefined =>
    sample.map(({ cells }) => parseAngle(cells[column] ?? "")?.axis).find(Boolean);
  const isSwapped = axisIn(pair[0]) === "latitude" && axisIn(pair[1]) !== "latitude";
  const [longitude, latitude] = (isSwapped ? pair.toReversed() : pair).map((column, axis) => {
    const { columns, cellIn } = angleColumns(headings, column, axis === 0 ? "longitude" : "latitude", sample);
    const label = columnLabel(headings, column);
    return { columns, of: ({ cells, where }: PositionRecord) => degreesIn(cellIn(cells), label, where, number) };
  });
  if (isSwapped && findColumn([headings[pair[0]]], ...LONGITUDE) !== undefined)
    remarks.warn("its compass letters contradict its headings, and the letters are followed");
  return {
    system: { kind: "degrees" },
    roles: { longitude: longitude.columns, latitude: latitude.columns },
    read: (record) => ({ x: longitude.of(record), y: latitude.of(record) }),
  };
}

function roughPoints([x, y]: Pair, sample: readonly PositionRecord[]): { x: number; y: number }[] {
  return sample
    .filter(({ cells }) => !isMissing(cells[x] ?? "") && !isMissing(cells[y] ?? ""))
    .map(({ cells }) => ({
      x: looseNumber(cells[x] ?? "") ?? Number.NaN,
      y: looseNumber(cells[y] ?? "") ?? Number.NaN,
    }))
    .filter((point) => Number.isFinite(point.x + point.y));
}

/** A GIS adds an x and a y in whatever system its map had, which need not be true metres. */
function chooseBetween(flat: Pair, degrees: Pair, sample: readonly PositionRecord[], { remarks }: CellSource): Pair {
  const points = roughPoints(flat, sample);
  const isMisleading = looksLikeDegrees(points) || !agreeInSize(points, roughPoints(degrees, sample));
  if (isMisleading || points.length === 0) {
    remarks.note("Its x and y are not true metres, so latitude and longitude are used");
    return degrees;
  }
  const remedy = remarks.remedy("coordinates", "metres", "lon-lat");
  remarks.warn(`it has both x and y, and latitude and longitude. x and y are used${remedy}`);
  return flat;
}

function findCoordinates(
  headings: readonly Heading[],
  sample: readonly PositionRecord[],
  stated: CoordinateSystem | undefined,
  source: CellSource,
): Pair {
  const { remarks } = source;
  const [flat, degrees] = [findPair(headings, X, Y), findPair(headings, LONGITUDE, LATITUDE)];
  const [hintedX, hintedY] = [hintedColumn(headings, "x", source), hintedColumn(headings, "y", source)];
  if (flat && degrees && !stated && hintedX === undefined && hintedY === undefined)
    return chooseBetween(flat, degrees, sample, source);
  const [foundX, foundY] = (stated?.kind === "degrees" ? (degrees ?? flat) : (flat ?? degrees)) ?? [];
  const x = hintedX ?? foundX ?? findColumn(headings, ...X, ...LONGITUDE);
  const y = hintedY ?? foundY ?? findColumn(headings, ...Y, ...LATITUDE);
  if (x !== undefined && y !== undefined && x !== y) return [x, y];
  const found = quoteSome(headings.map(({ text }) => text)) || "nothing";
  throw remarks.error(
    `expected x and y, or latitude and longitude, but found ${found}${remarks.remedy("x", "COLUMN")} ${remarks.option("y", "COLUMN")}`,
  );
}

/** `known` is the system that the file's format has. */
export function coordinatesIn(
  headings: readonly Heading[],
  records: readonly PositionRecord[],
  known: CoordinateSystem | undefined,
  source: CellSource,
): Coordinates {
  const stated = parseSystem(source.hints.coordinates ?? "") ?? known;
  const sample = records.slice(0, JUDGED_RECORDS);
  const pair = findCoordinates(headings, sample, stated, source);
  const named = findPair(
    pair.map((column) => headings[column]),
    LONGITUDE,
    LATITUDE,
  );
  const showsDegrees = (column: number): boolean =>
    /^(°|deg|dd$|decimal deg)/.test(headings[column].unit ?? "") ||
    sample.some(({ cells }) => isAngle(cells[column] ?? ""));
  if (stated ? stated.kind !== "degrees" : !named && !pair.every(showsDegrees))
    return inLengths(headings, pair, sample, stated, source);
  const isLatitudeFirst = named ? named[0] === 1 : stated?.kind === "degrees" && stated.isLatitudeFirst;
  const [x, y] = pair;
  const coordinates = inDegrees(headings, isLatitudeFirst ? [y, x] : pair, sample, source);
  const hasLetters = sample.some(({ cells }) => parseAngle(cells[x] ?? "")?.axis);
  if (stated || named || hasLetters || headings[x].text !== "") return coordinates;
  const { remarks } = source;
  throw remarks.error(
    `nothing says whether the latitude or the longitude comes first${remarks.remedy("coordinates", "lat-lon", "lon-lat")}`,
  );
}
