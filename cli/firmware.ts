import { join } from "node:path";
import { Command, InvalidArgumentError, Option } from "commander";
import { InputError } from "../common/errors.js";
import { BOARDS, MODEM_NAMES } from "../host/firmware/boards.js";
import type { FirmwareRequest } from "../host/firmware/settings.js";
import { collectAssignment, examples, moduleOption, parseNetworkName, parseWholeNumber } from "./options.js";

interface Flags extends Pick<FirmwareRequest, "baud" | "battery" | "modem"> {
  id: string;
  zone?: number;
  board?: string;
  export?: string;
  fleet?: boolean;
  collector?: boolean;
  wipe?: boolean;
  app?: string;
  scenario?: string;
  positions?: string;
  policy?: string;
  model?: string;
  module?: string;
  set?: Record<string, string>;
  keyFile?: string;
  networkName?: string;
  out?: string;
}

function parseBattery(text: string): FirmwareRequest["battery"] {
  const [, empty, full] = /^(\d\d?(?:\.\d+)?)V?-(\d\d?(?:\.\d+)?)V$/i.exec(text) ?? [];
  const [emptyMillivolts, fullMillivolts] = [empty, full].map((volts) => Math.round(Number(volts) * 1000));
  if (emptyMillivolts < fullMillivolts) return { emptyMillivolts, fullMillivolts };
  throw new InvalidArgumentError("Expected the empty and the full voltage, such as 3.0-4.2V.");
}

async function run(flags: Flags): Promise<void> {
  const { readApplication } = await import("../host/firmware/application.js");
  const { planFleet, SHEET, writeFleet } = await import("../host/firmware/fleet.js");
  const { buildFirmware } = await import("../host/firmware/image.js");
  const { firmwareModule } = await import("../host/firmware/module.js");
  const { checkReplaceableImage, fileNamePart, writeOutput } = await import("../host/firmware/output.js");
  const { asCollectorsRadio, asNode, asWiper, settingsFor } = await import("../host/firmware/settings.js");
  const { describeNode, describeSettings } = await import("../host/firmware/summary.js");
  const { readKeyFile } = await import("../host/module/key-file.js");
  const { isWholePirrus } = await import("../host/module/own/facts.js");
  const { firmwareScenario } = await import("../sim/run/firmware.js");

  const { fleet, collector, wipe, baud, modem } = flags;
  const tool = collector ? "collector" : wipe ? "wipe" : undefined;
  const board = flags.board === undefined ? undefined : await BOARDS[flags.board]();
  if (!board && flags.export === undefined)
    throw new InputError(`Give --board (${Object.keys(BOARDS).join(", ")}) for an image, or --export for a library`);
  if (fleet && flags.out === undefined) throw new InputError("--fleet needs --out, a folder for the images");
  const key = flags.keyFile === undefined ? undefined : readKeyFile(flags.keyFile);
  const loraBoard = board?.radio.kind === "lora" ? flags.board : undefined;
  const scenario = firmwareScenario(flags.scenario, { ...flags, loraBoard, id: fleet ? undefined : flags.id });
  for (const warning of scenario.warnings) console.error(`Warning: ${warning}`);
  const { loaded, bytes: module } = await firmwareModule(flags, scenario.policy.file, board);
  const application = flags.app === undefined ? undefined : readApplication(flags.app, scenario.fields);
  const request = { ...scenario, module: loaded, key, baud, modem, battery: flags.battery ?? scenario.battery };
  const shared = settingsFor(
    { ...request, hasApplication: application !== undefined, isTool: tool !== undefined },
    board,
  );
  const settings = wipe
    ? asWiper(shared, board)
    : collector
      ? asCollectorsRadio(shared)
      : asNode(shared, { id: scenario.id, zone: flags.zone ?? scenario.zone });
  if (settings.config.frameMs > scenario.config.frameMs) {
    console.error(
      `At ${settings.baud} baud a frame takes ${settings.config.frameMs} ms, not the scenario's ${scenario.config.frameMs}: the boards will be slower than the simulation`,
    );
  }

  let subject = collector ? "A collector's radio" : describeNode(settings, flags.id);
  if (!board) {
    const { exportLibrary } = await import("../host/firmware/export.js");
    await exportLibrary(flags.export as string, module, settings, scenario.fields);
    console.log(`Wrote the library to ${flags.export}. Its README.md says what a port must supply`);
  } else if (fleet) {
    const plan = planFleet(flags.out as string, scenario.fleet(), board.extension);
    writeFleet(plan, await buildFirmware(board, module, application), shared);
    console.log(`Wrote ${plan.members.length} images for the ${board.title}, which ${join(plan.folder, SHEET)} lists`);
    subject = "Every node";
  } else {
    const out = flags.out ?? `pirrus-${flags.board}-${tool ?? fileNamePart(flags.id)}.${board.extension}`;
    checkReplaceableImage(out);
    const firmware = await buildFirmware(board, module, application);
    writeOutput(out, firmware.imageFor(settings), settings.config.keyed !== 0);
    console.log(`Wrote ${out} for the ${board.title}: ${firmware.codeBytes} bytes of code`);
  }
  if (board && scenario.fields && !application && !tool)
    console.error("Warning: this firmware records its battery and temperature. For data.fields, give --app");
  if (board?.caution) console.error(board.caution);
  const names = {
    network: scenario.networkName,
    policy: scenario.policy.name,
    module: isWholePirrus(loaded) ? undefined : flags.module,
  };
  console.log(describeSettings(settings, subject, names).join("\n"));
}

