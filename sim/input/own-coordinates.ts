// The simulator's metres, turned back into the coordinates that the user's file gave.

import { BYTE_ORDER_MARK, csvLines } from "../../common/csv.js";
import { unproject } from "../../common/input/projection.js";
import { definitionOf, toGrid, zoneAt, zoneName } from "../../common/input/systems.js";
import type { MapFrame, PositionsInput } from "./types.js";

export type OwnCoordinates =
  | { x: number; y: number }
  | { zone: string; easting: number; northing: number }
  | { latitude: number; longitude: number };

/** Both are about a centimetre. */
const [METRE_DECIMALS, DEGREE_DECIMALS] = [2, 7];

const rounded = (value: number, decimals: number): number => Number(value.toFixed(decimals));

export function ownCoordinates(point: { x: number; y: number }, frame: MapFrame): OwnCoordinates {
  if (frame.kind === "degrees") {
    const { latitude, longitude } = unproject(point, frame.origin);
    return { latitude: rounded(latitude, DEGREE_DECIMALS), longitude: rounded(longitude, DEGREE_DECIMALS) };
  }
  if (frame.kind === "zones") {
    const degrees = unproject(point, frame.origin);
    const zone = zoneAt(degrees);
    return ownCoordinates(toGrid(degrees, definitionOf(zone)), { kind: "utm", zone: zoneName(zone) });
  }
  const [x, y] = [point.x, point.y].map((metres) => rounded(metres, METRE_DECIMALS));
  return frame.kind === "utm" ? { zone: frame.zone, easting: x, northing: y } : { x, y };
}

/** A file of positions that leaves no doubt, so it is read back without any `read.positions` key. */
export function positionsCsv({ nodes, frame }: PositionsInput): string {
  const hasHeights = nodes.some(({ z }) => z !== 0);
  const rows = nodes.map((node) => ({
    id: node.id,
    ...ownCoordinates(node, frame),
    ...(hasHeights && { height: rounded(node.z, METRE_DECIMALS) }),
  }));
  const headings = Object.keys(rows[0]).map((name) => (/^(x|y|height)$/.test(name) ? `${name} (m)` : name));
  return BYTE_ORDER_MARK + csvLines([headings, ...rows.map(Object.values)]);
}
