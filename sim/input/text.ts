// The one way that a user's file becomes text.

import { readFileSync, statSync } from "node:fs";
import { InputError, messageOf } from "../../host/errors.js";

const REASONS: Record<string, string> = {
  ENOENT: "no such file",
  EACCES: "no permission to read it",
  ENOTDIR: "no such folder",
};

/** UTF-16 without a byte-order mark shows as a zero in every other byte. */
function encodingOf(bytes: Uint8Array): string {
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0)) return "utf-16le";
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] !== 0)) return "utf-16be";
  return "utf-8";
}

function decode(bytes: Uint8Array): string {
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

function readBytes(path: string, maxBytes: number): Uint8Array {
  const stats = statSync(path);
  if (stats.isDirectory()) throw new Error("it is a folder, not a file");
  if (stats.size > maxBytes) throw new Error(`it has ${stats.size} bytes, and the limit is ${maxBytes}`);
  return readFileSync(path);
}

/** Whatever the encoding, the text comes back with "\n" between lines and no byte-order mark. */
export function readText(path: string, maxBytes: number): string {
  let text: string;
  try {
    text = decode(readBytes(path, maxBytes));
  } catch (error) {
    throw new InputError(`${path}: ${REASONS[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error)}`);
  }
  if (text.includes("\0")) throw new InputError(`${path}: it is a binary file, not text`);
  return text.replace(/\r\n?/g, "\n");
}
