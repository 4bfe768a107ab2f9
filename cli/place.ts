import { Command } from "commander";
import { collectAssignment, examples, parseWholeNumber } from "./options.js";
import { Progress } from "./progress.js";

interface Flags {
  seed?: number;
  method?: string;
  sites?: string;
  latency?: string;
  log?: string;
  set?: Record<string, string>;
  out?: string;
  json?: boolean;
}

async function run(study: string | undefined, { method, out, json, ...options }: Flags): Promise<void> {
  const { plan } = await import("../place/place.js");
  const { formatPlanning } = await import("../place/report/summary.js");
  const { writePlanning } = await import("../place/report/write.js");
  const { claimFolder } = await import("../common/output-folder.js");

  if (out) claimFolder(out, "place");
  const progress = new Progress("Placing");
  const planning = await plan(study, {
    ...options,
    methods: method,
    onProgress: (fraction) => progress.update(fraction),
    onWarning: (warning) => console.error(`Warning: ${warning}`),
  }).finally(() => progress.clear());
  console.log(json ? JSON.stringify(planning.result) : formatPlanning(planning));
  for (const path of out ? writePlanning(out, planning) : []) console.error(`Wrote ${path}`);
}

export const place = new Command("place")
  .description("plan which sites should store which data, and compare ways to decide it")
  .argument(
    "[study]",
    "offices, mesh, overlay, flash-crowd, or a YAML or JSON file (default: mesh, or none with files of your own)",
  )
  .option("--method <a,b>", "such as volley, commonIP, mc-perf, lru, qiu, smart, idp and static")
  .option("--sites <file>", "a table of names, with any of latitude, longitude, capacity and cost")
  .option("--latency <file>", "round trips between sites: a pair list, a matrix or GraphML")
  .option("--log <file>", "requests, in CSV or JSON Lines, in place of generated ones")
  .option("--seed <n>", "the same seed gives the same result", parseWholeNumber)
  .option("--set <key=value>", "replace a study key; may be repeated", collectAssignment)
  .option("--out <dir>", "write an HTML report, the placement and the JSON to this folder")
  .option("--json", "print one JSON document, and nothing else")
  .addHelpText(
    "after",
    examples(
      "pirrus place mesh --method volley,commonIP",
      "pirrus place --sites sites.csv --log requests.jsonl --out plan",
    ),
  )
  .action(run);
