// A last check of common sense on positions, whatever file they came from.

import { median, rangeOf } from "../../common/input/numbers.js";
import { project } from "../../common/input/projection.js";
import { counted, quoteSome, type Remarks } from "../../common/input/remarks.js";
import type { PositionsInput } from "./types.js";

type Point = { x: number; y: number };

/** A stray is this many times further from the middle than the typical node. */
const STRAY_FACTOR = 20;
/** Within this of the middle, a flat map is right to 0.1%. */
const FLAT_METRES = 500_000;
const TABLE_METRES = 2;
/** Nodes are typically this far from the middle of a room. */
const ROOM_METRES = 2.5;
const HIGHEST_METRES = 9000;
/** No UTM easting is larger. */
const LARGEST_EASTING = 1e6;
/** Local plans count from nearby, and national grids from further than this. */
const GRID_METRES = 1e5;
const SIZE_TOLERANCE = 0.05;

export function distance(metres: number): string {
  return metres < 1000 ? `${Number(metres.toPrecision(2))} m` : `${Math.round(metres / 1000)} km`;
}

interface Spread {
  middle: Point;
  /** Of the middle from the origin, along the further axis. */
  offset: number;
  /** From the middle. */
  distances: number[];
  typical: number;
  furthest: number;
}

export function spreadOf(points: readonly Point[]): Spread {
  const middle = { x: median(points.map(({ x }) => x)), y: median(points.map(({ y }) => y)) };
  const distances = points.map(({ x, y }) => Math.hypot(x - middle.x, y - middle.y));
  const offset = Math.max(Math.abs(middle.x), Math.abs(middle.y));
  return { middle, offset, distances, typical: median(distances), furthest: rangeOf(distances).highest };
}

/** The values of the hint `coordinates` under which nearly all the points exist. */
function degreeOrders(points: readonly Point[]): string[] {
  const fit = (longitude: keyof Point, latitude: keyof Point): boolean =>
    points.filter((point) => Math.abs(point[latitude]) <= 90 && point[longitude] >= -180 && point[longitude] <= 360)
      .length >=
    0.9 * points.length;
  return [fit("x", "y") ? "lon-lat" : [], fit("y", "x") ? "lat-lon" : []].flat();
}

function usualDecimals(points: readonly Point[]): number {
  return median(points.flatMap(({ x, y }) => [x, y].map((value) => String(value).split(".")[1]?.length ?? 0)));
}

/** As metres they would be a huddle that was surveyed to the millimetre, from an origin well outside it. */
export function looksLikeDegrees(points: readonly Point[]): boolean {
  const { offset, typical, furthest } = spreadOf(points);
  const isHuddle = furthest > 0 && typical < ROOM_METRES && offset > Math.max(1, 4 * typical);
  return isHuddle && degreeOrders(points).length > 0 && usualDecimals(points) >= (typical < ROOM_METRES / 2 ? 1 : 3);
}

/** False if the first are on a national or a world grid whose units differ from the metres that the degrees give. */
export function agreeInSize(points: readonly Point[], degrees: readonly Point[]): boolean {
  if (points.length < 2 || points.length !== degrees.length) return true;
  const [origin, ...others] = degrees.map(({ x, y }) => ({ latitude: y, longitude: x }));
  const [flat, round] = [points, [origin, ...others].map((point) => project(point, origin))].map(
    (each) => rangeOf(each.map(({ x, y }) => Math.hypot(x - each[0].x, y - each[0].y))).highest,
  );
  return spreadOf(points).offset < GRID_METRES || round === 0 || Math.abs(flat / round - 1) < SIZE_TOLERANCE;
}

/** For numbers that are taken for metres only because nothing says otherwise. */
export function questionMetres(points: readonly Point[], remarks: Remarks): void {
  const { middle, offset, typical, furthest } = spreadOf(points);
  const orders = degreeOrders(points);
  const remedy = remarks.remedy("coordinates", ...orders, "metres");
  if (looksLikeDegrees(points)) {
    throw remarks.error(
      `these look like degrees: as metres, most nodes would lie within ${distance(typical || furthest)} of the middle. Head the columns "lat" and "lon", or "x (m)" and "y (m)"${remedy}`,
    );
  }
  // Receivers give four to eight decimals, where a tape gives fewer and a program more.
  const decimals = orders.length > 0 && furthest > 0 ? usualDecimals(points) : 0;
  if (decimals >= 4 ? decimals <= 8 || offset > 4 * typical : decimals >= 2 && offset > 8 * typical) {
    remarks.warn(`its coordinates are read as metres, but could be degrees${remedy}`);
  } else if (Math.abs(middle.x) > LARGEST_EASTING) {
    const grids = remarks.remedy("coordinates", "metres", "EPSG:3857");
    remarks.warn(`its coordinates are taken for true metres, which Web Mercator's and those in feet are not${grids}`);
  }
}

export function warnOfOddities({ nodes, frame }: PositionsInput, remarks: Remarks): void {
  const { distances, typical, furthest } = spreadOf(nodes);
  const ids = (some: typeof nodes): string => quoteSome(some.map(({ id }) => id));
  const strays = nodes.filter((_, node) => typical > 0 && distances[node] > STRAY_FACTOR * typical);
  if (strays.length > 0) {
    remarks.warn(
      `${counted(strays.length, "node")} kept, though up to ${distance(furthest)} from the rest: ${ids(strays)}`,
    );
  } else if ("origin" in frame && furthest > FLAT_METRES) {
    remarks.warn(`nodes lie up to ${distance(furthest)} from the middle, where a flat map stretches distances`);
  }
  const sizes = (["x", "y", "z"] as const).map((axis) => rangeOf(nodes.map((node) => node[axis])));
  const across = Math.hypot(...sizes.map(({ lowest, highest }) => highest - lowest));
  if (across > 0 && across < TABLE_METRES) {
    const remedy =
      "origin" in frame ? "" : `${remarks.remedy("coordinates", "lon-lat")} or ${remarks.option("unit", "km")}`;
    remarks.warn(`the whole site is ${distance(across)} across, which is smaller than a table${remedy}`);
  }
  const lofty = nodes.filter(({ z }) => Math.abs(z) > HIGHEST_METRES);
  if (lofty.length > 0) {
    const remedy = `${remarks.remedy("unit", "ft")} or ${remarks.option("z", "none")}`;
    remarks.warn(`${counted(lofty.length, "node")} kept, though over 9 km high or deep: ${ids(lofty)}${remedy}`);
  }
  const spots = new Set<string>();
  const stacked = nodes.filter(({ x, y, z }) => spots.size === spots.add(`${x} ${y} ${z}`).size);
  if (stacked.length > 0)
    remarks.warn(`${counted(stacked.length, "node")} kept at the very position of another: ${ids(stacked)}`);
}
