import { InputError } from "../../common/errors.js";
import type { Setting } from "../../common/settings/parse.js";
import { ENGINE_NAMES, type EngineName } from "../../host/engines/engine.js";
import type { Timeline } from "../metrics/timeline.js";
import { loadScenario, scenarioSettings } from "../scenario/load.js";
import type { Scenario, ScenarioInput } from "../scenario/schema.js";
import type { RunBasics } from "./basics.js";
import { connectivityWarnings } from "./connectivity.js";
import { checkPlaces } from "./environment.js";
import { checkStoreFits } from "./flash-room.js";
import type { Output } from "./module-output.js";
import { loadNodeModule } from "./modules.js";
import { runJobs } from "./pool.js";
import { Programs } from "./programs.js";
import { replayCommand } from "./replay.js";
import type { Measurements, Recording } from "./run.js";
import { Site } from "./site.js";

export const RESULT_VERSION = 1;

export interface SimulateOptions {
  /** Replaces the scenario's seed. */
  seed?: number;
  /** Replaces the scenario's policies. One that ends in `.ts` is the path of a selection rule. */
  policies?: string | string[];
  /** Stops at this time, such as "100h", for a recovery drill. */
  drill?: string;
  /** The path of a file of positions, in place of a generated layout. */
  positions?: string;
  /** The path of a file of measured links, in place of a radio model. */
  links?: string;
  /** Replaces any keys of the scenario: `{ "radio.loss": 0.1 }`. */
  set?: Record<string, unknown>;
  engine?: EngineName;
  /** The path of a failure model in AssemblyScript, for the nodes to run in place of the built-in ones. */
  model?: string;
  /** Called with the share of the work that is done, from 0 to 1. */
  onProgress?: (fraction: number) => void;
  /** Called with each of the result's warnings, before the runs begin. */
  onWarning?: (warning: string) => void;
}

export interface ModuleOptions extends SimulateOptions {
  /** The path of a protocol to run in place of Pirrus: a `.wasm`, or AssemblyScript. */
  module: string;
}

interface Replayable {
  /** A command that gives this run again. */
  replay: string;
}

export interface Run extends Measurements, Replayable {}

export type ModuleRun = RunBasics & Output & Replayable;

export interface SimulationResult<Each = Run> {
  version: number;
  /** What was skipped or assumed in the files, and what is odd about the network. */
  warnings: string[];
  runs: Each[];
}

/** A result, with what a report needs besides. */
export interface Simulation<Result = Measurements> {
  name: string;
  scenario: Scenario;
  result: SimulationResult<Result & Replayable>;
  /** One for each run, if they were asked for. */
  timelines: Timeline[];
}

export function overridesIn({ seed, policies, drill, positions, links, set = {} }: SimulateOptions): Setting[] {
  return [
    ...Object.entries(set).map(([key, value]) => ({ key, value, origin: "--set" })),
    { key: "topology.positions", value: positions, origin: "--positions" },
    { key: "radio.links", value: links, origin: "--links" },
    { key: "drill", value: drill, origin: "--drill" },
    { key: "seed", value: seed, origin: "--seed" },
    { key: "policies", value: policies, origin: "--policy" },
  ];
}

export interface PreparedScenario {
  name: string;
  scenario: Scenario;
  site: Site;
  warnings: string[];
  /** What a command must set, besides naming `name`, to get this scenario again. */
  replaySettings: Setting[];
}

/** Loads and checks a scenario, and passes on its warnings. */
export function prepareScenario(
  source: string | ScenarioInput,
  options: SimulateOptions,
  varied: readonly Setting[] = [],
): PreparedScenario {
  const name = typeof source === "string" ? source : "paper";
  const overrides = [...overridesIn(options), ...varied];
  const settings = [...scenarioSettings(source), ...overrides];
  const scenario = loadScenario(settings, name);
  const site = new Site(scenario);
  checkPlaces(scenario, site);
  const warnings = [...scenario.warnings, ...connectivityWarnings(scenario, site)];
  for (const warning of warnings) options.onWarning?.(warning);
  return { name, scenario, site, warnings, replaySettings: source === name ? overrides : settings };
}

/**
 * Runs each policy of a scenario: the name of a built-in one, the path of a YAML or JSON file, or
 * an object of the same keys. Rejects with an `InputError` if the scenario is at fault.
 */
export function simulate(source: string | ScenarioInput, options: ModuleOptions): Promise<SimulationResult<ModuleRun>>;
export function simulate(source?: string | ScenarioInput, options?: SimulateOptions): Promise<SimulationResult>;
export async function simulate(
  source: string | ScenarioInput = "paper",
  options: SimulateOptions = {},
): Promise<SimulationResult<RunBasics>> {
  return (await simulateAndRecord(source, options, {})).result;
}

/** The caller knows whether the runs are of Pirrus, and so what they measure. */
export async function simulateAndRecord<Result extends RunBasics = Measurements>(
  source: string | ScenarioInput,
  options: Partial<ModuleOptions>,
  recording: Recording,
): Promise<Simulation<Result>> {
  const { engine = "arena", model, module, onProgress = () => {} } = options;
  if (!ENGINE_NAMES.includes(engine)) {
    throw new InputError(`--engine: expected one of ${ENGINE_NAMES.join(", ")}, but got "${engine}"`);
  }
  const { name, scenario, warnings, replaySettings } = prepareScenario(source, options);

  const programs = await new Programs(options).of(scenario);
  // An engine that is built on first use is built here, and not by every thread.
  checkStoreFits(await loadNodeModule(programs[0].moduleBytes, engine, programs[0].ownModule), scenario);
  const jobs = programs.map((program) => ({ ...program, engine, scenario, ...recording }));
  const timelines: Timeline[] = [];
  const runs = (await runJobs<Result>(jobs, onProgress)).map((run, index) => {
    if (run.timeline) timelines.push(run.timeline);
    delete run.timeline;
    const flags = { policy: programs[index].policyFlag, seed: run.seed, engine: options.engine, model, module };
    return { ...run, replay: replayCommand(name, replaySettings, flags) };
  });
  return { name, scenario, result: { version: RESULT_VERSION, warnings, runs }, timelines };
}
