// From what a user knows of a deployment to what they should expect of it, and change.

import { US_PER_HOUR } from "../../common/time.js";
import { nodeModule } from "../../host/model/node-module.js";
import { type OwnCoordinates, ownCoordinates } from "../input/own-coordinates.js";
import { loadModules } from "../run/modules.js";
import type { RecordedRun } from "../run/run.js";
import type { SimulateOptions } from "../run/simulate.js";
import type { Scenario, ScenarioInput } from "../scenario/schema.js";
import { readBrief, timeSetting } from "./brief.js";
import type { Draft } from "./draft.js";
import { type Finding, findingsOf } from "./findings.js";
import { GUESSES } from "./guesses.js";
import { FlashPlanner } from "./remedies.js";
import { review } from "./review.js";
import { search } from "./search.js";
import { firstFlatDays, meanOf, readingsBack, Seasons, type Spread, shareAtTarget, spreadOf } from "./seasons.js";
import { type RunListener, Trials } from "./trials.js";
import { type CableVisit, type RadioVisit, visitByCable, visitByRadio } from "./visit.js";

export const PLAN_VERSION = 1;

/** A network of `forest`'s size and season gets the most seeds, and a larger one fewer. */
const [FEWEST_SEEDS, MOST_SEEDS, USUAL_NODE_HOURS] = [4, 12, 36 * 182 * 24];
const GUESS_SEEDS_SHARE = 1 / 4;

export interface PlanOptions extends Omit<SimulateOptions, "drill" | "onProgress"> {
  /** How many seasons the forecast rests on. */
  seeds?: number;
  onRun?: RunListener;
}

export interface Forecast {
  seeds: number[];
  /** Of those taken. */
  readingsBack: Spread;
  readingsBackWithPlainLoggers: Spread;
  shareAtTarget: Spread;
  /** Null if mains or the sun keeps every battery up. */
  firstFlatDays: Spread | null;
}

/** Means over a few of the forecast's seeds. */
export interface Guess {
  kind: string;
  words: string;
  seasons: number;
  readingsBack: number;
  shareAtTarget: number;
  firstFlatDays: number | null;
  meetsTarget: boolean;
}

export interface PlanResult {
  version: number;
  /** True if the deployment works as it was described, with the settings that the plan chose. */
  isReady: boolean;
  /** True if it works with the advice applied. */
  meetsTarget: boolean;
  findings: Finding[];
  target: number;
  seasonDays: number;
  forecast: Forecast;
  settings: { key: string; value: string | number; isUsers: boolean }[];
  addedNodes: ({ id: string } & OwnCoordinates)[];
  /** False if the search could not rule out a smaller number of added nodes. */
  isFewest: boolean;
  guesses: Guess[];
  visit: { cable: CableVisit | null; radio: RadioVisit };
  warnings: string[];
}

export interface Plan {
  result: PlanResult;
  draft: Draft;
}

function seedsFor({ ids, scenario }: Draft): number {
  const share = USUAL_NODE_HOURS / ((ids.length * scenario.duration) / US_PER_HOUR);
  return Math.min(Math.max(Math.round(share * MOST_SEEDS), FEWEST_SEEDS), MOST_SEEDS);
}

function finiteLives(runs: readonly RecordedRun[]): number[] | undefined {
  const lives = runs.map(firstFlatDays).filter(Number.isFinite);
  return lives.length > 0 ? lives : undefined;
}

function forecastOf(runs: readonly RecordedRun[], plainRuns: readonly RecordedRun[]): Forecast {
  const lives = finiteLives(runs);
  return {
    seeds: runs.map(({ seed }) => seed),
    readingsBack: spreadOf(runs.map(readingsBack), 1),
    readingsBackWithPlainLoggers: spreadOf(plainRuns.map(readingsBack), 1),
    shareAtTarget: spreadOf(runs.map(shareAtTarget), 1),
    firstFlatDays: lives ? spreadOf(lives) : null,
  };
}

function tryGuesses(draft: Draft, trials: Trials, seeds: readonly number[]): Promise<Guess[]> {
  const tryGuess = async (kind: string, words: string, scenario: Scenario): Promise<Guess> => {
    const { runs, readingsBack, shareAtTarget, meetsTarget } = new Seasons(draft, await trials.run(scenario, seeds));
    const lives = finiteLives(runs);
    const firstFlatDays = lives ? meanOf(lives) : null;
    return { kind, words, seasons: runs.length, readingsBack, shareAtTarget, firstFlatDays, meetsTarget };
  };
  return Promise.all(
    GUESSES.flatMap(({ kind, words, apply }) => {
      const scenario = apply(draft.scenario);
      return scenario ? tryGuess(kind, words, scenario) : [];
    }),
  );
}

function settingsOf({ scenario: { radio, protocol, data, storage }, brief }: Draft): PlanResult["settings"] {
  const time = (timeUs: number | undefined): string | undefined =>
    timeUs === undefined ? undefined : timeSetting(timeUs);
  const values = {
    "radio.spreadingFactor": radio.mac === "lora" ? radio.spreadingFactor : undefined,
    "radio.wakeInterval": time(radio.wakeInterval),
    "protocol.heartbeat": time(protocol.heartbeat),
    "data.lag": time(data.lag),
    "storage.replicas": storage.replicas,
  };
  return Object.entries(values).flatMap(([key, value]) =>
    value === undefined ? [] : { key, value, isUsers: brief.isUsers(key) },
  );
}

function addedNodesOf({ added, scenario: { inputs } }: Draft): PlanResult["addedNodes"] {
  const frame = inputs.positions?.frame;
  return frame ? added.map((node) => ({ id: node.id, ...ownCoordinates(node, frame) })) : [];
}

/** Rejects with an `InputError` if the scenario is at fault. */
export async function plan(source: string | ScenarioInput, options: PlanOptions = {}): Promise<Plan> {
  const { engine = "arena", onRun = () => {} } = options;
  const brief = readBrief(source, options);
  const moduleBytes = await nodeModule(options.model);
  const modules = await loadModules(moduleBytes, engine);
  const flash = new FlashPlanner(modules.node);
  const cases = review(brief, flash);

  const [{ draft: first }] = cases;
  const trials = await Trials.start({ moduleBytes, engine }, first.scenario.seed, onRun);
  try {
    const outcome = await search(cases, trials, flash, options.seeds ?? seedsFor(first));
    const { draft, seasons } = outcome;
    const { scenario } = draft;
    const seeds = seasons.runs.map(({ seed }) => seed);
    const [plainRuns, guesses, cable, radio] = await Promise.all([
      trials.run(scenario, seeds, scenario.policies[1]),
      tryGuesses(draft, trials, seeds.slice(0, Math.ceil(GUESS_SEEDS_SHARE * seeds.length))),
      visitByCable(seasons),
      visitByRadio(modules, { ...scenario, seed: seeds[0] }, brief.visitUs),
    ]);
    const findings = findingsOf(outcome);
    const result = {
      version: PLAN_VERSION,
      isReady: findings.length === 0,
      meetsTarget: seasons.meetsTarget,
      findings,
      target: scenario.target,
      seasonDays: seasons.days,
      forecast: forecastOf(seasons.runs, plainRuns),
      settings: settingsOf(draft),
      addedNodes: addedNodesOf(draft),
      isFewest: outcome.isFewest,
      guesses,
      visit: { cable, radio },
      warnings: brief.warnings,
    };
    return { result, draft };
  } finally {
    await trials.close();
  }
}
