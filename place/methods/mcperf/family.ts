// MC-PERF (Karlsson and Karamanolis, 2004): lower bounds for classes of heuristics, and heuristics to hold against them.

import { InputError } from "../../../common/errors.js";
import { counted, quote } from "../../../common/input/remarks.js";
import { US_PER_HOUR } from "../../../common/time.js";
import type { Problem } from "../../problem.js";
import { formatCost } from "../../score/format.js";
import { CLASSES, GENERAL, HEURISTIC_CLASSES, type HeuristicClass, OPEN_SITES } from "../../study/heuristic-classes.js";
import type { Study } from "../../study/schema.js";
import type { CsvFile, Findings, Outcome } from "../family.js";
import { type Bound, boundOf } from "./bound.js";
import { Demand } from "./demand.js";
import { runHeuristic, type Sized } from "./heuristics.js";
import { type Sweep, type SweepPoint, sweepChart, sweepTable, withShare } from "./sweep.js";
import { boundsTable, choiceOfClass, heuristicPlan, sizesText } from "./words.js";

/** The paper's, for a study that gives none. */
const OPENING_COST = 10_000;

function customClass({ mcperf: { storage, replicas, routing, knowledge, history, reactive } }: Study): HeuristicClass {
  return {
    storage,
    replicas,
    routing,
    knowledge,
    reactive,
    history: history === "all" ? Number.POSITIVE_INFINITY : history,
  };
}

/** Section 6.2 leaves out prefetching. With no training, a reactive class would have nothing to go by at the start. */
function reactiveIfTrained(kind: HeuristicClass, { scored }: Problem): HeuristicClass {
  return scored.startUs > 0 ? { ...kind, history: Number.POSITIVE_INFINITY, reactive: true } : kind;
}

/** On opened sites, the classes that remember everything are reactive. The others say by name what they are. */
function classOf(method: string, problem: Problem, areOpened: boolean): HeuristicClass {
  const kind = CLASSES[method];
  if (!kind) return customClass(problem.study);
  return areOpened && kind.history === Number.POSITIVE_INFINITY ? reactiveIfTrained(kind, problem) : kind;
}

function withOpeningCost(problem: Problem, opening: number): Problem {
  return { ...problem, study: { ...problem.study, costs: { ...problem.study.costs, opening } } };
}

/** Section 6.2: the general program with a cost for each site says which to open. The rest is run on those, without it. */
async function openSites(
  problem: Problem,
): Promise<{ bound: Bound; opened: Problem; names: string[]; sentence: string }> {
  const { network, study, slots } = problem;
  const opening = study.costs.opening || OPENING_COST;
  const bound = await boundOf(new Demand(withOpeningCost(problem, opening)), reactiveIfTrained(GENERAL, problem));
  const stores = network.stores.filter((site) => bound.peakLoads[site] > 0);
  const names = stores.map((site) => network.sites[site].name);
  const opened = {
    ...problem,
    network: { ...network, stores },
    slots: slots.map((room, site) => (stores.includes(site) ? room : 0)),
  };
  const sentence = `At ${formatCost(study, opening)} each, open ${stores.length} of the ${counted(network.stores.length, "site")}: ${names.join(", ")}. MC-PERF's other methods run on these, without that cost.`;
  return { bound, opened: withOpeningCost(opened, 0), names, sentence };
}

function scheduleFile(demand: Demand, runs: Map<string, Sized>): CsvFile {
  const { network, workload } = demand.problem;
  const hour = (interval: number): number => demand.startUs(interval) / US_PER_HOUR;
  return {
    name: "schedule.csv",
    headings: ["method", "item", "site", "from (h)", "until (h)"],
    *rows() {
      for (const [method, { schedule = [] }] of runs) {
        for (let cell = 0, first = 0; cell < schedule.length; cell++) {
          const [track, interval] = [Math.floor(cell / demand.intervals), cell % demand.intervals];
          if (interval === 0 || !schedule[cell - 1]) first = interval;
          if (!schedule[cell] || (interval + 1 < demand.intervals && schedule[cell + 1])) continue;
          const site = network.sites[demand.servers[Math.floor(track / demand.items)]];
          yield [method, workload.items[track % demand.items], site.name, hour(first), hour(interval + 1)];
        }
      }
    },
  };
}

