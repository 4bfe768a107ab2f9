// What a scenario means for a real board.

import { InputError } from "../../host/errors.js";
import type { FirmwareRequest } from "../../host/firmware/settings.js";
import { US_PER_MS } from "../kernel/time.js";
import { Site } from "../run/site.js";
import { loadScenario, scenarioSettings } from "./load.js";
import { nodeConfig } from "./node-config.js";
import type { ScenarioInput } from "./schema.js";

/** A board runs the scenario's first policy. */
export function firmwareScenario(
  source: string | ScenarioInput,
  { policy, set = {} }: { policy?: string; set?: Record<string, unknown> } = {},
): Pick<FirmwareRequest, "config" | "recordIntervalMs"> {
  const settings = [
    ...scenarioSettings(source),
    ...Object.entries(set).map(([key, value]) => ({ key, value, origin: "--set" })),
    { key: "policies", value: policy, origin: "--policy" },
  ];
  const scenario = loadScenario(settings, typeof source === "string" ? source : "scenario");
  if (policy !== undefined && scenario.policies.length > 1) throw new InputError("--policy: a board runs one policy");
  return {
    config: { ...nodeConfig(scenario, scenario.policies[0]), baseStationId: new Site(scenario).baseStation },
    recordIntervalMs: Math.round(scenario.data.interval / US_PER_MS),
  };
}
