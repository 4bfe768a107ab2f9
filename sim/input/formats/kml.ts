// The placemarks of KML, as Google Earth, My Maps and QGIS write it.

import { checkNodeCount, children, parseXml, textOf, type XmlElement } from "../../../common/input/xml.js";
import { type Fields, isLabel, numbered, positionsFromEntries } from "../position-entries.js";
import type { PositionsReading, Source } from "../types.js";

/** At any depth within the `containers`. */
function gather(element: XmlElement, tag: string, containers: readonly string[]): XmlElement[] {
  const inner = containers.flatMap((container) => children(element, container));
  return [...children(element, tag), ...inner.flatMap((each) => gather(each, tag, containers))];
}

function labelsOf(placemark: XmlElement): Fields {
  const [extended] = children(placemark, "extendeddata");
  const pairs = [
    ...children(extended, "data").map((data) => [textOf(data, "@name"), textOf(data, "value")]),
    ...children(children(extended, "schemadata")[0], "simpledata").map((data) => [
      textOf(data, "@name"),
      textOf(data, "#text"),
    ]),
  ];
  return Object.fromEntries(pairs.filter(([key]) => key && isLabel(key)));
}

export function readKml(text: string, source: Source): PositionsReading {
  const { remarks } = source;
  checkNodeCount(text, "Point", remarks);
  const document = parseXml(text, remarks);
  const containers = ["kml", "document", "folder"];
  if (gather(document, "networklink", containers).length > 0) remarks.warn("its network links are not followed");
  const points = numbered(gather(document, "placemark", containers), "placemark").flatMap(({ where, value }) => {
    const [point, ...others] = gather(value, "point", ["multigeometry"]);
    if (!point) remarks.tally(where, "skipped for not being a point");
    if (others.length > 0) remarks.tally(where, "with several points, of which the first is used");
    const [longitude, latitude, altitude] = textOf(point, "coordinates")?.split(",") ?? [];
    const mode = textOf(point, "altitudemode") ?? "clampToGround";
    const fields = { ...labelsOf(value), ...(textOf(value, "name") && { name: textOf(value, "name") }) };
    return point ? { where, fields: { ...fields, longitude, latitude }, altitude, mode } : [];
  });
  // A pin on the ground has an altitude of 0, or whatever it last had. Only a full set on one footing means anything.
  const hasHeights = points.every(({ altitude, mode }) => Number(altitude) && mode === points[0].mode);
  if (!hasHeights && points.some(({ altitude }) => Number(altitude)))
    remarks.note("Altitudes are not used, because some points have none or measure it from another level");
  const entries = points.map(({ where, fields, altitude }) => ({
    where,
    value: hasHeights ? { ...fields, altitude } : fields,
  }));
  return { positions: positionsFromEntries(entries, source) };
}
