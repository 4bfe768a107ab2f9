import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { InputError, messageOf } from "../errors.js";

/** Replaces the file whole or not at all. Only its owner can read one that holds the network key. */
export function writeOutput(path: string, contents: Uint8Array | string, holdsKey: boolean): void {
  const partial = `${path}.${process.pid}.partial`;
  let isStarted = false;
  try {
    mkdirSync(dirname(path), { recursive: true });
    isStarted = true;
    writeFileSync(partial, contents, { mode: holdsKey ? 0o600 : 0o666 });
    renameSync(partial, path);
  } catch (error) {
    if (isStarted) rmSync(partial, { force: true });
    throw new InputError(`${path}: cannot be written: ${messageOf(error).replace(/, \w+ '.*/s, "")}`);
  }
}
