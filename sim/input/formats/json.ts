// Positions from JSON, JSON Lines and GeoJSON.

import { columnsCalled, headingOf } from "../../../common/input/columns.js";
import { namesPositions } from "../../../common/input/coordinates.js";
import { checkTreeSize, isObject, parseJson } from "../../../common/input/json.js";
import { MAX_HELD_ROWS } from "../../../common/input/limits.js";
import { quote, quoteSome, type Remarks } from "../../../common/input/remarks.js";
import { type CoordinateSystem, parseSystem } from "../../../common/input/systems.js";
import {
  cellOf,
  type Entry,
  type Fields,
  isLabel,
  MAX_FIELDS,
  numbered,
  positionsFromEntries,
} from "../position-entries.js";
import type { PositionsInput, PositionsReading, Source } from "../types.js";

const POSITION_FIELD = /^(pos|position|location|loc|coords?|coordinates|xyz?)$/i;

function field(fields: unknown, name: string): unknown {
  return isObject(fields) ? fields[Object.keys(fields).find((key) => key.toLowerCase() === name) ?? ""] : undefined;
}

function typeOf(value: unknown): string {
  return String(field(value, "type")).toLowerCase();
}

function axes([x, y, z]: readonly unknown[]): Fields {
  return { x, y, z };
}

/** Brings a position that is one level down up beside the id. */
function flattened(fields: Fields): Fields {
  const inner = Object.entries(fields).find(([key]) => POSITION_FIELD.test(key))?.[1];
  if (Array.isArray(inner)) return { ...axes(inner), ...fields };
  const coordinates = field(inner, "coordinates");
  if (Array.isArray(coordinates)) {
    const [longitude, latitude, height] = coordinates;
    return { longitude, latitude, height, ...fields };
  }
  return isObject(inner) ? { ...inner, ...fields } : fields;
}

/** Old GeoJSON may name another system than degrees. */
function systemOf(document: unknown, { remarks, hints }: Source): CoordinateSystem {
  const name = cellOf(field(field(field(document, "crs"), "properties"), "name")) ?? "CRS84";
  const system = parseSystem(hints.coordinates ?? name);
  if (system) return system;
  const remedy = remarks.remedy("coordinates", "metres", "'+proj=...'");
  remarks.warn(`coordinates in ${quote(name)} are taken for true metres${remedy}`);
  return { kind: "metres" };
}

function pointsIn(features: readonly unknown[], remarks: Remarks): Entry[] {
  const labelKeys = new Map<string, boolean>();
  return numbered(features, "feature").flatMap(({ where, value: feature }): Entry[] => {
    const geometry = typeOf(feature) === "feature" ? field(feature, "geometry") : feature;
    const coordinates = field(geometry, "coordinates");
    const points = typeOf(geometry) === "multipoint" ? coordinates : typeOf(geometry) === "point" && [coordinates];
    if (!Array.isArray(points) || points.length === 0) {
      remarks.tally(where, geometry ? "skipped for not being a point" : "skipped for having no position");
      return [];
    }
    const properties = field(feature, "properties");
    const labels = Object.entries(isObject(properties) ? properties : {}).filter(
      ([key]) => labelKeys.get(key) ?? labelKeys.set(key, isLabel(key)).get(key),
    );
    const id = field(feature, "id");
    return points.map((point, index) => {
      const fields = [...labels, ...(id === undefined ? [] : [["id", id] as const])].map(([key, label]) => [
        key,
        points.length > 1 && /id$|name$/i.test(key) ? `${label}/${index + 1}` : label,
      ]);
      return { where, value: Object.assign(Object.fromEntries(fields), axes(Array.isArray(point) ? point : [])) };
    });
  });
}

function isNode(value: unknown, { x }: Source["hints"]): boolean {
  if (!isObject(value) || Object.keys(value).length > MAX_FIELDS) return false;
  const headings = Object.keys(flattened(value)).map(headingOf);
  return x === undefined ? namesPositions(headings) : columnsCalled(headings, x).length > 0;
}

/** A list, an object of nodes by id, or either of them somewhere inside. */
function findNodes(value: unknown, source: Source): Entry[] | undefined {
  const { remarks, hints } = source;
  if (Array.isArray(value)) return value.some((item) => isNode(item, hints)) ? numbered(value, "entry") : undefined;
  if (!isObject(value)) return undefined;
  const members = Object.entries(value);
  const found = members.flatMap(([key, inner]) => {
    const entries = isNode(inner, hints) ? undefined : findNodes(inner, source);
    return entries ? { key, entries } : [];
  });
  if (found.length > 0) {
    const chosen = found.find(({ key }) => /^(nodes|motes)$/i.test(key)) ?? found[0];
    const others = found.filter((list) => list !== chosen).map(({ key }) => key);
    if (others.length > 0) remarks.warn(`nodes are read from ${quote(chosen.key)}, and not from ${quoteSome(others)}`);
    return chosen.entries;
  }
  const isTuple = (inner: unknown): inner is unknown[] =>
    Array.isArray(inner) && [2, 3].includes(inner.length) && inner.every(cellOf);
  if (!members.some(([, inner]) => isNode(inner, hints)) && !members.every(([, inner]) => isTuple(inner)))
    return undefined;
  const entries = members.map(([id, inner]) => ({
    where: quote(id),
    value: { id, ...(isTuple(inner) ? axes(inner) : isObject(inner) ? inner : {}) },
  }));
  return entries.length > 0 ? entries : undefined;
}

function parseDocumentOrLines(text: string, remarks: Remarks): unknown {
  if (!/^\s*\{.*\}[ \t]*\n\s*\{/.test(text)) return parseJson(text, remarks);
  const lines = text.split("\n");
  if (lines.length > MAX_HELD_ROWS + 1) throw remarks.error(`over the limit of ${MAX_HELD_ROWS} entries`);
  return lines.flatMap((line, index) => (line.trim() === "" ? [] : [parseJson(line, remarks, index + 1)]));
}

/** From what JSON or YAML held. */
export function positionsFromTree(document: unknown, source: Source, known?: CoordinateSystem): PositionsInput {
  const list = Array.isArray(document) ? document : (field(document, "nodes") ?? field(document, "positions"));
  const found = Array.isArray(list) && Array.isArray(list[0]) ? numbered(list, "entry") : findNodes(document, source);
  const entries = found ?? numbered(Array.isArray(list) ? list : [document], "entry");
  const flat = entries.map(({ where, value }) => ({ where, value: isObject(value) ? flattened(value) : value }));
  return positionsFromEntries(flat, source, known);
}

/** Only the parsed document tells GeoJSON from other JSON. */
export function readJson(text: string, source: Source): PositionsReading & { format?: string } {
  checkTreeSize(text, source.remarks);
  const document = parseDocumentOrLines(text, source.remarks);
  const members = field(document, "features") ?? field(document, "geometries") ?? [document].flat();
  const isGeo = (value: unknown): boolean =>
    typeOf(value) === "feature" || (/point$/.test(typeOf(value)) && field(value, "coordinates") !== undefined);
  if (!Array.isArray(members) || !members.some(isGeo)) return { positions: positionsFromTree(document, source) };
  const points = pointsIn(members, source.remarks);
  return { format: "GeoJSON", positions: positionsFromEntries(points, source, systemOf(document, source)) };
}
