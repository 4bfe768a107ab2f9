import { createRequire } from "node:module";
import { messageOf } from "../errors.js";
import { checkTreeSize, isObject, lineAt } from "./json.js";
import { MAX_NESTING, MAX_NODES, MAX_TREE_BRANCHES } from "./limits.js";
import type { Remarks } from "./remarks.js";

/** Every tag is a list of elements, an attribute's name starts with @, and text is "#text". Names are in lower case. */
export type XmlElement = Record<string, unknown>;

const ESCAPES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };
const SECTION_ENDS: Record<string, string> = { "<!--": "-->", "<![CDATA[": "]]>" };

/** Before the library, which would take seconds to find the same. */
function checkShape(text: string, remarks: Remarks): void {
  const marks = /<!--|<!\[CDATA\[|<\/|\/>|<(?![?!])/g;
  let [depth, elements] = [0, 0];
  for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
    const end = SECTION_ENDS[mark[0]];
    if (end) marks.lastIndex = text.indexOf(end, mark.index) + 1 || text.length;
    else if (mark[0] !== "<") depth--;
    else if (++depth > MAX_NESTING)
      throw remarks.error(`nested over the limit of ${MAX_NESTING} levels`, lineAt(text, mark.index));
    else if (++elements > MAX_TREE_BRANCHES) throw remarks.error(`over the limit of ${MAX_TREE_BRANCHES} elements`);
  }
}

/** Counts a tag that stands for a node, so that too many are refused before the slow work of parsing them. */
export function checkNodeCount(text: string, tag: string, remarks: Remarks): void {
  const opening = new RegExp(`<${tag}[\\s>]`, "g");
  for (let count = 1; opening.test(text); count++) {
    if (count > MAX_NODES) throw remarks.error(`over the limit of ${MAX_NODES} nodes`);
  }
}

/** The name of the outermost element, in lower case. Undefined if the text is not XML. */
export function rootOf(start: string): string | undefined {
  if (!/^\s*<[?!a-z]/i.test(start)) return undefined;
  return /<(?:[\w.-]+:)?([a-z][\w.-]*)/i.exec(start.replace(/<!--.*?(-->|$)/gs, ""))?.[1].toLowerCase() ?? "";
}

/** Entities are refused: they can blow a small file up, or reach for other files. */
export function parseXml(text: string, remarks: Remarks): XmlElement {
  checkTreeSize(text, remarks);
  const entity = text.search(/<!ENTITY/i);
  if (entity >= 0) throw remarks.error("XML that declares entities is not read", lineAt(text, entity));
  checkShape(text, remarks);
  const { XMLParser, XMLValidator } = createRequire(import.meta.url)(
    "fast-xml-parser",
  ) as typeof import("fast-xml-parser");
  const xml = text.trimStart();
  const verdict = XMLValidator.validate(xml);
  if (verdict !== true) {
    const line = verdict.err.line + lineAt(text, text.length - xml.length) - 1;
    throw remarks.error(`not valid XML: ${verdict.err.msg.replace(/\s+/g, " ").slice(0, 200)}`, line);
  }
  try {
    return new XMLParser({
      ignoreAttributes: false,
      attributeNamePrefix: "@",
      removeNSPrefix: true,
      parseTagValue: false,
      processEntities: false,
      alwaysCreateTextNode: true,
      transformTagName: (name) => name.toLowerCase(),
      transformAttributeName: (name) => name.toLowerCase(),
      isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
    }).parse(xml);
  } catch (error) {
    throw remarks.error(`not valid XML: ${messageOf(error).slice(0, 200)}`);
  }
}

export function children(element: XmlElement | undefined, tag: string): XmlElement[] {
  const found = element?.[tag];
  return Array.isArray(found) ? found.filter(isObject) : [];
}

function unescaped(text: string): string {
  return text.replace(/&(?:(amp|lt|gt|quot|apos)|#(\d{1,6}|x[\da-f]{1,5}));/gi, (whole, name, code) =>
    name ? (ESCAPES[name] ?? whole) : String.fromCodePoint(Number(`0${code}`)),
  );
}

/** `name` is "#text", an attribute, or the tag of a child whose text is wanted. */
export function textOf(element: XmlElement | undefined, name: string): string | undefined {
  const value = /^[@#]/.test(name) ? element?.[name] : children(element, name)[0]?.["#text"];
  return typeof value === "string" ? unescaped(value.trim()) : undefined;
}
