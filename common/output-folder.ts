// Guards the folder that --out names. It is checked before a run, so that a long one is not lost to it.

import { accessSync, constants, mkdirSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError, messageOf } from "./errors.js";
import { readAt, sizeOf, withPath } from "./files.js";

const MAX_START_BYTES = 2 ** 14;

/** The commands that write results.json and report.html. Each is known by its JSON's second key, and a heading of its tables. */
const WRITERS = {
  sim: { secondKey: "warnings", tables: ["runs.csv", "hourly.csv", "nodes.csv"], heading: "policy" },
  sweep: { secondKey: "moduleHash", tables: ["means.csv", "runs.csv"], heading: "policy" },
  plan: { secondKey: "isReady", tables: ["planned-nodes.csv", "added-nodes.csv"], heading: "id" },
  place: { secondKey: "seed", tables: ["placement.csv", "migrations.csv", "schedule.csv"], heading: "workload" },
};
type Writer = keyof typeof WRITERS;

export function prepareFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw new InputError(`--out: cannot write to the folder ${folder}: ${messageOf(error)}`);
  }
}

/** Undefined if there is nothing in it to lose. */
function startOf(path: string): string | undefined {
  return withPath(path, () => (sizeOf(path) > 0 ? readAt(path, 0, MAX_START_BYTES).toString() : undefined));
}

function writerOf(json: string): Writer | undefined {
  const key = /^\{\s*"version":\s*\d+,\s*"(\w+)"/.exec(json)?.[1];
  return (Object.keys(WRITERS) as Writer[]).find((name) => WRITERS[name].secondKey === key);
}

/** A sweep that is under way, or was stopped, has only its runs. */
function ownerOf(folder: string): Writer | undefined {
  const json = startOf(join(folder, "results.json"));
  if (json !== undefined) return writerOf(json);
  const runs = join(folder, "runs");
  const names = withPath(runs, () =>
    statSync(runs, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(runs) : [],
  );
  return names.some((name) => /^run-\w+\.json$/.test(name)) ? "sweep" : undefined;
}

export function checkReplaceable(path: string, kind: string, isOurs: (start: string) => boolean): void {
  const start = startOf(path);
  if (start === undefined || isOurs(start)) return;
  throw new InputError(`${path}: it is not a ${kind}, and would be replaced. Give another --out`);
}

/** Makes the folder, and throws if the command would replace another's results or a file of the user's own. */
export function claimFolder(folder: string, command: Writer): void {
  prepareFolder(folder);
  const owner = ownerOf(folder) ?? command;
  if (owner !== command) {
    throw new InputError(
      `--out: ${folder} holds the results of pirrus ${owner}, which uses the same file names. ` +
        `Give another --out, such as ${join(folder, command)}`,
    );
  }
  const { tables, heading } = WRITERS[command];
  const hasHeading = (start: string): boolean => start.split("\n")[0].split(/\W+/).includes(heading);
  for (const name of tables) checkReplaceable(join(folder, name), "table of results", hasHeading);
  checkReplaceable(join(folder, "results.json"), "result of Pirrus", (start) => writerOf(start) === command);
  checkReplaceable(join(folder, "report.html"), "report of Pirrus", (start) => start.includes("Pirrus</title>"));
}
