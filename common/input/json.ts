import { MAX_HELD_ROWS, MAX_NESTING, MAX_NODES, MAX_TREE_BRANCHES, MAX_TREE_BYTES } from "./limits.js";
import { quote, type Remarks } from "./remarks.js";

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}

export function checkTreeSize(text: string, remarks: Remarks): void {
  if (text.length > MAX_TREE_BYTES) throw remarks.error(`JSON and XML have a limit of ${MAX_TREE_BYTES} bytes`);
}

/**
 * Checks the nesting, warns of the first repeated key, which `JSON.parse` drops without a word, and
 * quotes the whole numbers that a double would round: they are 64-bit ids.
 */
function prepared(text: string, remarks: Remarks, firstLine: number): string {
  const lineOf = (offset: number): number => firstLine - 1 + lineAt(text, offset);
  const open: { keys?: Set<string>; commas: number }[] = [];
  let stringStart = -1;
  let hasRepeat = false;
  let branches = 0;
  let [json, copied] = ["", 0];
  for (const { 0: token, index: offset } of text.matchAll(/\\.|"(?:\s*:)?|[[\]{},]|[\d.eE+-]{16,}/g)) {
    if (token[0] === '"') {
      const keys = open.at(-1)?.keys;
      if (stringStart >= 0 && token.length > 1 && keys && !hasRepeat) {
        const key = text.slice(stringStart, offset);
        hasRepeat = keys.size === keys.add(key).size;
        if (hasRepeat) remarks.warn(`the key ${quote(key)} is repeated at line ${lineOf(offset)}, and the last counts`);
      }
      stringStart = stringStart < 0 ? offset + 1 : -1;
    }
    if (stringStart >= 0) continue;
    if (token === "]" || token === "}") open.pop();
    const inner = token === "," ? open.at(-1) : undefined;
    const most = inner?.keys ? MAX_NODES : MAX_HELD_ROWS;
    if (inner && ++inner.commas >= most) throw remarks.error(`over the limit of ${most} entries`, lineOf(offset));
    if (token === "[" || token === "{") {
      if (open.push({ keys: token === "{" ? new Set() : undefined, commas: 0 }) > MAX_NESTING)
        throw remarks.error(`nested over the limit of ${MAX_NESTING} levels`, lineOf(offset));
      if (++branches > MAX_TREE_BRANCHES)
        throw remarks.error(`over the limit of ${MAX_TREE_BRANCHES} lists and objects`);
    } else if (/^\d+$/.test(token)) {
      json += `${text.slice(copied, offset)}"${token}"`;
      copied = offset + token.length;
    }
  }
  return json + text.slice(copied);
}

export function parseJson(text: string, remarks: Remarks, firstLine = 1): unknown {
  const json = prepared(text, remarks, firstLine);
  try {
    return JSON.parse(json);
  } catch (error) {
    // V8 gives an offset, or else quotes ten characters on either side of the fault.
    const { message } = error as SyntaxError;
    const [, cut, excerpt] = /, (\.\.\.)?"(.*)"(\.\.\.)? is not valid/s.exec(message) ?? [];
    const quotedAt = excerpt === undefined ? json.trimEnd().length : json.indexOf(excerpt) + (cut ? 10 : 0);
    const offset = Number(/at position (\d+)/.exec(message)?.[1] ?? quotedAt);
    const cause = message.replace(/( in JSON)? at position.*|, (\.\.\.)?".*/s, "").replace(/\p{Cc}/gu, " ");
    throw remarks.error(`not valid JSON: ${cause}`, firstLine - 1 + lineAt(json, offset));
  }
}
