#!/usr/bin/env node
// Each command loads its work only when it runs, so that --help stays quick.

import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { InputError, messageOf } from "../common/errors.js";
import { bound } from "./bound.js";
import { collect } from "./collect.js";
import { firmware } from "./firmware.js";
import { gateway } from "./gateway.js";
import { init } from "./init.js";
import { inspect } from "./inspect.js";
import { lab } from "./lab.js";
import { node } from "./node.js";
import { examples } from "./options.js";
import { place } from "./place.js";
import { plan } from "./plan.js";
import { sim } from "./sim.js";
import { sweep } from "./sweep.js";

const EXIT_FAILED = 1;
const EXIT_BAD_INPUT = 2;

const { version } = createRequire(import.meta.url)("#root/package.json") as { version: string };
const program = new Command("pirrus")
  .description("Keeps a sensor network's data alive when its nodes die.")
  .version(version)
  .addHelpText("after", examples("pirrus sim paper --out out", "pirrus help sweep"))
  .exitOverride();
const commands = [init, plan, sim, lab, sweep, bound, inspect, firmware, node, collect, gateway, place];
for (const command of commands) program.addCommand(command.copyInheritedSettings(program));

// A reader such as `head` that has seen enough is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
  } else {
    console.error(process.env.PIRRUS_DEBUG ? error : messageOf(error));
    process.exitCode = error instanceof InputError ? EXIT_BAD_INPUT : EXIT_FAILED;
  }
}
