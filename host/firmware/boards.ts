import type { Board } from "./board.js";

/** Each is loaded only when it is built for. */
export const BOARDS: Readonly<Record<string, () => Promise<Board>>> = {
  pico: async () => (await import("./pico/pico.js")).pico,
  microbit: async () => (await import("./microbit/microbit.js")).microbit,
};
