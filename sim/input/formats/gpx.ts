// The waypoints of GPX, as handheld receivers and phones write it.

import { checkNodeCount, children, parseXml, textOf } from "../../../common/input/xml.js";
import { numbered, positionsFromEntries } from "../position-entries.js";
import type { PositionsReading, Source } from "../types.js";

export function readGpx(text: string, source: Source): PositionsReading {
  const { remarks } = source;
  checkNodeCount(text, "(wpt|rtept)", remarks);
  const [gpx] = children(parseXml(text, remarks), "gpx");
  const [waypoints, routes, tracks] = ["wpt", "rte", "trk"].map((tag) => children(gpx, tag));
  const points = waypoints.length > 0 ? waypoints : routes.flatMap((route) => children(route, "rtept"));
  if (points.length === 0 && tracks.length > 0)
    throw remarks.error("it is GPX with only a track, which is where somebody walked. Mark each node as a waypoint");
  if (waypoints.length === 0 && points.length > 0)
    remarks.warn("it has no waypoints, so its routes' points are the nodes");
  else if (routes.length + tracks.length > 0) remarks.note("Its routes and tracks are not used");
  const entries = numbered(points, "waypoint").map(({ where, value: point }) => ({
    where,
    value: {
      lat: textOf(point, "@lat"),
      lon: textOf(point, "@lon"),
      ...Object.fromEntries(["name", "ele", "cmt", "desc"].map((tag) => [tag, textOf(point, tag)])),
    },
  }));
  return { positions: positionsFromEntries(entries, source) };
}
