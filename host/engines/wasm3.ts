// The interpreter that the boards run. Every instance has a wasm3 of its own, which is collected along with it.

import { outlineOf } from "../module/outline.js";
import type { Engine, ExportedFunction, HostImports, ImportName } from "./engine.js";
import { buildInterpreter } from "./wasm3-build.js";

type BridgeCall = "_initialize" | "reserve" | "load" | "link" | "compile" | "find" | "linear_memory" | "call";
/** The exports of wasm3/bridge.c. */
type Bridge = Record<BridgeCall, ExportedFunction> & { memory: WebAssembly.Memory };

const PAGE_BYTES = 65536;

function unsupported(): never {
  throw new Error("wasm3 called the operating system");
}

class Interpreter {
  readonly bridge: Bridge;
  /** The first thing that went wrong in the current call. */
  private failure: { error: unknown } | undefined;

  constructor(code: WebAssembly.Module, imports: readonly HostImports["flash_read"][] = []) {
    const bridge = {
      call_import: (index: number, first: number, second: number, third: number): boolean => {
        try {
          imports[index](first, second, third);
          return true;
        } catch (error) {
          this.failure = { error };
          return false;
        }
      },
      report: (message: number): void => {
        this.failure ??= { error: new WebAssembly.RuntimeError(`wasm3: ${this.readText(message)}`) };
      },
    };
    const wasi_snapshot_preview1 = new Proxy({}, { get: () => unsupported });
    this.bridge = new WebAssembly.Instance(code, { bridge, wasi_snapshot_preview1 }).exports as Bridge;
  }

  get heap(): Uint8Array {
    return new Uint8Array(this.bridge.memory.buffer);
  }

  /** Passes on the result of a call to the bridge, or throws what stopped it. */
  checked(result: number): number {
    const { failure } = this;
    if (!failure) return result;
    this.failure = undefined;
    throw failure.error;
  }

  store(contents: Uint8Array | string): number {
    const bytes = typeof contents === "string" ? new TextEncoder().encode(`${contents}\0`) : contents;
    const address = this.bridge.reserve(bytes.length);
    this.heap.set(bytes, address);
    return address;
  }

  /** Between calls, the heap is all of an interpreter's state. */
  copyFrom(original: Interpreter): void {
    this.bridge.memory.grow((original.heap.length - this.heap.length) / PAGE_BYTES);
    this.heap.set(original.heap);
  }

  private readText(address: number): string {
    const { heap } = this;
    return new TextDecoder().decode(heap.subarray(address, heap.indexOf(0, address)));
  }
}

export const wasm3: Engine = async (bytes) => {
  const code = await WebAssembly.compile(Uint8Array.from(await buildInterpreter()));
  const { imports, functions, memoryBytes } = outlineOf(bytes);
  const importNames = imports.map((name) => name.slice("host.".length) as ImportName);

  // wasm3 loads the module once, and instances start as copies.
  const loaded = new Interpreter(code);
  const { _initialize, load, link, compile, find, linear_memory } = loaded.bridge;
  _initialize();
  loaded.checked(load(loaded.store(bytes), bytes.length, memoryBytes));
  for (const [index, name] of importNames.entries()) loaded.checked(link(loaded.store(name), index));
  loaded.checked(compile());
  const handles = new Map(functions.map((name) => [name, loaded.checked(find(loaded.store(name)))]));
  const memoryAddress = linear_memory();

  return (host) => {
    const interpreter = new Interpreter(
      code,
      importNames.map((name) => host[name]),
    );
    interpreter.copyFrom(loaded);
    const { call, memory } = interpreter.bridge;
    return {
      memory: new Uint8Array(memory.buffer, memoryAddress, memoryBytes),
      exported: (name) => {
        const handle = handles.get(name);
        if (handle === undefined) return undefined;
        return (first, second, third, fourth) => interpreter.checked(call(handle, first, second, third, fourth));
      },
    };
  };
};
