// The one place that tells a file's format. It goes by what the file holds, never by its name.

import { alignedColumns, withTabs } from "../../common/input/aligned.js";
import { quote } from "../../common/input/remarks.js";
import { Table } from "../../common/input/table.js";
import { type HeaderTest, type Layout, SAMPLE_CHARACTERS } from "../../common/input/table-layout.js";
import { parseXml, rootOf } from "../../common/input/xml.js";
import { AMERIFLUX_HEADER, amerifluxLayout } from "./formats/ameriflux.js";
import { readCooja } from "./formats/cooja.js";
import { FDSN_HEADER, readStationText, readStationXml } from "./formats/fdsn.js";
import { readGpx } from "./formats/gpx.js";
import { hoboLayout, isHobo } from "./formats/hobo.js";
import { readJson } from "./formats/json.js";
import { readKml } from "./formats/kml.js";
import { isMeshtasticator, readMeshtasticator } from "./formats/meshtasticator.js";
import { isBonnMotion, NS2_SIGN, OMNET_SIGN, readBonnMotion, readNs2, readOmnet } from "./formats/simulators.js";
import { TOA5_SIGN, toa5Layout } from "./formats/toa5.js";
import type { PositionsReading, Source } from "./types.js";

/** A format either holds positions and has a reader of its own, or is a table with its own kind of header. */
export type Format = { name: string; matches(start: string): boolean } & (
  | { readPositions(text: string, source: Source): PositionsReading & { format?: string } }
  | { readTable(text: string, source: Source, isHeader: HeaderTest): Table; isSeries?: boolean }
);

const hasRoot =
  (...roots: string[]) =>
  (start: string): boolean =>
    roots.includes(rootOf(start) ?? "");
const has =
  (pattern: RegExp) =>
  (start: string): boolean =>
    pattern.test(start);

function isJson(start: string): boolean {
  // JSON under a comment is still no table.
  const text = start.trimStart().replace(/^((\/\/|```).*\n\s*)+/, "");
  // K7 has one line of JSON, and then a table.
  const isK7 = /^\{.*\n[\s,;]*"?[a-z]+"?[,;\t ]/i.test(text) && /\}[\s,;]{0,1000}$/.test(text.split("\n", 1)[0]);
  return /^(\[\s*[[{"\]\d-]|\{)/.test(text) && !isK7;
}

function refuseXml(text: string, { remarks }: Source): never {
  parseXml(text, remarks);
  throw remarks.error(`it is XML of the kind ${quote(rootOf(text) ?? "")}, and not KML, GPX, StationXML or Cooja`);
}

function logger(name: string, matches: Format["matches"], layoutOf: (text: string) => Layout): Format {
  return {
    name,
    matches,
    isSeries: true,
    readTable: (text, { remarks, hints }) => new Table(text, remarks, layoutOf(text), hints),
  };
}

const TABLE: Format = {
  name: "table",
  matches: () => true,
  readTable: (text, { remarks, hints }, isHeader) => new Table(text, remarks, isHeader, hints),
};

/** The first that matches wins. */
const FORMATS: Format[] = [
  { name: "KML", matches: hasRoot("kml", "document", "folder"), readPositions: readKml },
  { name: "GPX", matches: hasRoot("gpx"), readPositions: readGpx },
  { name: "StationXML", matches: hasRoot("fdsnstationxml"), readPositions: readStationXml },
  { name: "Cooja", matches: hasRoot("simconf", "simulation"), readPositions: readCooja },
  { name: "XML", matches: (start) => rootOf(start) !== undefined, readPositions: refuseXml },
  { name: "JSON", matches: isJson, readPositions: readJson },
  logger("TOA5", has(TOA5_SIGN), toa5Layout),
  logger("HOBO", isHobo, hoboLayout),
  logger("AmeriFlux", has(AMERIFLUX_HEADER), amerifluxLayout),
  { name: "FDSN station text", matches: has(FDSN_HEADER), readPositions: readStationText },
  { name: "Meshtasticator", matches: isMeshtasticator, readPositions: readMeshtasticator },
  { name: "ns-2", matches: has(NS2_SIGN), readPositions: readNs2 },
  { name: "OMNeT++", matches: has(OMNET_SIGN), readPositions: readOmnet },
  { name: "BonnMotion", matches: isBonnMotion, readPositions: readBonnMotion },
  {
    name: "aligned table",
    matches: (start) => alignedColumns(start) !== undefined,
    readTable: (text, { remarks, hints }, isHeader) => new Table(withTabs(text, remarks), remarks, isHeader, hints),
  },
];

export function formatOf(text: string): Format {
  const start = text.slice(0, SAMPLE_CHARACTERS);
  return FORMATS.find((format) => format.matches(start)) ?? TABLE;
}
