// Boards with an nRF52840, an SX1262 and Adafruit's UF2 bootloader. wasm2c translates the modules.

import { readModule } from "../../module/load.js";
import { type Board, LORA_BOARD } from "../board.js";
import { flagsFor, linkImage, type Recipe } from "../link.js";
import { loraBoardSources, sourcesIn } from "../sources.js";
import { packUf2 } from "../uf2.js";
import { translatedModule } from "../wasm2c/engine.js";

const FAMILY = 0xada5_2840;
/** From here on the flash is the bootloader's, or is kept for Arduino's file system. */
const APPLICATION_END = 0xe_a000;
const INTERNAL_STORE_START = 0x4_0000;
/** Of 224 KiB, which the link, the drivers and the stack share. */
const MODULE_RAM_BYTES = 192 * 1024;

interface Variant extends Pick<Board, "title" | "storeBytes">, Pick<Recipe, "name" | "i2c"> {
  /** Just after the SoftDevice that the board is sold with. */
  codeStart: number;
  codeEnd: number;
}

function boardOf({ name, title, storeBytes, i2c, codeStart, codeEnd }: Variant): Board {
  const commonFlags = flagsFor("cortex-m0");
  return {
    ...LORA_BOARD,
    title,
    codeBytes: codeEnd - codeStart,
    storeBytes,
    moduleLimits: { engine: "wasm2c", ramBytes: MODULE_RAM_BYTES },
    async compile(node, application) {
      const lora = await readModule("lora");
      const recipe = {
        name,
        sources: Object.assign(loraBoardSources(), ...["wasm2c", "nrf", "nrf52840", `nrf52840/${name}`].map(sourcesIn)),
        commonFlags,
        ownFlags: [
          `-DSTORE_START=${codeEnd}`,
          `-DSTORE_BYTES=${storeBytes}`,
          `-Wl,--defsym=CODE_START=${codeStart}`,
          "-Tnrf52840.ld",
        ],
        i2c,
        parts: {
          inputs: [node, lora],
          compile: () =>
            Promise.all([translatedModule("node", node, commonFlags), translatedModule("lora", lora, commonFlags)]),
        },
      };
      return linkImage(recipe, application);
    },
    pack: (code) => packUf2(code, FAMILY, codeStart),
  };
}

export const xiao = boardOf({
  name: "xiao-nrf52840",
  title: "XIAO nRF52840",
  storeBytes: 2 * 1024 * 1024,
  // The NFC pads, since the radio and the cable take all but one of the other pins.
  i2c: { data: 9, clock: 10 },
  codeStart: 0x2_7000,
  codeEnd: APPLICATION_END,
});

export const rak4631 = boardOf({
  name: "rak4631",
  title: "RAK4631",
  storeBytes: APPLICATION_END - INTERNAL_STORE_START,
  i2c: { data: 13, clock: 14 },
  codeStart: 0x2_6000,
  codeEnd: INTERNAL_STORE_START,
});