function boundOutcome(method: string, bound: Bound, more?: Outcome["details"]): Outcome {
  const { lowerBound, gap, feasible } = bound;
  return { ...bound, method, isYardstick: true, details: { lowerBound, gap, feasible, ...more } };
}

function checkRunnable({ study, network, workload, origin, slots }: Problem, methods: string[]): void {
  if (slots[origin] < workload.items.length) {
    throw new InputError(
      `${methods[0]} keeps all ${counted(workload.items.length, "item")} at the origin, and ${quote(network.sites[origin].name)} has room for ${slots[origin]}. Raise its capacity, or name another origin`,
    );
  }
  if (study.mcperf.storage !== "free" && study.mcperf.replicas !== "free") {
    throw new InputError("mcperf.storage and mcperf.replicas: a class may fix one of them, but not both");
  }
}

interface Runs {
  bounds: Map<string, Bound>;
  heuristics: Map<string, Sized>;
}

async function runEach(demand: Demand, methods: readonly string[], areOpened: boolean): Promise<Runs> {
  const runs: Runs = { bounds: new Map(), heuristics: new Map() };
  for (const method of methods) {
    if (method in HEURISTIC_CLASSES) runs.heuristics.set(method, runHeuristic(method, demand));
    else runs.bounds.set(method, await boundOf(demand, classOf(method, demand.problem, areOpened)));
  }
  return runs;
}

/** `known` are the runs at the study's own share. */
async function sweepOf(problem: Problem, methods: readonly string[], areOpened: boolean, known: Runs): Promise<Sweep> {
  const sweep: Sweep = new Map();
  for (const share of problem.study.mcperf.shares) {
    const { bounds, heuristics } =
      share === problem.study.goal.share
        ? known
        : await runEach(new Demand(withShare(problem, share)), methods, areOpened);
    const add = (method: string, { score }: Sized, more?: Partial<SweepPoint>): unknown =>
      sweep.set(method, [...(sweep.get(method) ?? []), { share, cost: score.meetsGoal ? score.cost : null, ...more }]);
    for (const [method, bound] of bounds)
      add(method, bound, { lowerBound: bound.lowerBound, feasible: bound.feasible });
    for (const [method, run] of heuristics) add(method, run);
  }
  return sweep;
}

export async function runMcPerf(given: Problem, named: string[]): Promise<Findings> {
  checkRunnable(given, named);
  const choice = named.includes(OPEN_SITES) ? await openSites(given) : undefined;
  const methods = named.filter((method) => method !== OPEN_SITES);
  const demand = new Demand(choice?.opened ?? given);
  const { bounds, heuristics } = await runEach(demand, methods, choice !== undefined);
  const sweep = await sweepOf(demand.problem, methods, choice !== undefined, { bounds, heuristics });
  const outcomes = [
    ...(choice ? [boundOutcome(OPEN_SITES, choice.bound, { openSites: choice.names })] : []),
    ...[...bounds].map(([method, bound]) => boundOutcome(method, bound, { sweep: sweep.get(method) })),
    ...[...heuristics].map(([method, run]) => ({
      ...run,
      method,
      plan: heuristicPlan(demand, method, run),
      details: { size: run.size, bound: HEURISTIC_CLASSES[method] ?? null, sweep: sweep.get(method) },
    })),
  ];
  const file = scheduleFile(demand, new Map([...bounds, ...heuristics]));
  if (choice) bounds.set(OPEN_SITES, choice.bound);
  for (const [method, { lowerBound, feasible }] of bounds) {
    if (lowerBound === null && feasible !== false)
      given.warnings.push(`${method} was not solved within mcperf.timeLimit`);
  }
  return {
    outcomes,
    sentences: [...(choice ? [choice.sentence] : []), ...choiceOfClass(bounds), ...sizesText(heuristics)],
    tables: [
      ...(bounds.size > 0 ? [boundsTable(given.study, bounds, heuristics)] : []),
      ...(sweep.size > 0 ? [sweepTable(given, sweep)] : []),
    ],
    charts: sweep.size > 0 && given.study.mcperf.shares.length > 1 ? [sweepChart(given, sweep)] : [],
    files: [file],
  };
}
