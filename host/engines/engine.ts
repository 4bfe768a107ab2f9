import type { SliceShape } from "./slice.js";

/** Hears what one node's module says, if it is a user's own. */
export interface Observer {
  log(line: string): void;
  report(name: string, value: number): void;
  /** For an error, such as "node 3 at 12.5 s". */
  whereabouts(): string | undefined;
}

/** The functions of assembly/abi/host.ts. */
export interface HostImports {
  radio_send(frame: number, bytes: number, receiver: number): void;
  health_read(health: number): void;
  flash_read(address: number, destination: number, bytes: number): void;
  flash_program(address: number, source: number, bytes: number): void;
  flash_erase(address: number): void;
  observer?: Observer;
}

export type ImportName = Exclude<keyof HostImports, "observer">;

function unhosted(): never {
  throw new Error("This instance has no host");
}

/** For a module that imports nothing, or one that is only looked at. */
export const NO_HOST: HostImports = {
  radio_send: unhosted,
  health_read: unhosted,
  flash_read: unhosted,
  flash_program: unhosted,
  flash_erase: unhosted,
};

export type ExportedFunction = (...parameters: number[]) => number;

export interface Instance {
  /** Linear memory up to `__heap_base`: all that a device backs. Aligned to a word. */
  readonly memory: Uint8Array;
  /** A trap, or an error thrown by an import, is thrown from the call. */
  exported(name: string): ExportedFunction | undefined;
}

export interface Relocated {
  readonly compiled: WebAssembly.Module;
  readonly shape: SliceShape;
}

/** A module that an engine is ready to run. */
export interface LoadedModule {
  readonly engine: EngineName;
  readonly bytes: Uint8Array;
  /** SHA-256 of `bytes`, in hexadecimal. */
  readonly hash: string;
  instantiate(imports: HostImports): Instance;
  /** Only if a whole network of it can run in one arena. */
  readonly relocated?: Relocated;
}

export type Engine = (bytes: Uint8Array) => Promise<LoadedModule["instantiate"]>;

export const ENGINE_NAMES = ["arena", "v8", "wasm3"] as const;
export type EngineName = (typeof ENGINE_NAMES)[number];
