// Many copies of one module, called by number.

import type { ExportedFunction, HostImports, Instance, LoadedModule } from "./engine.js";

/** Takes the frames of them all. The words are valid only during the call. */
export interface Transmitter {
  send(index: number, words: Int32Array, firstWord: number, bytes: number, receiver: number): void;
}

export interface Instances {
  /** An export, which takes a copy's number before its own parameters. */
  entry(name: string): ExportedFunction;
  /** Makes a fresh copy in place of any earlier one. The transmitter stands in for its `radio_send`. */
  start(index: number, imports: HostImports): Instance;
  /** A copy's memory is these words, from `originOf` on. */
  wordsOf(index: number): Int32Array;
  originOf(index: number): number;
}

export function missingExport(name: string): ExportedFunction {
  return () => {
    throw new Error(`This module does not export "${name}"`);
  };
}

/** Each copy is an instance of its own. */
export class SeparateInstances implements Instances {
  private readonly instances: Instance[] = [];
  private readonly words: Int32Array[] = [];

  constructor(
    private readonly module: LoadedModule,
    private readonly transmitter?: Transmitter,
  ) {}

  entry(name: string): ExportedFunction {
    const missing = missingExport(name);
    return (index, a, b, c) => (this.instances[index].exported(name) ?? missing)(a, b, c);
  }

  start(index: number, imports: HostImports): Instance {
    const { transmitter, words } = this;
    const instance = this.module.instantiate({
      ...imports,
      ...(transmitter && {
        radio_send: (frame, bytes, receiver) => transmitter.send(index, words[index], frame >> 2, bytes, receiver),
      }),
    });
    const { memory } = instance;
    this.instances[index] = instance;
    words[index] = new Int32Array(memory.buffer, memory.byteOffset, memory.length >> 2);
    return instance;
  }

  wordsOf(index: number): Int32Array {
    return this.words[index];
  }

  originOf(): number {
    return 0;
  }
}
