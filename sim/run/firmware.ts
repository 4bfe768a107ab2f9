// What a scenario means for a real board.

import { InputError } from "../../common/errors.js";
import type { Setting } from "../../common/settings/parse.js";
import { didYouMean } from "../../common/settings/suggest.js";
import { US_PER_MS } from "../../common/time.js";
import type { FleetMember } from "../../host/firmware/fleet.js";
import type { FirmwareRequest } from "../../host/firmware/settings.js";
import type { FieldSpec } from "../../host/readings/fields.js";
import { CHEMISTRIES, cellMillivolts } from "../energy/chemistry.js";
import { windowTimeUs } from "../scenario/data-shape.js";
import { loadScenario, scenarioSettings } from "../scenario/load.js";
import { loraConfig } from "../scenario/lora.js";
import { nodeConfig } from "../scenario/node-config.js";
import type { PolicyChoice } from "../scenario/policy.js";
import { nominalVolts, wattsOf } from "../scenario/power.js";
import { rosterOf } from "../scenario/roster.js";
import type { Scenario, ScenarioInput } from "../scenario/schema.js";
import { failureZones } from "./environment.js";
import { overridesIn } from "./simulate.js";
import { Site } from "./site.js";

export interface FirmwareOptions {
  /** A site's name, or a number. */
  id?: string;
  /** A LoRa board's name, which is that of its `hardware`. */
  loraBoard?: string;
  policy?: string;
  networkName?: string;
  positions?: string;
  set?: Record<string, unknown>;
}

export interface FirmwareScenario
  extends Pick<
    FirmwareRequest,
    "config" | "lora" | "sleeps" | "recordIntervalMs" | "windowTimeUs" | "battery" | "flashBytes"
  > {
  id: number;
  policy: PolicyChoice;
  /** That of the site, if `id` names one. */
  zone: number;
  fleet(): FleetMember[];
  networkName?: string;
  fields?: readonly FieldSpec[];
  warnings: readonly string[];
}

/** A window of `forest` is cut to what fits the board. */
const USUAL_WINDOWS: Readonly<Record<string, string>> = { rak4631: "59d" };

/** A board that is given a number knows the base station by its row, and one that is given a name by its name. */
function idsFor(name: string, scenario: Scenario, { ids, baseStation }: Site): { id: number; baseStationId: number } {
  const isNumber = /^\d+$/.test(name);
  const roster = isNumber && !ids.includes(name) ? undefined : rosterOf(scenario);
  const id = roster?.get(name);
  if (id !== undefined) return { id, baseStationId: roster?.get(ids[baseStation]) ?? baseStation };
  if (isNumber) return { id: Number(name), baseStationId: baseStation };
  const hint = roster ? didYouMean(name, ids) : " The scenario has no topology.positions to take names from.";
  throw new InputError(`--id: "${name}" is neither a number nor the name of a site.${hint}`);
}

/** A scenario for a far thriftier board says nothing of this one's battery. */
function checkSleepCurrent(scenario: Scenario, board: string): void {
  const boardAmperes = amperesAsleep(loadScenario([{ key: "hardware", value: board, origin: "--board" }], board));
  if (scenario.radio.mac !== "lora" || amperesAsleep(scenario) >= boardAmperes / 2) return;
  const microamps = (amperes: number): number => Math.round(amperes * 1e6);
  throw new InputError(
    `The scenario's board sleeps on ${microamps(amperesAsleep(scenario))} uA, but ${board} needs ${microamps(boardAmperes)}. ` +
      `Set hardware to ${board}, and simulate that first`,
  );
}

function amperesAsleep(scenario: Scenario): number {
  return wattsOf(scenario, "sleep") / nominalVolts(scenario);
}

/** Undefined for the one lithium-ion cell that the boards are made for, and for a battery that has no voltage. */
function batteryRange({ battery: { chemistry, cells } }: Scenario): FirmwareRequest["battery"] {
  if (chemistry === "ideal" || (chemistry === "li-ion" && cells === 1)) return undefined;
  const [emptyMillivolts, fullMillivolts] = [0, 1].map(
    (charge) => cells * cellMillivolts(CHEMISTRIES[chemistry], charge),
  );
  return { emptyMillivolts, fullMillivolts };
}

function usualSettings(loraBoard: string | undefined): Setting[] {
  if (loraBoard === undefined) return scenarioSettings("modem");
  return [
    ...scenarioSettings("forest"),
    { key: "hardware", value: loraBoard, origin: "--board" },
    { key: "data.window", value: USUAL_WINDOWS[loraBoard], origin: "--board" },
  ];
}

/** A board runs the scenario's first policy. With no scenario, it has `modem`, or on a LoRa board `forest`. */
export function firmwareScenario(
  source: string | ScenarioInput | undefined,
  { id: chosen, loraBoard, policy, networkName, positions, set }: FirmwareOptions = {},
): FirmwareScenario {
  const settings = [
    ...(source === undefined ? usualSettings(loraBoard) : scenarioSettings(source)),
    ...overridesIn({ positions, set }),
    { key: "policies", value: policy, origin: "--policy" },
    { key: "protocol.networkName", value: networkName, origin: "--network-name" },
  ];
  const scenario = loadScenario(settings, typeof source === "string" ? source : "scenario");
  if (policy !== undefined && scenario.policies.length > 1) throw new InputError("--policy: a board runs one policy");
  if (loraBoard !== undefined) checkSleepCurrent(scenario, loraBoard);
  const site = new Site(scenario);
  const { zoneOf } = failureZones(scenario, site);
  const name = chosen ?? site.ids[0];
  const { id, baseStationId } = idsFor(name, scenario, site);
  const isLora = scenario.radio.mac === "lora";
  return {
    id,
    policy: scenario.policies[0],
    flashBytes: scenario.storage.flash,
    zone: scenario.inputs.positions ? (zoneOf[site.ids.indexOf(name)] ?? 0) : 0,
    fleet() {
      const roster = rosterOf(scenario);
      return site.ids.map((each, row) => ({
        name: each,
        id: roster?.get(each) ?? row,
        zone: zoneOf[row],
        position: site.hasPositions ? site.positions[row] : undefined,
      }));
    },
    config: { ...nodeConfig(scenario, scenario.policies[0]), baseStationId },
    lora: isLora ? loraConfig(scenario) : undefined,
    sleeps: scenario.radio.wakeInterval !== undefined,
    battery: isLora ? batteryRange(scenario) : undefined,
    recordIntervalMs: Math.round(scenario.data.interval / US_PER_MS),
    windowTimeUs: (records) => windowTimeUs(scenario, records),
    networkName: scenario.protocol.networkName,
    fields: scenario.data.fields,
    warnings: scenario.warnings,
  };
}
