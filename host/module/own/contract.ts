// What a user's module must export and may import. docs/reference/module.md states it for people.

import { Config } from "#layout";
import { InputError, messageOf } from "../../../common/errors.js";

/** By name, how many `i32` each takes. None returns anything. */
export const IMPORT_PARAMETERS: Readonly<Record<string, number>> = {
  "host.radio_send": 3,
  "host.health_read": 1,
  "host.flash_read": 3,
  "host.flash_program": 3,
  "host.flash_erase": 1,
  "host.log_line": 2,
  "host.report_number": 3,
  // AssemblyScript adds it unless it is told not to.
  "env.abort": 4,
};

/** By name, how many `i32` each is given. It may take fewer, and returns one. */
export const EXPORT_PARAMETERS: Readonly<Record<string, number>> = {
  address_of: 2,
  init: 1,
  receive: 2,
  wake: 1,
  append: 2,
  flush: 1,
  set_time: 2,
  resume: 1,
};

export const NEEDED_TO_BOOT = ["memory", "address_of", "init"];
export const NEEDED_TO_RUN = [...NEEDED_TO_BOOT, "receive", "wake"];

/** A module with no `Status` gets only this much of `Config`, and so cannot be overrun by the rest. */
export const LEAST_CONFIG_BYTES = Config.fields.policy.offset;

const USUAL_FLASH_BYTES = 256 * 1024;

/** Whole sectors, for a module that does not say what it needs. */
export function usualFlashBytes({ sectorBytes }: Config, offeredBytes = USUAL_FLASH_BYTES): number {
  return offeredBytes - (offeredBytes % sectorBytes);
}

/** Throws unless the bytes are a module that has these exports, and whose imports a host can supply. */
export async function checkInterface(bytes: Uint8Array, name: string, needed: readonly string[]): Promise<void> {
  const module = await WebAssembly.compile(Uint8Array.from(bytes)).catch((error: unknown) => {
    throw new InputError(`${name}: these bytes are not a WebAssembly module: ${messageOf(error)}`);
  });
  const exported = WebAssembly.Module.exports(module).map((each) => `the ${each.kind} "${each.name}"`);
  const missing = needed
    .map((each) => `the ${each === "memory" ? "memory" : "function"} "${each}"`)
    .filter((each) => !exported.includes(each));
  if (missing.length > 0) throw new InputError(`${name}: it does not export ${missing.join(", ")}`);

  const unknown = WebAssembly.Module.imports(module)
    .map((each) => ({ kind: each.kind, path: `${each.module}.${each.name}` }))
    .filter(({ kind, path }) => kind !== "function" || !Object.hasOwn(IMPORT_PARAMETERS, path))
    .map(({ path }) => path);
  if (unknown.length === 0) return;
  const advice = unknown.some((path) => path.startsWith("wasi"))
    ? "Build it for plain wasm32, with no WASI"
    : `There are only ${Object.keys(IMPORT_PARAMETERS).join(", ")}`;
  throw new InputError(`${name}: it imports ${unknown.join(", ")}, which no host supplies. ${advice}`);
}