export const firmware = new Command("firmware")
  .description("build an image to flash, or export the C host as a library")
  .addOption(new Option("--board <name>", "build an image for this board").choices(Object.keys(BOARDS)))
  .addOption(
    new Option("--export <dir>", "write the C host and the module here").conflicts(["board", "out", "app", "fleet"]),
  )
  .option("--app <file>", "take the readings with this C file, in place of the example")
  .addOption(
    new Option("--fleet", "write an image for every node of the scenario into --out, and a sheet").conflicts([
      "id",
      "zone",
    ]),
  )
  .addOption(
    new Option("--collector", "make the board a radio for collect and gateway").conflicts([
      "id",
      "zone",
      "app",
      "fleet",
    ]),
  )
  .addOption(
    new Option("--wipe", "make an image that erases a LoRa board's records").conflicts([
      "id",
      "zone",
      "app",
      "fleet",
      "collector",
    ]),
  )
  .option("--id <name>", "a site of the scenario, or a number that is unique in the network", "1")
  .option("--zone <n>", "the node's failure zone, in place of its site's; 0 for none", parseWholeNumber)
  .option("--key-file <file>", "authenticate frames with the key in this file: 32 hexadecimal digits")
  .option("--network-name <name>", "ignore the frames of networks with another name or none", parseNetworkName)
  .option("--scenario <name>", "a built-in scenario, or a YAML or JSON file (default: modem, or forest for LoRa)")
  .option("--positions <file>", "nodes and their positions, in place of the scenario's")
  .option("--policy <name>", "the policy to run, or your own FILE.ts, in place of the scenario's first")
  .option("--model <file>", "compile this AssemblyScript failure model into the module")
  .addOption(moduleOption().conflicts(["model", "collector", "wipe"]))
  .option("--set <key=value>", "replace a scenario key; may be repeated", collectAssignment)
  .option("--baud <n>", "the speed of the modem's line (9600), or of the cable (115200)", parseWholeNumber)
  .addOption(new Option("--modem <name>", "refuse settings that this modem cannot carry").choices(MODEM_NAMES))
  .option("--battery <empty-full>", "the battery's range, such as 3.0-4.2V", parseBattery)
  .option("--out <path>", "name the image, or the folder for --fleet")
  .addHelpText(
    "after",
    examples(
      "pirrus firmware --board xiao-nrf52840 --scenario forest.yaml --app sensor.c --fleet --out images",
      "pirrus firmware --board pico --id 7 --key-file network.key --scenario orchard.yaml",
      "pirrus firmware --export components/pirrus",
    ),
  )
  .action(run);
