import { Command, InvalidArgumentError, Option } from "commander";
import { ENGINE_NAMES } from "../host/engines/engine.js";
import type { PlanOptions } from "../sim/plan/plan.js";
import { collectAssignment, examples, parseWholeNumber } from "./options.js";
import { CountProgress } from "./progress.js";

interface Flags extends Pick<PlanOptions, "seed" | "seeds" | "positions" | "links" | "engine" | "model" | "set"> {
  policy?: string;
  out?: string;
  json?: boolean;
}

const MOST_SEEDS = 200;

function parseSeeds(text: string): number {
  const count = parseWholeNumber(text);
  if (count < 2 || count > MOST_SEEDS) throw new InvalidArgumentError(`Expected 2 to ${MOST_SEEDS}.`);
  return count;
}

async function run(scenario: string, { policy, out, json, ...options }: Flags): Promise<void> {
  const { plan } = await import("../sim/plan/plan.js");
  const { formatPlan } = await import("../sim/plan/report/summary.js");
  const { claimPlanFolder, writePlan } = await import("../sim/plan/report/write-plan.js");

  if (out) claimPlanFolder(out);
  const progress = new CountProgress("Seasons simulated:");
  const onRun = (done: number, asked: number): void => progress.update(done, asked);
  const onWarning = (warning: string): void => console.error(`Warning: ${warning}`);
  const made = await plan(scenario, { ...options, policies: policy, onRun, onWarning }).finally(() => progress.clear());
  console.log(json ? JSON.stringify(made.result) : formatPlan(made.result));
  for (const path of out ? writePlan(out, made) : []) console.error(`Wrote ${path}`);
}

export const plan = new Command("plan")
  .description("say whether a deployment will work, and what to change")
  .argument("[scenario]", "a built-in scenario, or a YAML or JSON file", "forest")
  .option("--positions <file>", "nodes and their positions")
  .option("--links <file>", "measured links, in place of the radio model")
  .option("--set <key=value>", "replace a scenario key; may be repeated", collectAssignment)
  .option("--policy <name>", "the policy to plan for, in place of the scenario's first")
  .option("--model <file>", "compile this AssemblyScript failure model into the module")
  .option("--seed <n>", "the same seed gives the same plan", parseWholeNumber)
  .option("--seeds <n>", "the seasons that the forecast rests on (default: 12, or fewer if they are large)", parseSeeds)
  .addOption(new Option("--engine <name>", "what runs the modules").choices(ENGINE_NAMES))
  .option("--out <dir>", "write a page with a map, and scenario.yaml with the advice applied")
  .option("--json", "print one JSON document, and nothing else")
  .addHelpText("after", examples("pirrus plan forest --positions sites.csv --set battery.capacity=2000mAh --out plan"))
  .action(run);
