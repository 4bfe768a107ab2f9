// Coordinate systems by name, and the way between a map grid and degrees.

import { createRequire } from "node:module";
import type { Degrees } from "./projection.js";

export interface UtmZone {
  number: number;
  /** Undefined if that is not known. */
  isSouth?: boolean;
}

export type CoordinateSystem =
  | { kind: "metres" }
  | { kind: "degrees"; isLatitudeFirst?: boolean }
  /** Without a zone, each point has its own. */
  | { kind: "utm"; zone?: UtmZone }
  /** One whose units are not true metres. The definition is as proj4 takes it. */
  | { kind: "grid"; definition: string };

type Point = { x: number; y: number };

export const SYSTEM_FORMS =
  "metres, lon-lat, lat-lon, a UTM zone such as utm32n or utm55s, the EPSG code of degrees, UTM or Web Mercator, or a PROJ string";

const ZONES = 60;
const [ZONE_DEGREES, BAND_LETTERS] = [6, "CDEFGHJKLMNPQRSTUVWX"];
/** Band S, from 32 to 40 degrees north. */
const BAND_S_NORTHINGS = [3_540_000, 4_435_000];
/** The EPSG codes of zone 0 on WGS 84, ETRS89, NAD83, GDA94 and GDA2020, and the zones that each has. */
const EPSG_ZONES = [
  { base: 32_600, first: 1, last: ZONES, isSouth: false },
  { base: 32_700, first: 1, last: ZONES, isSouth: true },
  { base: 25_800, first: 28, last: 38, isSouth: false },
  { base: 26_900, first: 1, last: 23, isSouth: false },
  { base: 28_300, first: 48, last: 58, isSouth: true },
  { base: 7800, first: 46, last: 59, isSouth: true },
];
const EPSG_DEGREES = [4326, 4979, 4269, 4258];
const EPSG_WEB_MERCATOR = [3857, 900_913];

function systemOfCode(code: number): CoordinateSystem | undefined {
  if (EPSG_DEGREES.includes(code)) return { kind: "degrees" };
  if (EPSG_WEB_MERCATOR.includes(code)) return { kind: "grid", definition: "EPSG:3857" };
  const series = EPSG_ZONES.find(({ base, first, last }) => code >= base + first && code <= base + last);
  return series && { kind: "utm", zone: { number: code - series.base, isSouth: series.isSouth } };
}

/** One of `SYSTEM_FORMS`, or the name of a GeoJSON `crs`. */
export function parseSystem(text: string): CoordinateSystem | undefined {
  const name = text.trim().toLowerCase();
  if (/^met(re|er)s$/.test(name)) return { kind: "metres" };
  if (/^lon-?lat$|crs:?84$/.test(name)) return { kind: "degrees" };
  if (/^lat-?lon$/.test(name)) return { kind: "degrees", isLatitudeFirst: true };
  if (name.startsWith("+proj=")) return { kind: "grid", definition: text.trim() };
  const [, number, side] = /^utm ?(\d\d?) ?([ns])$/.exec(name) ?? [];
  if (side) return systemOfCode((side === "s" ? 32_700 : 32_600) + Number(number));
  return systemOfCode(Number(/epsg:(?:[\d.]*:)?(\d+)$/.exec(name)?.[1]));
}

/** A cell such as 32T, 32, -55 or "55 south". Its letter is a band of latitude, except that S may also mean south. */
export function parseZone(cell: string, northing: number): UtmZone | undefined {
  const [, minus, digits, side = ""] =
    /^(?:UTM ?)?(?:ZONE ?)?(-?)(\d\d?) ?(NORTH|SOUTH|[A-Z])?$/.exec(cell.toUpperCase()) ?? [];
  const number = Number(digits);
  if (!(number >= 1 && number <= ZONES) || (side.length === 1 && !BAND_LETTERS.includes(side))) return undefined;
  if (minus || side === "SOUTH") return { number, isSouth: true };
  const mayBeBand = northing >= BAND_S_NORTHINGS[0] && northing <= BAND_S_NORTHINGS[1];
  if (side === "" || (side === "S" && mayBeBand)) return { number };
  return { number, isSouth: side === "S" || side < "N" };
}

/** In words, which no reader takes for a band. */
export function zoneName({ number, isSouth }: UtmZone): string {
  return `${number} ${isSouth ? "south" : "north"}`;
}

export function zoneAt({ latitude, longitude }: Degrees): UtmZone {
  return { number: (Math.floor((longitude + 180) / ZONE_DEGREES) % ZONES) + 1, isSouth: latitude < 0 };
}

export function definitionOf({ number, isSouth }: UtmZone): string {
  return `+proj=utm +zone=${number}${isSouth ? " +south" : ""} +datum=WGS84`;
}

type Converter = Record<"forward" | "inverse", (point: number[]) => number[]>;
type Proj4 = (from: string, to: string) => Converter;

const converters = new Map<string, Converter>();

/** Throws if the definition is not understood. */
function converterFor(definition: string): Converter {
  const converter =
    converters.get(definition) ?? (createRequire(import.meta.url)("proj4") as Proj4)(definition, "WGS84");
  converters.set(definition, converter);
  return converter;
}

/** Undefined if the definition is not understood, or has no such point. */
export function fromGrid({ x, y }: Point, definition: string): Degrees | undefined {
  try {
    const [longitude, latitude] = converterFor(definition).forward([x, y]);
    return Number.isFinite(longitude + latitude) ? { latitude, longitude } : undefined;
  } catch {
    return undefined;
  }
}

export function toGrid({ latitude, longitude }: Degrees, definition: string): Point {
  const [x, y] = converterFor(definition).inverse([longitude, latitude]);
  return { x, y };
}
