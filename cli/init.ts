import { Command } from "commander";
import type { TemplateOptions } from "../sim/scenario/template.js";
import { examples } from "./options.js";

async function run(file: string, options: TemplateOptions): Promise<void> {
  const { writeTemplate } = await import("../sim/scenario/template.js");
  writeTemplate(file, options);
  console.log(`Wrote ${file}. Edit it, and then run: pirrus ${options.from === "forest" ? "plan" : "sim"} ${file}`);
}

export const init = new Command("init")
  .description("write a short scenario file to edit")
  .argument("[file]", "where to write it", "scenario.yaml")
  .option("--from <name>", "start from a built-in scenario, such as forest")
  .option("--positions <file>", "nodes and their positions, in place of a made-up layout")
  .option("--force", "replace the file if it exists")
  .addHelpText("after", examples("pirrus init orchard.yaml --from forest --positions sites.csv"))
  .action(run);
