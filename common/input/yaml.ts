// YAML, within the same limits as JSON and XML.

import type { CST, Document } from "yaml";
import { messageOf } from "../errors.js";
import { yaml } from "../settings/yaml.js";
import { MAX_NESTING, MAX_YAML_ALIASES, MAX_YAML_BYTES, MAX_YAML_TOKENS } from "./limits.js";
import { quote, type Remarks } from "./remarks.js";

export interface YamlContents {
  value: unknown;
  /** Of the key at that path, or of as much of the path as there is. */
  lineOf(path: readonly string[]): number;
}

interface KeyPlace {
  offset: number;
  inner?: Map<string, KeyPlace>;
}

type LineFinder = (offset: number) => number;

const MAX_CAUSE_CHARACTERS = 200;

function invalid(cause: string, remarks: Remarks, line?: number): Error {
  return remarks.error(`not valid YAML or JSON: ${cause.slice(0, MAX_CAUSE_CHARACTERS)}`, line);
}

/** Token by token, because the later stages recurse, and take seconds for a megabyte of small tokens. */
function tokensOf(text: string, remarks: Remarks): { tokens: CST.Token[]; lineAt: LineFinder } {
  const { Lexer, LineCounter, Parser } = yaml();
  const lines = new LineCounter();
  const lineAt: LineFinder = (offset) => lines.linePos(offset).line;
  const parser = new Parser(lines.addNewLine);
  const tokens: CST.Token[] = [];
  let [count, aliases] = [0, 0];
  const over = (limit: string): Error => remarks.error(limit, lineAt(parser.offset));
  lines.addNewLine(0);
  for (const lexeme of new Lexer().lex(text)) {
    for (const token of parser.next(lexeme)) tokens.push(token);
    // Beside its collections, the stack holds the document and a value.
    if (parser.stack.length > MAX_NESTING + 2) throw over(`nested over the limit of ${MAX_NESTING} levels`);
    if (lexeme[0] === "*" && ++aliases > MAX_YAML_ALIASES) throw over(`over the limit of ${MAX_YAML_ALIASES} aliases`);
    if (lexeme[0] > " " && ++count > MAX_YAML_TOKENS)
      throw over(`over the limit of ${MAX_YAML_TOKENS} keys, values and marks between them`);
  }
  return { tokens: [...tokens, ...parser.end()], lineAt };
}

function documentOf(tokens: CST.Token[], length: number, lineAt: LineFinder, remarks: Remarks): Document.Parsed {
  // The library makes an error for every fault, and most of that time goes to stack traces.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    // Its search for repeated keys compares every pair.
    const [document, second] = new (yaml().Composer)({ uniqueKeys: false }).compose(tokens, true, length);
    const [error] = document.errors;
    if (error) throw invalid(error.message, remarks, lineAt(error.pos[0]));
    if (second) throw invalid("it holds several documents", remarks, lineAt(second.range[0]));
    return document;
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** Refuses a repeated key, at any depth. */
function keysIn(node: unknown, lineAt: LineFinder, remarks: Remarks): Map<string, KeyPlace> {
  const { isMap, isScalar, isSeq } = yaml();
  const keys = new Map<string, KeyPlace>();
  for (const item of isSeq(node) ? node.items : []) if (!isScalar(item)) keysIn(item, lineAt, remarks);
  for (const { key, value } of isMap(node) ? node.items : []) {
    const inner = isScalar(value) ? undefined : keysIn(value, lineAt, remarks);
    if (!isScalar(key)) continue;
    const [name, offset] = [String(key.value), key.range?.[0] ?? 0];
    if (keys.has(name)) throw invalid(`keys must be unique, and ${quote(name)} is repeated`, remarks, lineAt(offset));
    keys.set(name, { offset, inner });
  }
  return keys;
}

export function parseYaml(text: string, remarks: Remarks): YamlContents {
  if (text.length > MAX_YAML_BYTES) throw remarks.error(`YAML has a limit of ${MAX_YAML_BYTES} bytes`);
  // Text pasted from a page has spaces that YAML does not count as such.
  const { tokens, lineAt } = tokensOf(text.replaceAll("\u00a0", " "), remarks);
  const document = documentOf(tokens, text.length, lineAt, remarks);
  const root: KeyPlace = { offset: 0, inner: keysIn(document.contents, lineAt, remarks) };
  const lineOf = (path: readonly string[]): number =>
    lineAt(path.reduce((place, name) => place.inner?.get(name) ?? place, root).offset);
  try {
    return { value: document.toJS(), lineOf };
  } catch (cause) {
    throw invalid(messageOf(cause), remarks);
  }
}
