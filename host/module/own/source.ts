// Reads what a user writes for the compiler.

import { readFileSync, statSync } from "node:fs";
import { InputError, messageOf } from "../../../common/errors.js";

const MIB = 2 ** 20;

/** `kind` is what the file is for, such as "model". */
export function readUsersFile(path: string, kind: string, mostMib = 1): Buffer {
  try {
    const stats = statSync(path);
    if (stats.isFile() && stats.size <= mostMib * MIB) return readFileSync(path);
    throw new Error(`expected a ${kind === "module" ? kind : "source"} file of at most ${mostMib} MiB`);
  } catch (error) {
    const isMissing = (error as NodeJS.ErrnoException).code === "ENOENT";
    throw new InputError(`${path}: ${isMissing ? `no such ${kind} file` : messageOf(error)}`);
  }
}

function sourceText(contents: Buffer, path: string): string {
  // Some Windows editors save UTF-16. The decoder drops a byte order mark.
  const mark = contents.toString("hex", 0, 2);
  const text = new TextDecoder(mark === "fffe" ? "utf-16le" : mark === "feff" ? "utf-16be" : "utf-8").decode(contents);
  if (text.includes("\0")) throw new InputError(`${path}: expected AssemblyScript source, but this is not text`);
  return text.replace(/\r\n?/g, "\n");
}

export function readSource(path: string, kind: string): string {
  return sourceText(readUsersFile(path, kind), path);
}

/** The compiler's errors, without its warnings and its closing count. */
export function errorsIn(compilerOutput: string): string[] {
  return compilerOutput.split(/^(?=ERROR|WARNING|INFO|FAILURE)/m).filter((text) => text.startsWith("ERROR"));
}
