import { type Config, Fault } from "#layout";
import type { LoadedModule } from "../engines/engine.js";
import { NorFlash } from "../flash/nor-flash.js";
import { ModuleFault, WasmNode } from "./wasm-node.js";

function unreachable(): never {
  throw new Error("A module with no flash reached for its hardware");
}

/** Asks the module how much flash a configuration needs, by starting it with none. */
export function flashNeededBytes(module: LoadedModule, config: Config): number {
  const node = new WasmNode(module, { flash: new NorFlash(0, 4), send: unreachable, readHealth: unreachable });
  try {
    node.init(0, { ...config, flashBytes: 0 });
  } catch (error) {
    if (!(error instanceof ModuleFault && error.fault === Fault.FlashTooSmall)) throw error;
  }
  return node.status().flashNeededBytes;
}
