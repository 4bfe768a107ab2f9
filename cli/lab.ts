import { spawn } from "node:child_process";
import { once } from "node:events";
import { Command, InvalidArgumentError, Option } from "commander";
import { collectAssignment, examples, moduleOption, parseWholeNumber } from "./options.js";
import { stopSignal } from "./stop.js";

const MAX_PORT = 65_535;
const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: "open", win32: "explorer" };

interface Flags {
  seed?: number;
  policy?: string;
  module?: string;
  positions?: string;
  links?: string;
  set?: Record<string, string>;
  port?: number;
  open: boolean;
  out?: string;
}

function parsePort(text: string): number {
  if (parseWholeNumber(text) > MAX_PORT) throw new InvalidArgumentError(`Expected a port from 0 to ${MAX_PORT}.`);
  return Number(text);
}

function openInBrowser(url: string): void {
  spawn(OPENERS[process.platform] ?? "xdg-open", [url], { stdio: "ignore", detached: true })
    .on("error", () => console.error("No browser could be started. Open that address in one."))
    .unref();
}

async function run(scenario: string, { policy, port = 0, open, out, ...options }: Flags): Promise<void> {
  const { prepareExperiment } = await import("../sim/lab/prepare.js");
  const { siteFiles, writeSite } = await import("../sim/lab/site.js");
  const { serve } = await import("../sim/lab/server.js");

  const onWarning = (warning: string): void => console.error(`Warning: ${warning}`);
  const files = await siteFiles(await prepareExperiment(scenario, { ...options, policies: policy, onWarning }));
  if (out !== undefined) {
    writeSite(out, files);
    return console.log(`Wrote the lab to ${out}. Put that folder on any web server.`);
  }
  const stopped = once(stopSignal(), "abort");
  const server = await serve(files, port);
  console.log(`The lab is at ${server.url} until you press Ctrl-C.`);
  if (open && process.stdout.isTTY) openInBrowser(server.url);
  await stopped;
  server.close();
}

export const lab = new Command("lab")
  .description("run the simulator live in a browser")
  .argument("[scenario]", "a built-in scenario, or a YAML or JSON file", "forest")
  .option("--seed <n>", "the same seed gives the same run", parseWholeNumber)
  .option("--policy <name>", "the policy to start with; the scenario's first if left out")
  .addOption(moduleOption())
  .option("--positions <file>", "nodes and their positions: a table, JSON, GeoJSON or Cooja")
  .option("--links <file>", "measured links: a K7 trace, TOSSIM gains or a list of delivery ratios")
  .option("--set <key=value>", "replace a scenario key; may be repeated", collectAssignment)
  .option("--port <n>", "serve on this port of 127.0.0.1; any free one if left out", parsePort)
  .option("--no-open", "print the address, and start no browser")
  .addOption(new Option("--out <dir>", "write the lab as static files, and serve nothing").conflicts("port"))
  .addHelpText("after", examples("pirrus lab", "pirrus lab forest --positions motes.csv --out site"))
  .action(run);
