// Puts points of any coordinate system on one flat map, in metres.

import { type Degrees, middleOf, project } from "../../common/input/projection.js";
import { quote, quoteSome, type Remarks } from "../../common/input/remarks.js";
import {
  type CoordinateSystem,
  definitionOf,
  fromGrid,
  parseZone,
  type UtmZone,
  zoneName,
} from "../../common/input/systems.js";
import type { MapFrame, Placed } from "./types.js";

interface FlatMap {
  points: readonly Placed[];
  frame: MapFrame;
}

function fromDegrees(
  points: readonly Placed[],
  degrees: Degrees[],
  kind: "degrees" | "zones",
  remarks: Remarks,
): FlatMap {
  const origin = middleOf(degrees);
  const [latitude, longitude] = [origin.latitude, origin.longitude].map((angle) => Number(angle.toFixed(7)));
  remarks.note(`x and y are metres east and north of latitude ${latitude}, longitude ${longitude}`);
  return {
    points: points.map((point, at) => ({ ...point, ...project(degrees[at], origin) })),
    frame: { kind, origin },
  };
}

function degreesOf(point: Placed, definition: string, remarks: Remarks): Degrees {
  const degrees = fromGrid(point, definition);
  if (degrees) return degrees;
  throw remarks.error(`${point.x}, ${point.y} cannot be converted from ${quote(definition)}`, point.where);
}

/** Within one zone, eastings and northings are true metres to 0.1%, and stay as they are. */
function fromUtm(points: readonly Placed[], stated: UtmZone | undefined, remarks: Remarks): FlatMap {
  const written = [...new Set(points.flatMap(({ zone }) => zone || []))];
  if (written.length <= 1) {
    const zone = written[0] ?? (stated && zoneName(stated));
    if (zone) remarks.note(`x and y are eastings and northings in UTM zone ${zone}`);
    return { points, frame: zone ? { kind: "utm", zone } : { kind: "metres" } };
  }
  const zones = points.map(({ zone = "", y, where }) => {
    const parsed = zone === "" ? stated : parseZone(zone, y);
    if (parsed) return parsed;
    const remedy = remarks.remedy("coordinates", zone === "" ? "utm32n" : "metres");
    throw remarks.error(`expected a UTM zone such as 32T, but got ${quote(zone)}${remedy}`, where);
  });
  const isSouth = stated?.isSouth ?? zones.find((zone) => zone.isSouth !== undefined)?.isSouth;
  if (isSouth === undefined) {
    const remedy = remarks.remedy("coordinates", `utm${zones[0].number}n`, `utm${zones[0].number}s`, "metres");
    throw remarks.error(`the UTM zones ${quoteSome(written)} could be north or south of the equator${remedy}`);
  }
  const definitions = zones.map(({ number, isSouth: own }) => definitionOf({ number, isSouth: own ?? isSouth }));
  if (new Set(definitions).size === 1)
    return { points, frame: { kind: "utm", zone: zoneName({ isSouth, number: zones[0].number }) } };
  remarks.note(`The UTM zones ${quoteSome(written)} are joined in one map`);
  return fromDegrees(
    points,
    points.map((point, at) => degreesOf(point, definitions[at], remarks)),
    "zones",
    remarks,
  );
}

export function flatten(points: readonly Placed[], system: CoordinateSystem, remarks: Remarks): FlatMap {
  if (system.kind === "metres") return { points, frame: system };
  if (system.kind === "utm") return fromUtm(points, system.zone, remarks);
  const degrees = points.map((point) =>
    system.kind === "grid" ? degreesOf(point, system.definition, remarks) : { latitude: point.y, longitude: point.x },
  );
  if (points.length > 1 && degrees.every(({ latitude, longitude }) => [latitude, longitude].every(Number.isInteger)))
    remarks.warn('it gives only whole degrees, which are 100 km apart. Head any minutes "lat min" and "lon min"');
  return fromDegrees(points, degrees, "degrees", remarks);
}
