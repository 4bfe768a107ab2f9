import { Command, InvalidArgumentError, Option } from "commander";
import { InputError } from "../common/errors.js";
import { ENGINE_NAMES } from "../host/engines/engine.js";
import type { PlanOptions } from "../sim/sweep/plan.js";
import { collectAssignment, examples, moduleOption, parseWholeNumber } from "./options.js";
import { Progress } from "./progress.js";
import { stopSignal } from "./stop.js";

const MAX_THREADS = 1024;

interface Flags extends PlanOptions {
  policy?: string;
  out: string;
  threads?: number;
  redis?: string;
  worker?: boolean;
  json?: boolean;
}

function parseThreads(text: string): number {
  const threads = parseWholeNumber(text);
  if (threads < 1 || threads > MAX_THREADS) throw new InvalidArgumentError(`Expected 1 to ${MAX_THREADS}.`);
  return threads;
}

async function serve({ redis, threads }: Flags, command: Command): Promise<void> {
  if (redis === undefined) throw new InputError("--worker needs --redis, the server that sweeps send their jobs to");
  if (command.args.length > 0) throw new InputError("--worker takes no scenario: each job brings its own");
  const { serveSweeps } = await import("../sim/sweep/worker.js");
  await serveSweeps({ redis, threads, signal: stopSignal(), log: console.error });
}

async function run(scenario: string, { policy, out, threads, redis, json, ...options }: Flags): Promise<void> {
  if (redis !== undefined && threads) throw new InputError("--threads: with --redis, give it to each --worker");
  const { planSweep } = await import("../sim/sweep/plan.js");
  const { chooseRunner, runSweep } = await import("../sim/sweep/sweep.js");
  const { formatFailures, formatSweep } = await import("../sim/sweep/summary.js");
  const { writeSweep } = await import("../sim/sweep/report.js");

  const runner = await chooseRunner({ redis, threads });
  const plan = await planSweep(scenario, { ...options, policies: policy });
  const progress = new Progress("Sweeping");
  const finished = await runSweep(plan, {
    folder: out,
    runner,
    signal: stopSignal(),
    onProgress: (fraction) => progress.update(fraction),
    log: (line) => {
      progress.clear();
      console.error(line);
    },
  }).finally(() => progress.clear());
  const { result } = finished;
  console.log(json ? JSON.stringify(result) : formatSweep(result, plan.seeds.length));
  for (const path of writeSweep(out, finished)) console.error(`Wrote ${path}`);
  if (result.failures.length > 0) throw new Error(formatFailures(result));
}

const SWEEP_ONLY = "seeds policy vary set positions links drill engine model module out json".split(" ");

export const sweep = new Command("sweep")
  .description("run many seeds and settings, and report means with confidence intervals")
  .argument("[scenario]", "a built-in scenario, or a YAML or JSON file", "paper")
  .option("--seeds <n>", "a count, or seeds such as 1-5,9", "10")
  .option("--policy <a,b>", "the policies to compare, as for sim")
  .option("--vary <key=a,b>", "try each value of a scenario key; may be repeated", (text, all: string[] = []) => [
    ...all,
    text,
  ])
  .option("--set <key=value>", "replace a scenario key; may be repeated", collectAssignment)
  .option("--positions <file>", "a file of nodes and their positions, as for sim")
  .option("--links <file>", "a file of measured links, as for sim")
  .option("--drill <time>", "end each run then with a recovery drill")
  .addOption(new Option("--engine <name>", "what runs the modules").choices(ENGINE_NAMES))
  .option("--model <file>", "compile this AssemblyScript failure model into the module")
  .addOption(moduleOption())
  .option("--out <dir>", "keep the runs and the report here, and resume from here", "out/sweep")
  .option("--threads <n>", "runs at a time; one for each core if left out", parseThreads)
  .option("--redis <url>", "send the runs to workers through this Redis server")
  .addOption(new Option("--worker", "with --redis, do the runs of any sweep until stopped").conflicts(SWEEP_ONLY))
  .option("--json", "print one JSON document, and nothing else")
  .addHelpText(
    "after",
    examples(
      "pirrus sweep field --seeds 20 --policy lean,fixed:3 --vary radio.loss=0,10%,20%",
      "pirrus sweep --worker --redis redis://queue.example.org",
    ),
  )
  .action((scenario: string, flags: Flags, command: Command) =>
    flags.worker ? serve(flags, command) : run(scenario, flags),
  );
