// GraphML, as the Internet Topology Zoo and NetworkX write it.

import { findColumn, type Heading, headingOf } from "../../../common/input/columns.js";
import { LATITUDE, LONGITUDE } from "../../../common/input/coordinates.js";
import { numberReader } from "../../../common/input/numbers.js";
import type { Degrees } from "../../../common/input/projection.js";
import { counted, quote, quoteSome, type Remarks } from "../../../common/input/remarks.js";
import { children, parseXml, textOf, type XmlElement } from "../../../common/input/xml.js";
import { type LatencyInput, MAX_LATENCY_SITES, Measurements, unitInHeading } from "./latency-values.js";

interface Attribute {
  heading: Heading;
  of(element: XmlElement): string | undefined;
}

/** Files number their keys as they please, so an attribute is found by its name. */
function attribute(root: XmlElement, owner: string, ...patterns: RegExp[]): Attribute | undefined {
  const keys = children(root, "key").filter((key) => [owner, "all", undefined].includes(textOf(key, "@for")));
  const headings = keys.map((key) => headingOf(textOf(key, "@attr.name") ?? textOf(key, "@id") ?? ""));
  const found = findColumn(headings, ...patterns);
  if (found === undefined) return undefined;
  const isMine = (data: XmlElement): boolean => textOf(data, "@key") === textOf(keys[found], "@id");
  return {
    heading: headings[found],
    of: (element) => textOf(children(element, "data").find(isMine), "#text") || textOf(keys[found], "default"),
  };
}

export function isGraphml(text: string): boolean {
  return /^\s*</.test(text) && /<graphml[\s>]/i.test(text.slice(0, 2 ** 16));
}

export function readGraphml(text: string, remarks: Remarks, unit?: string): LatencyInput {
  const [root] = children(parseXml(text, remarks), "graphml");
  const [graph, ...otherGraphs] = children(root, "graph");
  if (!graph) throw remarks.error("it is XML, but holds no GraphML graph");
  if (otherGraphs.length > 0) remarks.warn("it holds several graphs. The first is used");
  const number = numberReader(".", remarks);
  const found = new Measurements(remarks, number);

  const nodes = children(graph, "node");
  if (nodes.length > MAX_LATENCY_SITES) throw remarks.error(`over the limit of ${MAX_LATENCY_SITES} sites`);
  const ids = nodes.map((node) => textOf(node, "@id") ?? "");
  for (const [index, id] of ids.entries()) {
    if (id === "" || found.ids.indexOf(id, `node ${index + 1}`) !== index) {
      throw remarks.error("its id is missing, or is that of another", `node ${index + 1}`);
    }
  }
  const label = attribute(root, "node", /^label$/, /^name$/);
  const axes = [attribute(root, "node", ...LATITUDE), attribute(root, "node", ...LONGITUDE)];
  const coordinates = nodes.map((node, index): Degrees | undefined => {
    const where = `node ${quote(ids[index])}`;
    const [latitude, longitude] = axes.map((axis) => number(axis?.of(node), axis?.heading.text ?? "", where));
    if (latitude === undefined || longitude === undefined) return undefined;
    if (Math.abs(latitude) > 90 || Math.abs(longitude) > 360)
      throw remarks.error(`there is no latitude ${latitude}, longitude ${longitude}`, where);
    return { latitude, longitude };
  });

  const latency = attribute(root, "edge", /\b(rtt|latency|delay)\b/);
  const unmeasured: [number, number][] = [];
  const edges = children(graph, "edge");
  for (const [index, edge] of edges.entries()) {
    const where = `edge ${index + 1}`;
    const [from, to] = ["@source", "@target"].map((end) => ids.indexOf(textOf(edge, end) ?? ""));
    if (from < 0 || to < 0) throw remarks.error("it joins a node that is not in the file", where);
    const cell = latency?.of(edge);
    if (latency && cell !== undefined && Number(cell) !== 0)
      found.add(from, to, cell, unitInHeading(latency.heading), where);
    else if (from !== to) unmeasured.push([from, to]);
  }
  remarks.note("Sites reach each other by the shortest path, and edges work both ways");
  if (unmeasured.length > 0) {
    const unplaced = ids.filter((_, node) => !coordinates[node]);
    if (unplaced.length === ids.length)
      throw remarks.error("expected a latency on each edge, or a latitude and longitude on the nodes");
    remarks.note(`${counted(unmeasured.length, "edge")} without a latency, which follows from the length`);
    if (unplaced.length > 0)
      remarks.warn(
        `${counted(unplaced.length, "node")} without coordinates, put among their neighbours: ${quoteSome(unplaced)}`,
      );
  }
  const labels = nodes.map((node) => label?.of(node)?.replace(/\p{Cc}/gu, " ") || undefined);
  return found.finish("GraphML", unit, { labels, coordinates, unmeasured });
}
