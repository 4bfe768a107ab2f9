import { Command, Option } from "commander";
import type { InspectOptions } from "./inspect/inspection.js";
import { collectAssignment, examples, parseWholeNumber } from "./options.js";

async function run(file: string, { json, ...options }: InspectOptions & { json?: boolean }): Promise<void> {
  const { formatInspection, inspectFile } = await import("./inspect/inspection.js");
  const inspection = inspectFile(file, options);
  console.log(json ? JSON.stringify(inspection) : formatInspection(inspection));
  for (const warning of inspection.warnings) console.error(`Warning: ${warning}`);
}

export const inspect = new Command("inspect")
  .description("say what a file was understood to hold, and what was skipped")
  .argument("<file>", "positions, links, latencies or a series over time")
  .addOption(
    new Option("--kind <kind>", "read it as this, whatever it looks like").choices([
      "positions",
      "links",
      "series",
      "temperature",
      "solar",
      "survival",
      "latency",
    ]),
  )
  .option("--channel <n>", "the channel of a trace", parseWholeNumber)
  .option("--set <key=value>", "say how to read it, with a scenario's keys under read (repeatable)", collectAssignment)
  .option("--json", "print one JSON document, and nothing else")
  .addHelpText(
    "after",
    examples(
      "pirrus inspect motes.csv",
      "pirrus inspect logger.csv --set read.temperature.unit=F",
      "pirrus inspect grenoble.k7.gz --channel 11 --json",
    ),
  )
  .action(run);
