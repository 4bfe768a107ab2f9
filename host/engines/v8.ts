import { instantiateSync } from "@assemblyscript/loader";
import type { Engine, ExportedFunction, HostImports } from "./engine.js";

const NO_ADDRESS_SPACE =
  "V8 has no room for another instance. It reserves 10 GiB of address space for each, so a process holds " +
  'about 13,000, and few under a limit such as "ulimit -v". The arena engine needs one for a whole network';

function instantiate(module: WebAssembly.Module, { observer: _, ...host }: HostImports): WebAssembly.Exports {
  try {
    // The raw exports: the loader's wrappers allocate on every call.
    return instantiateSync(module, { host }).instance.exports;
  } catch (cause) {
    throw cause instanceof RangeError ? new Error(NO_ADDRESS_SPACE, { cause }) : cause;
  }
}

export const v8: Engine = async (bytes) => {
  const module = await WebAssembly.compile(Uint8Array.from(bytes));
  return (imports) => {
    const exports = instantiate(module, imports);
    const memory = exports.memory as WebAssembly.Memory;
    const usedBytes = (exports.__heap_base as WebAssembly.Global).value as number;
    let view = new Uint8Array(memory.buffer, 0, usedBytes);
    return {
      // A user's module may grow its memory, which empties every view of it.
      get memory() {
        if (view.length === 0) view = new Uint8Array(memory.buffer);
        return view;
      },
      exported: (name) => exports[name] as ExportedFunction | undefined,
    };
  };
};
