// Rewrites a module to count its steps, so that a call which never returns traps: on any engine, in a browser too, and
// at the same point in every replay.

import type { EngineName } from "../../engines/engine.js";
import { MOST_MEMORY_BYTES, SET_UP_EXPORT, STEPS_EXPORT } from "./guard.js";
import { ModuleText, PAGE_BYTES } from "./module-text.js";

const STEP = `global.get $$steps i32.eqz if unreachable end global.get $$steps i32.const 1 i32.sub global.set $$steps`;

/** A step is a turn of a loop, or a call. */
export async function metered(bytes: Uint8Array, name: string, engine: EngineName): Promise<Uint8Array> {
  const text = await ModuleText.read(bytes, name);
  text.replace(/^ {4,}loop\b.*/gm, `$&\n${STEP}`);
  text.replace(/^ {4,}(return_)?call/gm, `${STEP}\n$&`);
  text.append("(global $steps (mut i32) (i32.const 0))");
  text.append(
    `(func (export "${STEPS_EXPORT}") (param i32) (result i32) global.get $steps local.get 0 global.set $steps)`,
  );
  // Run by the host, it is metered too, and may use the imports.
  text.append(`(func (export "${SET_UP_EXPORT}") (result i32) ${text.takeSetUp()} i32.const 0)`);
  text.replace(/^ {2}\(import "env" "abort"/m, '  (import "host" "abort"');
  text.backWholeMemory();
  // As on a board, wasm3's memory does not grow.
  text.limitMemory(engine === "wasm3" ? 0 : MOST_MEMORY_BYTES / PAGE_BYTES);
  return text.toBytes();
}
