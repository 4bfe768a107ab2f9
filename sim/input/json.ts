import { MAX_NESTING, MAX_TREE_BYTES } from "./limits.js";
import type { Remarks } from "./remarks.js";

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}

export function checkTreeSize(text: string, remarks: Remarks): void {
  if (text.length > MAX_TREE_BYTES) throw remarks.error(`JSON and XML have a limit of ${MAX_TREE_BYTES} bytes`);
}

/** Checks the nesting, and quotes the whole numbers that a double would round: they are 64-bit ids. */
function prepared(text: string, remarks: Remarks, firstLine: number): string {
  let depth = 0;
  let inString = false;
  return text.replace(/\\.|["[\]{}]|[\d.eE+-]{16,}/g, (token, offset: number) => {
    if (token === '"') inString = !inString;
    if (inString) return token;
    if (token === "]" || token === "}") depth--;
    if ((token === "[" || token === "{") && ++depth > MAX_NESTING) {
      throw remarks.error(`nested over the limit of ${MAX_NESTING} levels`, firstLine - 1 + lineAt(text, offset));
    }
    return /^\d+$/.test(token) ? `"${token}"` : token;
  });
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
