// Reads settings from a YAML or JSON file.

import { InputError } from "../errors.js";
import { MAX_ID_CHARACTERS, MAX_YAML_BYTES } from "../input/limits.js";
import { Remarks } from "../input/remarks.js";
import { readText } from "../input/text.js";
import { parseYaml } from "../input/yaml.js";
import { isMapping, type Setting, settingsOf } from "./parse.js";

/** YAML itself sees no repeat in `Seed` after `seed`, or in `radio.loss` beside a `radio` section. */
function refuseRepeats(settings: readonly Setting[]): void {
  const origins = new Map<string, string>();
  for (const { key, origin } of settings) {
    const name = key.toLowerCase();
    if (origins.has(name))
      throw new InputError(`${origin}: ${name.slice(0, MAX_ID_CHARACTERS)} is already set at ${origins.get(name)}`);
    origins.set(name, origin);
  }
}

/** JSON is YAML, so one parser reads both and knows the line of every key. */
export function readSettings(path: string, example: string, sections: readonly string[]): Setting[] {
  const { value, lineOf } = parseYaml(readText(path, MAX_YAML_BYTES), new Remarks(path));
  if (!isMapping(value)) throw new InputError(`${path}: expected keys and values, such as ${example}`);
  const settings = settingsOf(value, (keyPath) => `${path}:${lineOf(keyPath)}`, sections);
  refuseRepeats(settings);
  return settings;
}
