import { accessSync, constants, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError, messageOf } from "../../host/errors.js";
import type { SimulationResult } from "../run/simulate.js";

/** Called before a run, so that a long one is not lost to a folder that cannot be written. */
export function prepareFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw new InputError(`--out: cannot write to the folder ${folder}: ${messageOf(error)}`);
  }
}

/** Returns the paths written. */
export function writeResults(folder: string, result: SimulationResult): string[] {
  const path = join(folder, "results.json");
  writeFileSync(path, `${JSON.stringify(result)}\n`);
  return [path];
}
