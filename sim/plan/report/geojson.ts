import { ownCoordinates } from "../../input/own-coordinates.js";
import type { MapFrame, PositionsInput } from "../../input/types.js";

/** Longitude and latitude. Plain metres lie nowhere on the Earth, so they stay as they are. */
function coordinatesOf(point: { x: number; y: number }, frame: MapFrame): [number, number] {
  const own = ownCoordinates(point, frame);
  if ("latitude" in own) return [own.longitude, own.latitude];
  return "zone" in own ? [own.easting, own.northing] : [own.x, own.y];
}

export function positionsGeoJson({ nodes, frame }: PositionsInput): string {
  const features = nodes.map((node) => ({
    type: "Feature",
    properties: { id: node.id },
    geometry: { type: "Point", coordinates: coordinatesOf(node, frame) },
  }));
  return `${JSON.stringify({ type: "FeatureCollection", features }, null, 2)}\n`;
}
