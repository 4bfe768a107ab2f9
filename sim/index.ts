// The package's public API.

export { InputError } from "../common/errors.js";
export {
  type Gap,
  type RecoveredRecord,
  type RecoveredWindow,
  type Recovery,
  recoverRecords,
} from "../host/flash/recover.js";
export type { HourlySample } from "./metrics/availability.js";
export type { DrillResult } from "./metrics/drill.js";
export {
  type ModuleOptions,
  type ModuleRun,
  type Run,
  type SimulateOptions,
  type SimulationResult,
  simulate,
} from "./run/simulate.js";
export type { ScenarioInput } from "./scenario/schema.js";
