// Finds a scenario's settings: among the built-in ones, in a YAML or JSON file, or in an object.

import { existsSync } from "node:fs";
import { basename, dirname, isAbsolute, join } from "node:path";
import type { Node } from "yaml";
import { InputError, messageOf } from "../../host/errors.js";
import { readText } from "../input/text.js";
import { BUILT_IN_SCENARIOS } from "./built-in.js";
import { parseWithInputs } from "./inputs.js";
import { isMapping, type Setting, settingsOf } from "./parse.js";
import { HARDWARE_PRESETS, MAC_PRESETS, type Preset } from "./presets.js";
import { PATH_KEYS, type Scenario, type ScenarioInput } from "./schema.js";
import { didYouMean } from "./suggest.js";
import { yaml } from "./yaml.js";

const MAX_SCENARIO_BYTES = 2 ** 20;

function offsetOfKey(node: unknown, [name, ...rest]: string[]): number {
  const { isMap, isScalar } = yaml();
  const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && String(key.value) === name) : undefined;
  return (rest.length > 0 && offsetOfKey(pair?.value, rest)) || ((pair?.key as Node | undefined)?.range?.[0] ?? 0);
}

/** YAML itself sees no repeat in `Seed` after `seed`, or in `radio.loss` beside a `radio` section. */
function refuseRepeats(settings: readonly Setting[]): void {
  const origins = new Map<string, string>();
  for (const { key, origin } of settings) {
    const name = key.toLowerCase();
    if (origins.has(name)) throw new InputError(`${origin}: ${name} is already set at ${origins.get(name)}`);
    origins.set(name, origin);
  }
}

function withPathFrom(folder: string, setting: Setting): Setting {
  const key = setting.key.toLowerCase();
  const { value } = setting;
  if (typeof value !== "string" || isAbsolute(value)) return setting;
  const isPath = PATH_KEYS.includes(key) || (key === "hardware" && !HARDWARE_PRESETS.has(value.toLowerCase()));
  return isPath ? { ...setting, value: join(folder, value) } : setting;
}

/** JSON is YAML, so one parser reads both and knows the line of every key. */
export function readSettings(path: string, example: string, sections?: string[]): Setting[] {
  const { LineCounter, parseDocument } = yaml();
  const lineCounter = new LineCounter();
  // Text pasted from a page has spaces that YAML does not count as such.
  const text = readText(path, MAX_SCENARIO_BYTES).replaceAll("\u00a0", " ");
  const document = parseDocument(text, { lineCounter, prettyErrors: false });
  const placeOf = (offset: number): string => `${path}:${lineCounter.linePos(offset).line}`;
  const [error] = document.errors;
  if (error) throw new InputError(`${placeOf(error.pos[0])}: not valid YAML or JSON: ${error.message}`);

  let contents: unknown;
  try {
    contents = document.toJS();
  } catch (cause) {
    throw new InputError(`${path}: not valid YAML or JSON: ${messageOf(cause)}`);
  }
  if (!isMapping(contents)) {
    throw new InputError(`${path}: expected keys and values, such as ${example}`);
  }
  const settings = settingsOf(contents, (keyPath) => placeOf(offsetOfKey(document.contents, keyPath)), sections);
  refuseRepeats(settings);
  return settings;
}

function readScenarioFile(path: string): Setting[] {
  const settings = readSettings(path, '"duration: 168h". "pirrus init" writes an example');
  return settings.map((setting) => withPathFrom(dirname(path), setting));
}

export function scenarioSettings(source: string | ScenarioInput): Setting[] {
  if (typeof source !== "string") return settingsOf(source, () => "scenario");
  const builtIn = BUILT_IN_SCENARIOS.get(source);
  if (builtIn) return settingsOf(builtIn, () => source);
  if (!existsSync(source) && !/[./\\]/.test(source)) {
    const names = [...BUILT_IN_SCENARIOS.keys()];
    throw new InputError(
      `${source}: neither a file nor a built-in scenario (${names.join(", ")}).${didYouMean(source, names)}`,
    );
  }
  return readScenarioFile(source);
}

function presetSettings({ origin, value }: Setting, preset: Preset | undefined): Setting[] {
  return settingsOf(preset ?? {}, () => `${origin} (${value})`);
}

function hardwareSettings(choice: Setting): Setting[] {
  const name = String(choice.value);
  const preset = HARDWARE_PRESETS.get(name.toLowerCase());
  if (preset) return presetSettings(choice, preset);
  if (existsSync(name)) return readScenarioFile(name);
  const names = [...HARDWARE_PRESETS.keys()];
  throw new InputError(
    `${choice.origin}: hardware: "${name}" is neither a file nor one of ${names.join(", ")}.${didYouMean(basename(name), names)}`,
  );
}

/** Fills in what `hardware` and `radio.mac` stand for, checks every value, and reads the files named. */
export function loadScenario(settings: readonly Setting[], name: string): Scenario {
  const latest = (key: string): Setting | undefined =>
    settings.findLast((setting) => setting.key.toLowerCase() === key && setting.value !== undefined);
  const board = latest("hardware");
  const hardware = board ? hardwareSettings(board) : [];
  const mac = latest("radio.mac") ?? hardware.find(({ key }) => key.toLowerCase() === "radio.mac");
  const macPreset = Object.entries(MAC_PRESETS).find(([macName]) => macName === String(mac?.value).toLowerCase());
  return parseWithInputs([...(mac ? presetSettings(mac, macPreset?.[1]) : []), ...hardware, ...settings], name);
}
