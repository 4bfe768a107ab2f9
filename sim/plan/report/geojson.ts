import { definitionOf, fromGrid, parseZone } from "../../../common/input/systems.js";
import { ownCoordinates } from "../../input/own-coordinates.js";
import type { MapFrame, PositionsInput } from "../../input/types.js";

/** Longitude and latitude. Metres, and a zone with no hemisphere, lie nowhere on the Earth and stay as they are. */
function coordinatesOf(point: { x: number; y: number }, frame: MapFrame): [number, number] {
  const own = ownCoordinates(point, frame);
  if ("x" in own) return [own.x, own.y];
  if ("latitude" in own) return [own.longitude, own.latitude];
  const zone = parseZone(own.zone, own.northing);
  const degrees = zone?.isSouth !== undefined && fromGrid({ x: own.easting, y: own.northing }, definitionOf(zone));
  return degrees ? [degrees.longitude, degrees.latitude] : [own.easting, own.northing];
}

export function positionsGeoJson({ nodes, frame }: PositionsInput): string {
  const features = nodes.map((node) => ({
    type: "Feature",
    properties: { id: node.id },
    geometry: { type: "Point", coordinates: coordinatesOf(node, frame) },
  }));
  return `${JSON.stringify({ type: "FeatureCollection", features }, null, 2)}\n`;
}
