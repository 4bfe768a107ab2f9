// One WebAssembly memory for a whole network: a slice for each copy of each module, and room for the nodes' flash.
//
// V8 reserves 10 GiB of address space for every memory, and calls an export fastest where it is always the same one.

import type { ExportedFunction, HostImports, ImportName, Instance, LoadedModule, Relocated } from "./engine.js";
import { type Instances, missingExport, SeparateInstances, type Transmitter } from "./instances.js";
import { FLASH_CHUNK_SHIFT, HEADER, SHAPE_SECTION, type SliceShape, START_EXPORT } from "./slice.js";

const PAGE_BYTES = 65536;
/** Addresses then stay small integers in JavaScript. */
const MOST_BYTES = 2 ** 31 - PAGE_BYTES;
/** A cache line. No address is 0, which in a table of chunks means none. */
const ALIGNMENT = 64;

/** Gives a module the form in which an arena can run it: the bytes that host/build/relocate.ts made of it. */
export async function arenaModule(module: LoadedModule, relocatedBytes: Uint8Array): Promise<LoadedModule> {
  const compiled = await WebAssembly.compile(Uint8Array.from(relocatedBytes));
  const [section] = WebAssembly.Module.customSections(compiled, SHAPE_SECTION);
  const shape: SliceShape = JSON.parse(new TextDecoder().decode(section));
  return { ...module, engine: "arena", relocated: { compiled, shape } };
}

function aligned(bytes: number): number {
  return ALIGNMENT * Math.ceil(bytes / ALIGNMENT);
}

function tableBytes(flashBytes: number): number {
  return 4 * Math.ceil(flashBytes / 2 ** FLASH_CHUNK_SHIFT);
}

class Slices implements Instances {
  private readonly exports: Readonly<Record<string, ExportedFunction | undefined>>;
  private readonly hosts: HostImports[] = [];
  private readonly firstWord: number;
  private readonly sliceWords: number;

  constructor(
    private readonly words: Int32Array,
    memory: WebAssembly.Memory,
    private readonly relocated: Relocated,
    first: number,
    transmitter?: Transmitter,
  ) {
    const { hosts } = this;
    this.firstWord = first >> 2;
    this.sliceWords = relocated.shape.sliceBytes >> 2;
    const host: Record<ImportName, (index: number, a: number, b: number, c: number) => void> = {
      radio_send: transmitter
        ? (index, frame, bytes, receiver) =>
            transmitter.send(index, words, this.originOf(index) + (frame >> 2), bytes, receiver)
        : (index, frame, bytes, receiver) => hosts[index].radio_send(frame, bytes, receiver),
      health_read: (index, health) => hosts[index].health_read(health),
      flash_read: (index, address, to, bytes) => hosts[index].flash_read(address, to, bytes),
      flash_program: (index, address, from, bytes) => hosts[index].flash_program(address, from, bytes),
      flash_erase: (index, address) => hosts[index].flash_erase(address),
    };
    const { exports } = new WebAssembly.Instance(relocated.compiled, { host, arena: { memory, first } });
    this.exports = exports as Record<string, ExportedFunction>;
  }

  entry(name: string): ExportedFunction {
    return this.exports[name] ?? missingExport(name);
  }

  start(index: number, imports: HostImports): Instance {
    this.hosts[index] = imports;
    this.entry(START_EXPORT)(index);
    const memory = new Uint8Array(this.words.buffer, 4 * this.originOf(index), this.relocated.shape.memoryBytes);
    return { memory, exported: (name) => this.exports[name]?.bind(undefined, index) };
  }

  wordsOf(): Int32Array {
    return this.words;
  }

  originOf(index: number): number {
    return this.firstWord + index * this.sliceWords;
  }

  /** It outlasts a restart, as flash does. */
  connectFlash(index: number, tableAddress: number, flashBytes: number): void {
    const header = this.originOf(index) + (this.relocated.shape.headerOffset >> 2);
    this.words[header + (HEADER.flashTable >> 2)] = tableAddress;
    this.words[header + (HEADER.flashBytes >> 2)] = flashBytes;
  }
}

export class Arena {
  private readonly memory: WebAssembly.Memory | undefined;
  private readonly words: Int32Array;
  private usedBytes = ALIGNMENT;

  /** Its size is fixed, since growing would detach every view. A page costs nothing until it is used. */
  constructor(tenants: readonly { module: LoadedModule; count: number }[], flashSizes: readonly number[]) {
    const sliceBytes = tenants.reduce(
      (sum, { module, count }) => sum + count * (module.relocated?.shape.sliceBytes ?? 0),
      0,
    );
    const flashBytes = flashSizes.reduce((sum, bytes) => sum + aligned(bytes) + aligned(tableBytes(bytes)), 0);
    const pages = Math.ceil(Math.min(ALIGNMENT + sliceBytes + flashBytes, MOST_BYTES) / PAGE_BYTES);
    this.memory = sliceBytes > 0 ? new WebAssembly.Memory({ initial: pages, maximum: pages }) : undefined;
    this.words = new Int32Array(this.memory?.buffer ?? new ArrayBuffer(0));
  }

  /** Call it for each tenant, before any flash is used. A module that was not relocated gets an instance a copy. */
  instancesOf(module: LoadedModule, count: number, transmitter?: Transmitter): Instances {
    const { memory, words } = this;
    const { relocated } = module;
    const first = relocated && this.reserve(count * relocated.shape.sliceBytes);
    if (!memory || !relocated || !first) return new SeparateInstances(module, transmitter);
    return new Slices(words, memory, relocated, first, transmitter);
  }

  /** For a `NorFlash`, whose chunks that copy of the module then reads by itself. Those that do not fit go elsewhere. */
  flashRoom(instances: Instances, index: number, flashBytes: number): (chunk: number, words: number) => Int32Array {
    const table = instances instanceof Slices ? this.reserve(tableBytes(flashBytes)) : undefined;
    if (table && instances instanceof Slices) instances.connectFlash(index, table, flashBytes);
    return (chunk, wordCount) => {
      const address = table && this.reserve(4 * wordCount);
      if (!address) return new Int32Array(wordCount);
      this.words[(table >> 2) + chunk] = address;
      return this.words.subarray(address >> 2, (address >> 2) + wordCount);
    };
  }

  private reserve(bytes: number): number | undefined {
    if (this.usedBytes + bytes > this.words.byteLength) return undefined;
    this.usedBytes += aligned(bytes);
    return this.usedBytes - aligned(bytes);
  }
}
