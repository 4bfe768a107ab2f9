import { Command, Option } from "commander";
import { InputError } from "../common/errors.js";
import { ENGINE_NAMES, type EngineName } from "../host/engines/engine.js";
import type { RunBasics } from "../sim/run/basics.js";
import { collectAssignment, examples, moduleOption, parseWholeNumber } from "./options.js";
import { Progress } from "./progress.js";

interface Flags {
  seed?: number;
  policy?: string;
  drill?: string;
  positions?: string;
  links?: string;
  engine?: EngineName;
  model?: string;
  module?: string;
  set?: Record<string, string>;
  out?: string;
  pcap?: boolean;
  json?: boolean;
}

async function run(scenario: string, { policy, out, pcap, json, ...options }: Flags): Promise<void> {
  const { simulateAndRecord } = await import("../sim/run/simulate.js");
  const { formatSummary } = await import("../sim/report/summary.js");
  const { claimFolder } = await import("../common/output-folder.js");
  const files = out ? { folder: out, ...(await import("../sim/report/write-results.js")) } : undefined;

  if (pcap && !out) throw new InputError("--pcap needs --out, a folder for the captures");
  if (out) claimFolder(out, "sim");
  const progress = new Progress("Simulating");
  const onProgress = (fraction: number): void => progress.update(fraction);
  const onWarning = (warning: string): void => console.error(`Warning: ${warning}`);
  const recording = { wantsTimeline: Boolean(out), captureFolder: pcap ? out : undefined };
  const running = simulateAndRecord<RunBasics>(
    scenario,
    { ...options, policies: policy, onProgress, onWarning },
    recording,
  );
  const simulation = await running.finally(() => progress.clear());
  const { result } = simulation;
  console.log(json ? JSON.stringify(result) : formatSummary(result.runs));
  for (const path of files?.writeResults(files.folder, simulation, Boolean(pcap)) ?? []) console.error(`Wrote ${path}`);
}

export const sim = new Command("sim")
  .description("simulate a network, and compare replication policies")
  .argument("[scenario]", "a built-in scenario, or a YAML or JSON file", "paper")
  .option("--seed <n>", "the same seed gives the same run", parseWholeNumber)
  .option("--policy <a,b>", "any of pirrus, lean, fixed:K, base-station, none, off and your own FILE.ts")
  .option("--positions <file>", "nodes and their positions: a table, JSON, GeoJSON or Cooja")
  .option("--links <file>", "measured links: a K7 trace, TOSSIM gains or a list of delivery ratios")
  .option("--drill <time>", "stop then, destroy nodes at random 1,000 times, and recover from flash")
  .addOption(new Option("--engine <name>", "what runs the modules").choices(ENGINE_NAMES))
  .option("--model <file>", "compile this AssemblyScript failure model into the module")
  .addOption(moduleOption())
  .option("--set <key=value>", "replace a scenario key; may be repeated", collectAssignment)
  .option("--out <dir>", "write an HTML report, CSV tables and the JSON to this folder")
  .option("--pcap", "with --out, also write a capture for each policy, and a Wireshark dissector")
  .option("--json", "print one JSON document, and nothing else")
  .addHelpText(
    "after",
    examples("pirrus sim paper --policy pirrus,fixed:3 --set topology.nodes=64 --set radio.loss=10%"),
  )
  .action(run);
