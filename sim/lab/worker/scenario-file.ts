// An experiment as a scenario: the settings that the lab runs, and the file that `pirrus sim` replays.

import { zipSync } from "fflate";
import { parsedIfText } from "../../../common/settings/fields.js";
import { yaml } from "../../../common/settings/yaml.js";
import { quoted } from "../../../common/shell.js";
import { bytesOf, type Experiment, SCENARIO_FILE } from "../experiment.js";
import type { Download } from "../messages.js";

export function settingsWithStrikes({ settings, strikes }: Experiment): Record<string, unknown> {
  if (strikes.length === 0) return settings;
  return { ...settings, events: [settings.events ? parsedIfText(settings.events) : [], strikes].flat() };
}

function commandOf({ own }: Experiment): string {
  return `pirrus sim ${SCENARIO_FILE}${own?.kind === "module" ? ` --module ${quoted(own.fileName)}` : ""}`;
}

function scenarioText(experiment: Experiment): string {
  const document = new (yaml().Document)({});
  for (const [key, value] of Object.entries(settingsWithStrikes(experiment))) document.setIn(key.split("."), value);
  document.commentBefore = ` From pirrus lab. Replay it with: ${commandOf(experiment)}`;
  return document.toString();
}

/** A scenario that names files comes in a zip archive with them. */
export function downloadOf(experiment: Experiment): Download {
  const text = new TextEncoder().encode(scenarioText(experiment));
  const { own } = experiment;
  const command = commandOf(experiment);
  const files = { ...experiment.files, ...(own && { [own.fileName]: bytesOf(own.file) }) };
  if (Object.keys(files).length === 0) return { fileName: SCENARIO_FILE, bytes: text, command };
  const bytes = zipSync({ ...files, [SCENARIO_FILE]: text });
  return { fileName: "scenario.zip", bytes, command: `unzip scenario.zip && ${command}` };
}
