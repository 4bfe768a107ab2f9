// Chooses the module that an image carries.

import { InputError } from "../../common/errors.js";
import type { LoadedModule } from "../engines/engine.js";
import { nodeModule } from "../model/node-module.js";
import { loadModule } from "../module/load.js";
import { moduleBytesOf } from "../module/own/file.js";
import type { Board } from "./board.js";

/** Each is as the user gave it. */
export interface ModuleChoice {
  module?: string;
  model?: string;
  policy?: string;
}

/** `loaded` runs on this computer, to be asked what it needs. `rule` is the path of a selection rule. */
export async function firmwareModule(
  { module, model, policy }: ModuleChoice,
  rule: string | undefined,
  board?: Board,
): Promise<{ bytes: Uint8Array; loaded: LoadedModule }> {
  if (module === undefined) {
    const bytes = await nodeModule(model, rule);
    return { bytes, loaded: await loadModule(bytes) };
  }
  const { loadOwnModule } = await import("../module/own/load.js");
  const { moduleForBoard } = await import("./own-module.js");
  const original = await moduleBytesOf(module);
  const loaded = await loadOwnModule(original, module);
  if (loaded.facts.isWholePirrus ? rule : policy) {
    throw new InputError(`--module: ${module} cannot be given the policy ${rule ?? policy}`);
  }
  return { bytes: await moduleForBoard(original, module, board), loaded };
}
