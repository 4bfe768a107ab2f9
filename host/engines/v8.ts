import { instantiateSync } from "@assemblyscript/loader";
import type { Engine, ExportedFunction, HostImports } from "./engine.js";

/**
 * V8 puts memories exactly 10 GiB apart, so the pages of all instances fall into the same few sets
 * of the processor's caches and evict each other. Unused address space between them, a little
 * under an odd number of both 2 MiB and 64 KiB, spreads them out.
 */
const SPACER_BYTES = 9 * 2 ** 21 + 2 ** 16 - 2 ** 13;
const spacers = new WeakMap<ArrayBuffer, ArrayBuffer>();

const NO_ADDRESS_SPACE =
  "V8 has no room for another node. It reserves 10 GiB of address space for each, so a process holds " +
  'about 13,000, and none under a limit such as "ulimit -v"';

function instantiate(module: WebAssembly.Module, imports: HostImports): WebAssembly.Exports {
  try {
    // The raw exports: the loader's wrappers allocate on every call.
    const { exports } = instantiateSync(module, { host: { ...imports } }).instance;
    spacers.set((exports.memory as WebAssembly.Memory).buffer, new ArrayBuffer(0, { maxByteLength: SPACER_BYTES }));
    return exports;
  } catch (cause) {
    throw cause instanceof RangeError ? new Error(NO_ADDRESS_SPACE, { cause }) : cause;
  }
}

export const v8: Engine = async (bytes) => {
  const module = await WebAssembly.compile(Uint8Array.from(bytes));
  return (imports) => {
    const exports = instantiate(module, imports);
    const { buffer } = exports.memory as WebAssembly.Memory;
    const usedBytes = (exports.__heap_base as WebAssembly.Global).value as number;
    return {
      memory: new Uint8Array(buffer, 0, usedBytes),
      functions: exports as Record<string, ExportedFunction>,
    };
  };
};
