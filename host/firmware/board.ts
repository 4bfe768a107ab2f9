import type { Application } from "./application.js";

/** All that `pirrus firmware` knows of a board. */
export interface Board {
  readonly title: string;
  readonly extension: string;
  /** The flash that is set aside for the image. The store lies outside it, so flashing leaves the store alone. */
  readonly codeBytes: number;
  readonly storeBytes: number;
  readonly sectorBytes: number;
  /** What a user's own module is run by, and the RAM that it may have. */
  readonly moduleLimits: { engine: "wasm3" | "wasm2c"; ramBytes: number };
  /** A modem has two queues in RAM, each of `PIRRUS_MODEM_BUFFER_BYTES`. */
  readonly radio: { kind: "modem"; bufferBytes: number } | { kind: "lora" };
  /** Of the line to the modem, or of the cable. */
  readonly bauds: readonly number[];
  /** For the battery that the board is usually given. */
  readonly emptyMillivolts: number;
  readonly fullMillivolts: number;
  /** What the user must know before flashing. */
  readonly caution?: string;
  /** The image's contents, with a blank configuration block. */
  compile(module: Uint8Array, application?: Application): Promise<Uint8Array>;
  /** Wraps the stamped contents as the file that the board's loader takes. */
  pack(code: Uint8Array): Uint8Array;
}

export const MODEM_BAUDS = [1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200];

/** One lithium-ion cell. A RAK4631 has been seen to corrupt its flash at 3.2 V. */
export const LORA_BOARD = {
  extension: "uf2",
  sectorBytes: 4096,
  radio: { kind: "lora" },
  bauds: [9600, 19200, 38400, 57600, 115200, 230400, 250000, 1000000],
  emptyMillivolts: 3300,
  fullMillivolts: 4200,
} as const;
