import type { EngineName, LoadedModule } from "../../host/engines/engine.js";
import { loadModule } from "../../host/module/load.js";

/** What a simulated board runs. */
export interface Modules {
  node: LoadedModule;
  lora: LoadedModule;
}

/** `ownModule` is the path of the user's file, if the bytes have code of theirs that must be guarded. */
export async function loadNodeModule(
  node: Uint8Array | "node",
  engine: EngineName = "arena",
  ownModule?: string,
): Promise<LoadedModule> {
  if (node === "node" || ownModule === undefined) return loadModule(node, engine);
  return (await import("../../host/module/own/load.js")).loadOwnModule(node, ownModule, engine);
}

export async function loadModules(
  node: Uint8Array | "node" = "node",
  engine: EngineName = "arena",
  ownModule?: string,
): Promise<Modules> {
  return { node: await loadNodeModule(node, engine, ownModule), lora: await loadModule("lora", engine) };
}
