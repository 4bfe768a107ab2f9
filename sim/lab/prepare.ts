// Gathers a scenario, and every file that it names, into an experiment.

import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { withPath } from "../../common/files.js";
import { loadModule } from "../../host/module/load.js";
import { loadOwnModule } from "../../host/module/own/load.js";
import { checkStoreFits } from "../run/flash-room.js";
import { type Program, Programs } from "../run/programs.js";
import { type ModuleOptions, overridesIn, prepareScenario } from "../run/simulate.js";
import { SCENARIO } from "../scenario/grammar.js";
import { HARDWARE } from "../scenario/hardware.js";
import { scenarioSettings } from "../scenario/load.js";
import { PATH_KEYS } from "../scenario/schema.js";
import { type Experiment, freeFileName, type OwnCode } from "./experiment.js";

async function ownCodeOf({ policy, moduleBytes }: Program, path: string): Promise<OwnCode> {
  const { bytes, hash, facts } = await loadOwnModule(moduleBytes, basename(path));
  const [kind, name, file] = policy.file
    ? (["policy", basename(path), readFileSync(path)] as const)
    : (["module", basename(path).replace(/(\.\w+)?$/, ".wasm"), moduleBytes] as const);
  const base64 = (contents: Uint8Array): string => Buffer.from(contents).toString("base64");
  return { kind, fileName: freeFileName(name, {}), file: base64(file), metered: base64(bytes), hash, facts };
}

/** Throws an `InputError` for whatever `pirrus sim` would refuse. */
export async function prepareExperiment(source: string, options: Partial<ModuleOptions>): Promise<Experiment> {
  const { scenario } = prepareScenario(source, options);
  const programs = await new Programs(options).of(scenario);
  const [first] = programs;
  // The page's form can switch to a rule that is not the first policy.
  const users = programs.find(({ ownModule }) => ownModule);
  const own = users?.ownModule === undefined ? undefined : await ownCodeOf(users, users.ownModule);
  if (first.policyFlag !== undefined) checkStoreFits(await loadModule("node"), scenario);
  const hasHardwareFile = !HARDWARE.has(scenario.hardware.toLowerCase());
  const written = [...scenarioSettings(source), ...overridesIn(options)];
  const settings: Experiment["settings"] = {};
  for (const { key, value } of written) {
    const spelled = SCENARIO.keys.find((known) => known.toLowerCase() === key.trim().toLowerCase());
    if (spelled && value !== undefined) settings[spelled] = value;
  }
  if (first.policyFlag === undefined) delete settings.policies;
  else settings.policies = first.policy.file ? own?.fileName : first.policy.name;

  const files: Experiment["files"] = {};
  for (const key of hasHardwareFile ? [...PATH_KEYS, "hardware"] : PATH_KEYS) {
    // From the scenario and not the settings, because a file of hardware may name files too.
    const path = key
      .split(".")
      .reduce<unknown>((section, name) => (section as Record<string, unknown>)[name], scenario);
    if (typeof path !== "string") continue;
    const name = freeFileName(basename(path), files);
    files[name] = withPath(path, () => readFileSync(path));
    settings[key] = name;
  }
  return { name: basename(source), settings, files, strikes: [], ...(own && { own }) };
}
