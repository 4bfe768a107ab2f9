// Merges the places that settings come from, and blames each mistake on the one that made it.

import type { z } from "zod";
import { InputError } from "../errors.js";
import { counted } from "../input/remarks.js";
import { keysOf } from "./keys.js";
import { didYouMean } from "./suggest.js";

/** One value for one dotted key. */
export interface Setting {
  key: string;
  value: unknown;
  /** Where the user wrote it: "field.yaml:12", "--set". */
  origin: string;
  /** True if the user wrote another key that stands for this one. */
  isPreset?: boolean;
}

export interface Inconsistency {
  key: string;
  /** Completes "expected ...". */
  expected: string;
}

/** What one kind of document, such as a scenario, may say. */
export interface Grammar<Values> {
  schema: z.ZodType<Values>;
  keys: string[];
  sections: string[];
  /** Values that are each fine alone, but not together. */
  findInconsistencies(values: Values): Inconsistency[];
}

export function grammarOf<Values>(
  schema: z.ZodObject & z.ZodType<Values>,
  findInconsistencies: Grammar<Values>["findInconsistencies"],
): Grammar<Values> {
  const paths = keysOf(schema).map(({ path }) => path);
  const sections = [
    ...new Set(paths.flatMap((path) => path.slice(1).map((_, depth) => path.slice(0, depth + 1).join(".")))),
  ];
  const keys = paths.map((path) => path.join("."));
  return { schema, keys, sections, findInconsistencies };
}

const MAX_SHOWN_CHARACTERS = 60;
const MAX_COMPLAINTS = 10;

export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Finds a key among the known ones, in any letter case. */
function speller(known: readonly string[]): (key: string) => string | undefined {
  const spellings = new Map(known.map((key) => [key.toLowerCase(), key]));
  return (key) => spellings.get(key.trim().toLowerCase());
}

/** Turns nested sections into dotted keys. */
export function settingsOf(
  document: object,
  originOf: (path: string[]) => string,
  sections: readonly string[],
): Setting[] {
  const sectionOf = speller(sections);
  const within = (section: object, parents: string[]): Setting[] =>
    Object.entries(section).flatMap(([name, value]) => {
      const path = [...parents, name];
      const key = path.join(".");
      return isMapping(value) && sectionOf(key) ? within(value, path) : { key, value, origin: originOf(path) };
    });
  return within(document, []);
}

function shown(value: unknown): string {
  if (value === null || value === undefined) return "nothing";
  if (isMapping(value)) return "a section";
  const text =
    typeof value === "string"
      ? `"${value}"`
      : Array.isArray(value)
        ? `[${value.map((item) => (isMapping(item) ? "{...}" : item)).join(", ")}]`
        : String(value);
  return text.length > MAX_SHOWN_CHARACTERS ? `${text.slice(0, MAX_SHOWN_CHARACTERS)}...` : text;
}

function complaintAboutKey({ key, value, origin }: Setting, { keys, sections }: Grammar<unknown>): string {
  const section = speller(sections)(key);
  if (!section) {
    const suggestion = didYouMean(key.slice(0, MAX_SHOWN_CHARACTERS), [...keys, ...sections]);
    return `${origin}: unknown key ${shown(key)}.${suggestion}`;
  }
  const inner = keys.filter((known) => known.startsWith(`${section}.`));
  return `${origin}: ${section}: expected a section with any of ${inner.join(", ")}, but got ${shown(value)}`;
}

function nest(settings: Iterable<Setting>): object {
  const document: Record<string, unknown> = {};
  for (const { key, value } of settings) {
    const path = key.split(".");
    let section = document;
    for (const name of path.slice(0, -1)) {
      section[name] ??= {};
      section = section[name] as Record<string, unknown>;
    }
    section[path[path.length - 1]] = value;
  }
  return document;
}

/** Later settings replace earlier ones. */
function latestByKey(
  grammar: Grammar<unknown>,
  settings: readonly Setting[],
): { latest: Map<string, Setting>; unknown: Setting[] } {
  const latest = new Map<string, Setting>();
  const unknown: Setting[] = [];
  const [keyOf, sectionOf] = [speller(grammar.keys), speller(grammar.sections)];
  for (const setting of settings.filter(({ value }) => value !== undefined)) {
    const key = keyOf(setting.key);
    if (key) latest.set(key, { ...setting, key });
    // A section is null if every key under it is commented out.
    else if (setting.value !== null || !sectionOf(setting.key)) unknown.push(setting);
  }
  return { latest, unknown };
}

/** For defaults that follow from other keys. Undefined if a value is wrong, which `parseWith` will then explain. */
export function valuesSoFar<Values>(grammar: Grammar<Values>, settings: readonly Setting[]): Values | undefined {
  return grammar.schema.safeParse(nest(latestByKey(grammar, settings).latest.values())).data;
}

/** Throws an `InputError` that lists the first mistakes, and counts the rest. */
export function parseWith<Values>(grammar: Grammar<Values>, settings: readonly Setting[], name: string): Values {
  const { latest, unknown } = latestByKey(grammar, settings);
  const complaints = unknown.slice(0, MAX_COMPLAINTS).map((setting) => complaintAboutKey(setting, grammar));
  const result = grammar.schema.safeParse(nest(latest.values()), { reportInput: true });
  const originOf = (key: string): string =>
    [...latest.values()].find((setting) => `${key}.`.startsWith(`${setting.key}.`))?.origin ?? name;
  const issues = result.error?.issues ?? [];
  for (const issue of issues.slice(0, MAX_COMPLAINTS)) {
    const key = issue.path.join(".").slice(0, MAX_SHOWN_CHARACTERS);
    const isUnknown = issue.code === "unrecognized_keys";
    // For a wrong or missing `type`, the input is the whole section.
    const tag = issue.code === "invalid_union" ? issue.discriminator : undefined;
    const input = tag !== undefined && isMapping(issue.input) ? issue.input[tag] : issue.input;
    const complaint = isUnknown
      ? `unknown key ${shown(issue.keys[0])}`
      : `expected ${issue.message}, but got ${shown(input)}`;
    complaints.push(`${originOf(key)}: ${key}: ${complaint}`);
  }
  const inconsistencies = result.success ? grammar.findInconsistencies(result.data) : [];
  for (const { key, expected } of inconsistencies.slice(0, MAX_COMPLAINTS)) {
    const actual = latest.has(key) ? `got ${shown(latest.get(key)?.value)}` : "it was left at its default";
    complaints.push(`${originOf(key)}: ${key}: expected ${expected}, but ${actual}`);
  }
  if (result.success && complaints.length === 0) return result.data;
  const more = unknown.length + issues.length + inconsistencies.length - MAX_COMPLAINTS;
  const count = more > 0 ? [`${name}: and ${counted(more, "more mistake")}`] : [];
  throw new InputError([...complaints.slice(0, MAX_COMPLAINTS), ...count].join("\n"));
}
