// Checks a user's module, and makes it ready to run.

import { createHash } from "node:crypto";
import { Area, MAX_HOLDERS } from "#layout";
import { InputError, messageOf } from "../../../common/errors.js";
import { type EngineName, type Instance, type LoadedModule, NO_HOST } from "../../engines/engine.js";
import { loadModule } from "../load.js";
import { adapted } from "./adapter.js";
import { checkInterface, EXPORT_PARAMETERS, NEEDED_TO_RUN } from "./contract.js";
import type { ModuleFacts, OwnModule } from "./facts.js";
import { SET_UP_EXPORT, STEPS_EXPORT } from "./guard.js";
import { metered } from "./meter.js";

/** Enough for any `address_of`. */
const PROBE_STEPS = 1_000_000;

function functionsOf(bytes: Uint8Array): string[] {
  const exported = WebAssembly.Module.exports(new WebAssembly.Module(Uint8Array.from(bytes)));
  return exported.filter(({ kind, name }) => kind === "function" && name !== "_initialize").map(({ name }) => name);
}

/** A module need not expect to be asked for an area that it lacks, so a trap means none. */
function probe(instance: Instance, name: string, ...parameters: number[]): number {
  try {
    instance.exported(STEPS_EXPORT)?.(PROBE_STEPS);
    return instance.exported(name)?.(...parameters) ?? 0;
  } catch {
    return 0;
  }
}

function areasOf(module: LoadedModule): Pick<ModuleFacts, "hasStatus" | "isOfPirrus"> {
  const ignore = (): void => {};
  const imports = { ...NO_HOST, log_line: ignore, report_number: ignore, abort: NO_HOST.flash_erase };
  const instance = module.instantiate(imports);
  probe(instance, SET_UP_EXPORT);
  const at = (area: Area, index = 0): number => probe(instance, "address_of", area, index);
  return {
    hasStatus: ![0, at(Area.Config), at(Area.Input)].includes(at(Area.Status)),
    isOfPirrus: at(Area.Holder, MAX_HOLDERS - 1) > 0 && at(Area.Holder, MAX_HOLDERS) === 0,
  };
}

/**
 * Its `bytes` are the metered ones, and its `hash` that of the user's own. Rejects with an `InputError` if they are at
 * fault. An arena cannot hold a memory that grows, so each node has an instance.
 */
export async function loadOwnModule(
  bytes: Uint8Array,
  name: string,
  engine: EngineName = "v8",
  needed: readonly string[] = NEEDED_TO_RUN,
): Promise<OwnModule> {
  await checkInterface(bytes, name, needed);
  const module = await loadModule(await metered(bytes, name, engine), engine === "arena" ? "v8" : engine).catch(
    (error: unknown) => {
      if (!(error instanceof WebAssembly.RuntimeError)) throw error;
      throw new InputError(`${name}: ${engine} cannot load it. It has no floating point. ${messageOf(error)}`);
    },
  );
  const hash = createHash("sha256").update(bytes).digest("hex");
  const [functions, areas] = [functionsOf(bytes), areasOf(module)];
  const isWholePirrus = areas.isOfPirrus && Object.keys(EXPORT_PARAMETERS).every((each) => functions.includes(each));
  return adapted({ ...module, hash }, { name, functions, ...areas, isWholePirrus });
}
