// The modules, from the site's own files.

import { arenaModule } from "../../../host/engines/arena.js";
import type { LoadedModule } from "../../../host/engines/engine.js";
import { v8 } from "../../../host/engines/v8.js";
import { adapted } from "../../../host/module/own/adapter.js";
import type { Modules } from "../../run/modules.js";
import { bytesOf, type OwnCode } from "../experiment.js";
import type { ModuleHashes } from "../messages.js";

async function fetchBytes(name: string): Promise<Uint8Array> {
  const response = await fetch(name);
  if (!response.ok) throw new Error(`${name}: the server answered ${response.status}`);
  return new Uint8Array(await response.arrayBuffer());
}

export async function fetchModules(hashes: ModuleHashes): Promise<Modules> {
  const load = async (name: keyof ModuleHashes): Promise<LoadedModule> => {
    const bytes = await fetchBytes(`${name}.wasm`);
    const plain: LoadedModule = { engine: "v8", bytes, hash: hashes[name], instantiate: await v8(bytes) };
    return arenaModule(plain, await fetchBytes(`${name}.arena.wasm`));
  };
  return { node: await load("node"), lora: await load("lora") };
}

export async function ownModuleOf({ metered, hash, facts }: OwnCode): Promise<LoadedModule> {
  const bytes = bytesOf(metered);
  return adapted({ engine: "v8", bytes, hash, instantiate: await v8(bytes) }, facts);
}
