// What the user has told the planner.

import { Policy } from "#layout";
import { InputError } from "../../common/errors.js";
import type { Setting } from "../../common/settings/parse.js";
import { US_PER_SECOND } from "../../common/time.js";
import type { PositionsInput } from "../input/types.js";
import { overridesIn, prepareScenario, type SimulateOptions } from "../run/simulate.js";
import { BUILT_IN_SCENARIOS } from "../scenario/built-in.js";
import { scenarioSettings } from "../scenario/load.js";
import { latestIn } from "../scenario/overridden.js";
import type { Scenario, ScenarioInput } from "../scenario/schema.js";
import { deathChance } from "./risk.js";

export interface Brief {
  name: string;
  /** As written, and then what makes them one season in the field. */
  settings: Setting[];
  /** With positions even if they were generated, so that every seed has the same. */
  inputs: Scenario["inputs"];
  visitUs: number;
  /** That a node dies between two visits. */
  deathChance: number;
  warnings: string[];
  /** A built-in scenario's settings are only a start, and the user's own are kept. */
  isUsers(key: string): boolean;
}

export const PLAN_ORIGIN = "pirrus plan";

/** In the largest unit that divides it. */
export function timeSetting(timeUs: number): string {
  const units = Object.entries({ d: 86_400, h: 3600, min: 60, s: 1 });
  const [unit, seconds] = units.find(([, each]) => timeUs % (each * US_PER_SECOND) === 0) ?? ["s", 1];
  return `${timeUs / US_PER_SECOND / seconds}${unit}`;
}

export function readBrief(source: string | ScenarioInput, options: SimulateOptions): Brief {
  const { name, scenario, site } = prepareScenario(source, { ...options, onWarning: undefined });
  const written = [...scenarioSettings(source), ...overridesIn(options)];
  const isUsers = (key: string): boolean => {
    const setting = latestIn(written, key);
    return setting !== undefined && !BUILT_IN_SCENARIOS.has(setting.origin);
  };
  const { visit } = scenario.failure;
  if (visit === undefined)
    throw new InputError(`${name}: a plan needs the time between visits. Set failure.visit, such as 182d`);
  const policy = scenario.policies.find(({ policy }) => ![Policy.Off, Policy.None].includes(policy));
  if (!policy) throw new InputError(`${name}: a plan needs a policy that makes replicas, such as lean`);

  const duration = isUsers("duration") ? Math.max(scenario.duration, visit) : visit;
  const { model, range, interference, loss } = scenario.radio;
  const season = {
    duration: timeSetting(duration),
    policies: [policy.name, "off"],
    ...(scenario.data.lag === undefined && !isUsers("data.startFull") && { "data.startFull": false }),
    // A file of positions may have given these, and the plan writes another.
    ...(model === "disk" &&
      !scenario.inputs.links && {
        "radio.range": `${range}m`,
        "radio.interference": `${interference ?? 0}m`,
        "radio.loss": loss,
      }),
  };
  const isGenerated = site.hasPositions && !scenario.inputs.positions;
  const generated: PositionsInput = {
    nodes: site.positions.map(({ x, y }, node) => ({ id: site.ids[node], x, y, z: 0 })),
    frame: { kind: "metres" },
  };
  const inputs = isGenerated ? { ...scenario.inputs, positions: generated } : scenario.inputs;
  const warnings = [
    ...scenario.warnings,
    ...(isGenerated
      ? [`The plan is for the made-up layout of seed ${scenario.seed}. Give --positions for your own`]
      : []),
  ];
  for (const warning of warnings) options.onWarning?.(warning);
  return {
    name,
    settings: [
      ...written.filter(({ key }) => key.toLowerCase() !== "drill"),
      ...Object.entries(season).map(([key, value]) => ({ key, value, origin: PLAN_ORIGIN })),
    ],
    inputs,
    visitUs: visit,
    deathChance: deathChance({ ...scenario, inputs, duration }),
    warnings,
    isUsers,
  };
}
