import { Command } from "commander";
import { examples } from "./options.js";

async function run(file: string, { force = false }: { force?: boolean }): Promise<void> {
  const { writeTemplate } = await import("../sim/scenario/template.js");
  writeTemplate(file, force);
  console.log(`Wrote ${file}. Edit it, and give it to "pirrus sim".`);
}

export const init = new Command("init")
  .description("write a commented scenario file")
  .argument("[file]", "where to write it", "scenario.yaml")
  .option("--force", "replace the file if it exists")
  .addHelpText("after", examples("pirrus init orchard.yaml"))
  .action(run);
