// The scenario file that `pirrus init` writes. It leaves out every key that follows from another, since one that
// is written would win over a later change to `hardware` or `radio.mac`.

import { existsSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { stringify } from "yaml";
import { InputError, messageOf } from "../../common/errors.js";
import { didYouMean } from "../../common/settings/suggest.js";
import { BUILT_IN_SCENARIOS, USUAL_SUDDEN_DEATH } from "./built-in.js";
import { SCENARIO_KEYS, settingsFrom } from "./grammar.js";
import { pathFrom } from "./load.js";
import { LAYOUT_KEYS, type ScenarioInput } from "./schema.js";

const INTRODUCTION = `# A Pirrus scenario, with the choices that matter. Any key may be left out, and docs/reference/scenarios.md lists all.
# Quantities carry units, such as 168h, 250m and 80KB.`;
const COMMENT_COLUMN = 28;
/** Where a new scenario should differ from the defaults, which older files rely on. */
const ADVISED: ScenarioInput = { failure: { suddenDeath: USUAL_SUDDEN_DEATH } };
/** Written with their defaults, unless the scenario sets them. */
const MAIN_KEYS = [
  "version",
  "duration",
  "policies",
  "target",
  "hardware",
  "topology.nodes",
  "topology.spacing",
  "data.interval",
  "data.window",
];
/** Shown as comments, with an example. */
const SUGGESTED: ReadonlyMap<string, string> = new Map([
  ["topology.positions", "sites.csv"],
  ["radio.mac", "lora"],
  ["battery.capacity", "3000mAh"],
  ["failure.visit", "182d"],
  ["data.record", "32B"],
]);

function inFlow(value: unknown): string {
  return stringify(value, { collectionStyle: "flow", lineWidth: 0 }).trim();
}

function withComment(setting: string, meaning: string): string {
  return `${setting.padEnd(COMMENT_COLUMN)} # ${meaning}`;
}

function linesFor(path: readonly string[], meaning: string, value: unknown): string[] {
  const indent = "  ".repeat(path.length - 1);
  const name = path.at(-1);
  if (value === undefined) return [withComment(`${indent}# ${name}: ${SUGGESTED.get(path.join("."))}`, meaning)];
  if (!Array.isArray(value) || typeof value[0] !== "object")
    return [withComment(`${indent}${name}: ${inFlow(value)}`, meaning)];
  return [withComment(`${indent}${name}:`, meaning), ...value.map((item) => `${indent}  - ${inFlow(item)}`)];
}

/** It means what the built-in scenario of that name does, but for any file of positions. */
export function scenarioTemplate(from?: string, positions?: string): string {
  const names = [...BUILT_IN_SCENARIOS.keys()];
  const base = from === undefined ? ADVISED : BUILT_IN_SCENARIOS.get(from);
  if (!base)
    throw new InputError(
      `--from: expected one of ${names.join(", ")}, but got "${from}".${didYouMean(String(from), names)}`,
    );
  const chosen = new Map(settingsFrom(base, "init").map(({ key, value }) => [key, value]));
  if (positions !== undefined) chosen.set("topology.positions", positions);
  const lines = [INTRODUCTION, ""];
  let section: string | undefined;
  for (const { path, meaning, fallback } of SCENARIO_KEYS) {
    const key = path.join(".");
    if (positions !== undefined && LAYOUT_KEYS.test(key)) continue;
    const value = chosen.get(key) ?? (MAIN_KEYS.includes(key) ? fallback : undefined);
    if (value === undefined && (!SUGGESTED.has(key) || (key === "data.record" && chosen.has("data.fields")))) continue;
    if (path.length > 1 && path[0] !== section) {
      section = path[0];
      lines.push("", `${section}:`);
    }
    lines.push(...linesFor(path, meaning, value));
  }
  return `${lines.join("\n")}\n`;
}

export interface TemplateOptions {
  force?: boolean;
  from?: string;
  positions?: string;
}

export function writeTemplate(path: string, { force = false, from, positions }: TemplateOptions): void {
  if (/\.json$/i.test(path)) throw new InputError(`${path}: the file has comments, so it is YAML. Name it .yaml`);
  if (positions !== undefined && !existsSync(positions))
    throw new InputError(`--positions: there is no file ${positions}`);
  const text = scenarioTemplate(from, positions && pathFrom(dirname(path), positions));
  try {
    writeFileSync(path, text, { flag: force ? "w" : "wx" });
  } catch (error) {
    const exists = (error as NodeJS.ErrnoException).code === "EEXIST";
    throw new InputError(`${path}: ${exists ? "it exists already. Use --force to replace it" : messageOf(error)}`);
  }
}
