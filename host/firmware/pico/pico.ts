// The Raspberry Pi Pico, with wasm3 interpreting the modules. Its radio is a serial modem or an SX1262.

import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { ARM_GCC, cached, inScratchFolder, runTool } from "../../../common/toolchain.js";
import { readModule } from "../../module/load.js";
import type { Application } from "../application.js";
import { type Board, LORA_BOARD, MODEM_BAUDS } from "../board.js";
import { flagsFor, linkImage } from "../link.js";
import { loraBoardSources, modemBoardSources, type Sources, sourcesIn } from "../sources.js";
import { packUf2 } from "../uf2.js";
import { interpretedModule, interpreterSources } from "../wasm3/engine.js";
import { withBootChecksum } from "./boot-block.js";

const KIB = 1024;
const FLASH_ADDRESS = 0x1000_0000;
const RP2040_FAMILY = 0xe48b_ff56;
const FLASH_BYTES = 2048 * KIB;
/** Twice the code's budget: to move the store would be to lose it. */
const CODE_BYTES = 256 * KIB;
const SECTOR_BYTES = 4 * KIB;
const MODEM_BUFFER_BYTES = 4 * KIB;
/** The Cortex-M0+ has no tail calls, so wasm3's stack grows with each instruction until a loop turns or a call ends. */
const STACK_BYTES = 36 * KIB;
/** As much as node.wasm may take. */
const MODULE_RAM_BYTES = 170 * KIB;
const COMMON_FLAGS = flagsFor("cortex-m0plus");

/** Kept apart, because it takes most of the time and is the same for every module. */
function compileInterpreter(sources: Sources): Promise<Uint8Array> {
  const units = Object.keys(sources).filter((name) => name.endsWith(".c"));
  return cached("pico-wasm3", [sources, COMMON_FLAGS], () =>
    inScratchFolder(sources, async (folder) => {
      await runTool(ARM_GCC, [...COMMON_FLAGS, "-r", "-nostdlib", ...units, "-o", "wasm3.o"], folder);
      return readFile(join(folder, "wasm3.o"));
    }),
  );
}

function compile(name: string, own: Sources, flags: string[], application?: Application): Promise<Uint8Array> {
  const interpreter = interpreterSources();
  const headers = Object.fromEntries(Object.entries(interpreter).filter(([file]) => file.endsWith(".h")));
  const recipe = {
    name,
    sources: Object.assign({}, headers, own, ...["wasm3", "pico", name].map(sourcesIn)),
    commonFlags: COMMON_FLAGS,
    ownFlags: [
      ...flags,
      `-DCODE_BYTES=${CODE_BYTES}`,
      `-DSECTOR_BYTES=${SECTOR_BYTES}`,
      `-Wl,--defsym=STACK_BYTES=${STACK_BYTES}`,
      "-Tpico.ld",
    ],
    i2c: { data: 4, clock: 5 },
    parts: { inputs: interpreter, compile: async () => [await compileInterpreter(interpreter)] },
  };
  return linkImage(recipe, application);
}

const SHARED = {
  extension: "uf2",
  codeBytes: CODE_BYTES,
  storeBytes: FLASH_BYTES - CODE_BYTES,
  sectorBytes: SECTOR_BYTES,
  moduleLimits: { engine: "wasm3", ramBytes: MODULE_RAM_BYTES } as const,
  pack: (code: Uint8Array) => packUf2(withBootChecksum(code), RP2040_FAMILY, FLASH_ADDRESS),
};

export const pico: Board = {
  ...SHARED,
  title: "Raspberry Pi Pico",
  radio: { kind: "modem", bufferBytes: MODEM_BUFFER_BYTES },
  bauds: MODEM_BAUDS,
  // One lithium-ion cell.
  emptyMillivolts: 3000,
  fullMillivolts: 4200,
  compile(module, application) {
    const sources = { ...modemBoardSources(), ...interpretedModule("node", module) };
    const flags = [`-DPIRRUS_MODEM_BUFFER_BYTES=${MODEM_BUFFER_BYTES}`, "-DBATTERY_PIN=29"];
    return compile("pico-modem", sources, flags, application);
  },
};

export const picoSx1262: Board = {
  ...LORA_BOARD,
  ...SHARED,
  title: "Pico with a Pico-LoRa-SX1262",
  async compile(module, application) {
    const modules = { ...interpretedModule("node", module), ...interpretedModule("lora", await readModule("lora")) };
    return compile("pico-sx1262", { ...loraBoardSources(), ...modules }, ["-DBATTERY_PIN=26"], application);
  },
};
