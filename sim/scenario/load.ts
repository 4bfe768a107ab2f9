// Finds a scenario's settings: among the built-in ones, in a YAML or JSON file, or in an object.

import { existsSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative } from "node:path";
import { InputError } from "../../common/errors.js";
import { MAX_TEXT_CHARACTERS } from "../../common/settings/fields.js";
import { readSettings } from "../../common/settings/file.js";
import { type Setting, valuesSoFar } from "../../common/settings/parse.js";
import { didYouMean } from "../../common/settings/suggest.js";
import { BYTES, parseQuantity } from "../../common/settings/units.js";
import { MAX_802_15_4_BYTES, type MacName } from "../radio/mac.js";
import { BUILT_IN_SCENARIOS } from "./built-in.js";
import { SCENARIO, settingsFrom } from "./grammar.js";
import { HARDWARE, type Hardware, sendDraw } from "./hardware.js";
import { parseWithInputs } from "./inputs.js";
import { LORA_DEFAULTS } from "./lora.js";
import { latestIn, warningsOfOverride } from "./overridden.js";
import { nominalVolts } from "./power.js";
import { MAC_PRESETS, type Preset } from "./presets.js";
import { PATH_KEYS, type Scenario, type ScenarioInput, type ScenarioValues } from "./schema.js";

export function isPath({ key, value }: Setting): boolean {
  const name = key.toLowerCase();
  return (
    typeof value === "string" &&
    (PATH_KEYS.includes(name) || (name === "hardware" && !HARDWARE.has(value.toLowerCase())))
  );
}

/** As a scenario file in that folder would name it. */
export function pathFrom(folder: string, path: string): string {
  return isAbsolute(path) ? path : relative(folder, path).replaceAll("\\", "/");
}

function withPathFrom(folder: string, setting: Setting): Setting {
  const path = String(setting.value);
  return isPath(setting) && !isAbsolute(path) ? { ...setting, value: join(folder, path) } : setting;
}

function readScenarioFile(path: string): Setting[] {
  const settings = readSettings(path, '"duration: 168h". "pirrus init" writes an example', SCENARIO.sections);
  return settings.map((setting) => withPathFrom(dirname(path), setting));
}

export function scenarioSettings(source: string | ScenarioInput): Setting[] {
  if (typeof source !== "string") return settingsFrom(source, "scenario");
  const builtIn = BUILT_IN_SCENARIOS.get(source);
  if (builtIn) return settingsFrom(builtIn, source);
  if (!existsSync(source) && !/[./\\]/.test(source)) {
    const names = [...BUILT_IN_SCENARIOS.keys()];
    throw new InputError(
      `${source}: neither a file nor a built-in scenario (${names.join(", ")}).${didYouMean(source, names)}`,
    );
  }
  return readScenarioFile(source);
}

function presetSettings({ origin, value }: Setting, preset: Preset | undefined): Setting[] {
  return settingsFrom(preset ?? {}, `${origin} (${value})`).map((setting) => ({ ...setting, isPreset: true }));
}

function hardwareSettings(choice: Setting): Setting[] {
  const name = String(choice.value).slice(0, MAX_TEXT_CHARACTERS);
  const hardware = HARDWARE.get(name.toLowerCase());
  if (hardware) return presetSettings(choice, hardware.settings);
  if (existsSync(name)) return readScenarioFile(name);
  const names = [...HARDWARE.keys()];
  throw new InputError(
    `${choice.origin}: hardware: "${name}" is neither a file nor one of ${names.join(", ")}.${didYouMean(basename(name), names)}`,
  );
}

/** Frames too long for 802.15.4 describe a radio of the scenario's own, on any board. */
function withoutUnfitRadio(hardware: readonly Setting[], settings: readonly Setting[]): Setting[] {
  const mtuBytes = parseQuantity(String(latestIn(settings, "radio.mtu")?.value), BYTES) ?? 0;
  return hardware.filter(
    ({ key, value }) => key !== "radio.mac" || value !== "802.15.4" || mtuBytes <= MAX_802_15_4_BYTES,
  );
}

/** Fills in what `hardware` and `radio.mac` stand for, checks every value, and reads the files named. */
export function loadScenario(settings: readonly Setting[], name: string): Scenario {
  const board = latestIn(settings, "hardware") ?? { key: "hardware", value: "paper", origin: name };
  const ofBoard = withoutUnfitRadio(hardwareSettings(board), settings);
  const chosen = [...ofBoard, ...settings];
  const mac = latestIn(chosen, "radio.mac");
  const macName = String(mac?.value).trim().toLowerCase();
  const ofMac = mac ? presetSettings(mac, MAC_PRESETS[macName as MacName]) : [];
  const derived = (choice: Setting, presetFor: (values: ScenarioValues) => Preset): Setting[] => {
    const values = valuesSoFar(SCENARIO, [...ofMac, ...chosen]);
    return presetSettings(choice, values && presetFor(values));
  };
  if (mac && macName === "lora") for (const presetFor of LORA_DEFAULTS) ofMac.push(...derived(mac, presetFor));
  const hardware = HARDWARE.get(String(board.value).toLowerCase()) ?? (HARDWARE.get("paper") as Hardware);
  const sending = derived(board, (values) => ({
    "power.send": sendDraw(hardware, values.radio.sendPower, nominalVolts(values)),
  }));
  // The paper's draw is only a default, for itself and for a board in a file.
  const profile = ofBoard.some(({ isPreset }) => isPreset) ? [...ofBoard, ...sending] : ofBoard;
  const warnings = [
    ...warningsOfOverride(board, profile, settings),
    ...(mac ? warningsOfOverride(mac, ofMac, chosen) : []),
  ];
  try {
    const scenario = parseWithInputs([...ofMac, ...sending, ...chosen], name);
    return { ...scenario, warnings: [...warnings, ...scenario.warnings] };
  } catch (error) {
    // A key that is left over from another radio may be what is wrong.
    throw error instanceof InputError && warnings.length > 0
      ? new InputError([error.message, ...warnings].join("\n"))
      : error;
  }
}
