import type { ScenarioInput } from "./schema.js";

export const BUILT_IN_SCENARIOS: ReadonlyMap<string, ScenarioInput> = new Map([
  // Section V-B of the paper, which the defaults spell out.
  ["paper", {}],
]);
