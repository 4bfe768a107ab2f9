// The first BBC micro:bit, whose nRF51822 has 16 KiB of RAM, with the module translated by wasm2c.

import { MEMORY_BUDGET_BYTES } from "../../module/budget.js";
import type { Application } from "../application.js";
import { type Board, MODEM_BAUDS } from "../board.js";
import { flagsFor, linkImage } from "../link.js";
import { modemBoardSources, sourcesIn } from "../sources.js";
import { translatedModule } from "../wasm2c/engine.js";
import { packIntelHex } from "./intel-hex.js";

const KIB = 1024;
const FLASH_BYTES = 256 * KIB;
/** To move the store would be to lose it. */
const CODE_BYTES = 64 * KIB;
const MODEM_BUFFER_BYTES = KIB;
const STACK_BYTES = 3 * KIB;
/** It has no cable, so only its own application could ask for the last reading. */
const NOTED_READING_BYTES = 64;

function compile(module: Uint8Array, application?: Application): Promise<Uint8Array> {
  const commonFlags = flagsFor("cortex-m0");
  const recipe = {
    name: "microbit",
    sources: Object.assign(modemBoardSources(), ...["wasm2c", "nrf", "microbit"].map(sourcesIn)),
    commonFlags,
    ownFlags: [
      `-DCODE_BYTES=${CODE_BYTES}`,
      `-DPIRRUS_MODEM_BUFFER_BYTES=${MODEM_BUFFER_BYTES}`,
      `-DPIRRUS_NOTED_READING_BYTES=${NOTED_READING_BYTES}`,
      `-Wl,--defsym=STACK_BYTES=${STACK_BYTES}`,
      "-Tmicrobit.ld",
    ],
    i2c: { data: 30, clock: 0 },
    parts: { inputs: module, compile: async () => [await translatedModule("node", module, commonFlags)] },
  };
  return linkImage(recipe, application);
}

export const microbit: Board = {
  title: "micro:bit V1",
  extension: "hex",
  codeBytes: CODE_BYTES,
  storeBytes: FLASH_BYTES - CODE_BYTES,
  sectorBytes: KIB,
  moduleLimits: { engine: "wasm2c", ramBytes: MEMORY_BUDGET_BYTES },
  radio: { kind: "modem", bufferBytes: MODEM_BUFFER_BYTES },
  bauds: MODEM_BAUDS,
  // Two alkaline cells.
  emptyMillivolts: 2000,
  fullMillivolts: 3000,
  caution:
    'Copying to the MICROBIT drive may erase stored records. To keep them, use "pyocd flash -t nrf51 --erase sector"',
  compile,
  pack: packIntelHex,
};
