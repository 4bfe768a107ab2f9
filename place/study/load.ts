// Finds a study's settings, among the built-in ones, in a YAML or JSON file or in an object, and checks them.

import { existsSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { InputError } from "../../common/errors.js";
import { readSettings } from "../../common/settings/file.js";
import { grammarOf, type Inconsistency, parseWith, type Setting, settingsOf } from "../../common/settings/parse.js";
import { didYouMean } from "../../common/settings/suggest.js";
import { BUILT_IN_STUDIES } from "./built-in.js";
import { STUDY_PATH_KEYS, type Study, type StudyInput, studySchema } from "./schema.js";
import { isCount, isSiteList } from "./values.js";

function findInconsistencies({ sites, workload, goal, mcperf }: Study): Inconsistency[] {
  const problems: Inconsistency[] = [];
  if (workload.log === undefined && workload.training >= workload.duration) {
    problems.push({ key: "workload.training", expected: "less than workload.duration" });
  }
  if (Array.isArray(sites) && (sites.length === 0 || new Set(sites.map(({ name }) => name)).size < sites.length)) {
    problems.push({ key: "sites", expected: "at least one site, and no name twice" });
  }
  if (mcperf.shares.length > 0 && goal.mean !== undefined) {
    problems.push({ key: "mcperf.shares", expected: "none, since goal.mean takes the place of a share" });
  }
  return problems;
}

const STUDY = grammarOf<Study>(studySchema, findInconsistencies);

function withPathFrom(folder: string, setting: Setting): Setting {
  const { key, value } = setting;
  if (typeof value !== "string" || !STUDY_PATH_KEYS.includes(key.toLowerCase())) return setting;
  return isCount(value) || isSiteList(value) || isAbsolute(value)
    ? setting
    : { ...setting, value: join(folder, value) };
}

/** Whether it gives sites, latencies or requests in place of generated ones. */
export function namesUsersFile({ key, value }: Setting): boolean {
  const name = key.trim().toLowerCase();
  return name === "sites" ? !isCount(value) : ["latency.file", "workload.log"].includes(name);
}

/** A built-in study's limits and goal were chosen for its own sites, and may come as a surprise on the user's. */
export function inheritanceWarnings(source: string | StudyInput, overrides: readonly Setting[]): string[] {
  if (typeof source !== "string" || !BUILT_IN_STUDIES.has(source) || !overrides.some(namesUsersFile)) return [];
  const replaced = overrides.map(({ key }) => key.trim().toLowerCase());
  const inherited = studySettings(source)
    .filter(({ key }) => /^(sites|stores|capacity|goal\..*|workload\.training)$/.test(key))
    .filter(({ key }) => !replaced.includes(key.toLowerCase()))
    .map(({ key, value }) => `${key}=${value}`);
  if (inherited.length === 0) return [];
  return [`${source} also sets ${inherited.join(", ")} for your files. Change any with --set, or leave out ${source}`];
}

function studySettings(source: string | StudyInput): Setting[] {
  if (typeof source !== "string") return settingsOf(source, () => "study", STUDY.sections);
  const builtIn = BUILT_IN_STUDIES.get(source);
  if (builtIn) return settingsOf(builtIn, () => source, STUDY.sections);
  if (!existsSync(source) && !/[./\\]/.test(source)) {
    const names = [...BUILT_IN_STUDIES.keys()];
    throw new InputError(
      `${source}: neither a file nor a built-in study (${names.join(", ")}).${didYouMean(source, names)}`,
    );
  }
  const settings = readSettings(source, '"sites: sites.csv". A request log goes to --log', STUDY.sections);
  return settings.map((setting) => withPathFrom(dirname(source), setting));
}

/** Throws an `InputError` that lists every mistake. */
export function loadStudy(source: string | StudyInput, overrides: readonly Setting[] = []): Study {
  return parseWith(STUDY, [...studySettings(source), ...overrides], typeof source === "string" ? source : "study");
}
