// Merges the places that settings come from, and blames each mistake on the one that made it.

import { InputError } from "../../host/errors.js";
import { findInconsistencies } from "./consistency.js";
import { SCENARIO_KEYS } from "./keys.js";
import { type ScenarioValues, scenarioSchema } from "./schema.js";
import { didYouMean } from "./suggest.js";

/** One value for one dotted key. */
export interface Setting {
  key: string;
  value: unknown;
  /** Where the user wrote it: "field.yaml:12", "--set". */
  origin: string;
}

const KEYS = SCENARIO_KEYS.map(({ path }) => path.join("."));
const SECTIONS = [...new Set(SCENARIO_KEYS.filter(({ path }) => path.length > 1).map(({ path }) => path[0]))];
const MAX_SHOWN_CHARACTERS = 60;

export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function spelling(key: string, known: readonly string[]): string | undefined {
  return known.find((candidate) => candidate.toLowerCase() === key.trim().toLowerCase());
}

/** Turns nested sections into dotted keys. */
export function settingsOf(document: object, originOf: (path: string[]) => string): Setting[] {
  return Object.entries(document).flatMap(([name, value]) => {
    if (!spelling(name, SECTIONS) || !isMapping(value)) return [{ key: name, value, origin: originOf([name]) }];
    return Object.entries(value).map(([inner, innerValue]) => ({
      key: `${name}.${inner}`,
      value: innerValue,
      origin: originOf([name, inner]),
    }));
  });
}

function shown(value: unknown): string {
  if (value === null || value === undefined) return "nothing";
  if (isMapping(value)) return "a section";
  const text =
    typeof value === "string" ? `"${value}"` : Array.isArray(value) ? `[${value.join(", ")}]` : String(value);
  return text.length > MAX_SHOWN_CHARACTERS ? `${text.slice(0, MAX_SHOWN_CHARACTERS)}...` : text;
}

function complaintAboutKey({ key, value, origin }: Setting): string[] {
  const section = spelling(key, SECTIONS);
  if (!section) return [`${origin}: unknown key ${shown(key)}.${didYouMean(key, [...KEYS, ...SECTIONS])}`];
  // A heading with every key under it commented out.
  if (value === null) return [];
  const keys = KEYS.filter((known) => known.startsWith(`${section}.`));
  return [`${origin}: ${section}: expected a section with any of ${keys.join(", ")}, but got ${shown(value)}`];
}

function nest(settings: Iterable<Setting>): object {
  const document: Record<string, unknown> = {};
  for (const { key, value } of settings) {
    const [name, inner] = key.split(".");
    document[name] = inner ? { ...(document[name] as object), [inner]: value } : value;
  }
  return document;
}

/** Later settings replace earlier ones. Throws an `InputError` that lists every mistake. */
export function parseSettings(settings: readonly Setting[], scenarioName: string): ScenarioValues {
  const latest = new Map<string, Setting>();
  const complaints: string[] = [];
  for (const setting of settings.filter(({ value }) => value !== undefined)) {
    const key = spelling(setting.key, KEYS);
    if (key) latest.set(key, { ...setting, key });
    else complaints.push(...complaintAboutKey(setting));
  }

  const result = scenarioSchema.safeParse(nest(latest.values()), { reportInput: true });
  const originOf = (key: string): string =>
    [...latest.values()].find((setting) => `${key}.`.startsWith(`${setting.key}.`))?.origin ?? scenarioName;
  for (const issue of result.error?.issues ?? []) {
    const key = issue.path.join(".");
    const isUnknown = issue.code === "unrecognized_keys";
    const complaint = isUnknown
      ? `unknown key ${shown(issue.keys[0])}`
      : `expected ${issue.message}, but got ${shown(issue.input)}`;
    complaints.push(`${originOf(key)}: ${key}: ${complaint}`);
  }
  for (const { key, expected } of result.success ? findInconsistencies(result.data) : []) {
    const actual = latest.has(key) ? `got ${shown(latest.get(key)?.value)}` : "it was left at its default";
    complaints.push(`${originOf(key)}: ${key}: expected ${expected}, but ${actual}`);
  }
  if (!result.success || complaints.length > 0) throw new InputError(complaints.join("\n"));
  return result.data;
}
