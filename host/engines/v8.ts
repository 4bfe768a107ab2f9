import { instantiateSync } from "@assemblyscript/loader";
import type { Engine, ExportedFunction } from "./engine.js";

export const v8: Engine = async (bytes) => {
  const module = await WebAssembly.compile(Uint8Array.from(bytes));
  return (imports) => {
    // The raw exports: the loader's wrappers allocate on every call.
    const { exports } = instantiateSync(module, { host: { ...imports } }).instance;
    const { buffer } = exports.memory as WebAssembly.Memory;
    const usedBytes = (exports.__heap_base as WebAssembly.Global).value as number;
    return {
      memory: new Uint8Array(buffer, 0, usedBytes),
      functions: exports as Record<string, ExportedFunction>,
    };
  };
};
