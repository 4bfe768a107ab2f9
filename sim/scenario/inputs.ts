// Reads the files that a scenario names.

import type { Setting } from "../../common/settings/parse.js";
import { matchNodes } from "../input/match.js";
import type { LinkOptions } from "../input/pairs.js";
import { type FileUse, InputFile } from "../input/read.js";
import { readIrradiance, readSurvival } from "../input/series.js";
import { readTemperatures } from "../input/temperatures.js";
import type { Inputs } from "../input/types.js";
import { BUILT_IN_SCENARIOS } from "./built-in.js";
import { packsReadings } from "./data-shape.js";
import { parseSettings, settingsFrom } from "./grammar.js";
import { LAYOUT_KEYS, type Scenario, type ScenarioValues } from "./schema.js";

export function linkOptions({ radio }: ScenarioValues): LinkOptions {
  return { channel: radio.channel, sendDbm: radio.sendPower, noiseDbm: radio.noise };
}

function filesNamedIn({
  topology,
  radio,
  failure,
  temperature,
  solar,
}: ScenarioValues): [FileUse, string | undefined][] {
  return [
    ["positions", topology.positions],
    ["links", radio.links],
    ["survival", failure.survival],
    ["temperature", temperature.series],
    ["solar", solar.series],
  ];
}

/** A built-in scenario's keys are meant to give way to the user's files, so only the user's own count. */
function warningsOfIdleKeys(values: ScenarioValues, settings: readonly Setting[]): string[] {
  const { topology, radio, temperature, data, solar } = values;
  type Rule = [applies: unknown, keys: RegExp, reason: string];
  const rules: Rule[] = [
    ...filesNamedIn(values).map(
      ([use, path]): Rule => [!path, new RegExp(`^read\\.${use}\\.`, "i"), "the scenario names no such file"],
    ),
    [topology.positions ?? radio.links, LAYOUT_KEYS, `the nodes come from ${topology.positions ?? radio.links}`],
    [
      radio.links,
      /^radio\.(model|range|interference|lossAtMetre|exponent|shadowing|asymmetry)$/i,
      `the links come from ${radio.links}`,
    ],
    [data.fields, /^data\.record$/i, "data.fields gives a reading's size"],
    [data.startFull && packsReadings({ data }), /^data\.startFull$/i, "packed readings start from none"],
    [!radio.links, /^radio\.channel$/i, "radio.links names no trace"],
    [
      radio.mac === "lora",
      /^radio\.(bitrate|preamble|header|queue)$/i,
      "a LoRa frame's time follows from its modulation",
    ],
    [
      radio.mac !== "lora",
      /^radio\.(region|frequency|spreadingFactor|bandwidth|codingRate|dutyCycle|fading|capture|missedChecks)$/i,
      "radio.mac is not lora",
    ],
    [solar.panel === undefined, /^solar\./i, "solar.panel is not set"],
    [solar.series, /^solar\.(daylight|fullSun)$/i, `the sunlight comes from ${solar.series}`],
    [temperature.series, /^temperature\.ambient$/i, `the temperature comes from ${temperature.series}`],
  ];
  return settings
    .filter(({ origin, value, isPreset }) => value !== undefined && !isPreset && !BUILT_IN_SCENARIOS.has(origin))
    .flatMap(({ key, origin }) =>
      rules
        .filter(([applies, keys]) => applies && keys.test(key))
        .map(([, , reason]) => `${origin}: ${key} has no effect, because ${reason}`),
    );
}

/** A Cooja file's radio medium gives way to every one of the settings. */
export function parseWithInputs(settings: readonly Setting[], name: string): Scenario {
  const written = parseSettings(settings, name);
  const { topology, radio } = written;
  const files = filesNamedIn(written).map(([use, path]) =>
    path === undefined ? undefined : new InputFile(path, use, written.read[use]),
  );
  const [positionsFile, linksFile, survivalFile, temperatureFile, solarFile] = files;
  const { positions, radioDefaults } = positionsFile?.positions() ?? {};
  const medium =
    radioDefaults && !linksFile && radio.model === "disk"
      ? settingsFrom(radioDefaults, `${topology.positions} (radiomedium)`)
      : [];
  const values = medium.length > 0 ? parseSettings([...medium, ...settings], name) : written;
  const links = linksFile?.links(linkOptions(values)).links;
  const inputs: Inputs = {
    ...(positions && links && linksFile ? matchNodes(positions, links, linksFile.remarks) : { positions, links }),
    survival: survivalFile && readSurvival(survivalFile.table()),
    temperatureCelsius: temperatureFile && readTemperatures(temperatureFile.table()),
    irradiance: solarFile && readIrradiance(solarFile.table()),
  };
  const warnings = [...files.flatMap((file) => file?.remarks.warnings ?? []), ...warningsOfIdleKeys(values, settings)];
  return { ...values, inputs, warnings };
}
