// Runs one instance of a metered module. It bounds each call, believes no pointer, and says where the module went wrong.

import { messageOf } from "../../../common/errors.js";
import type { ExportedFunction, Instance, Observer } from "../../engines/engine.js";

/** Sets the steps that a metered module has left, and returns those that it had. */
export const STEPS_EXPORT = "pirrus.steps";
export const SET_UP_EXPORT = "pirrus.set_up";

export const MOST_MEMORY_BYTES = 16 * 2 ** 20;
/** Each of these bounds one call. An import takes far longer than a step, and a host may keep every frame. */
const MOST_STEPS = 100_000_000;
const MOST_IMPORTS = 1_000_000;
const MOST_FRAMES = 10_000;

/** Fewer bytes are quicker to copy one by one than through a view. */
const BULK_BYTES = 64;

/** The module broke the contract. The message goes on from the name of the call, such as "wake". */
export class Misbehaviour extends Error {}

function copy(from: Uint8Array, fromAddress: number, into: Uint8Array, intoAddress: number, bytes: number): void {
  if (bytes > BULK_BYTES) into.set(from.subarray(fromAddress, fromAddress + bytes), intoAddress);
  else for (let index = 0; index < bytes; index++) into[intoAddress + index] = from[fromAddress + index];
}

/** A browser may have a class of its own for it. */
export function isStackOverflow(error: unknown): boolean {
  return error instanceof Error && /^(Maximum call stack|too much recursion)/.test(error.message);
}

export class Guard {
  private readonly setSteps: ExportedFunction;
  // Of the call that is under way.
  private callName = "";
  private importCount = 0;
  private frameCount = 0;
  lastLine: string | undefined;

  constructor(
    readonly instance: Instance,
    private readonly moduleName: string,
    private readonly observer: Observer,
  ) {
    this.setSteps = instance.exported(STEPS_EXPORT) as ExportedFunction;
  }

  /** Comes before all that is done for one call, so that a failure can name it. */
  begin(callName: string): void {
    this.callName = callName;
    this.importCount = this.frameCount = 0;
    this.lastLine = undefined;
    this.setSteps(MOST_STEPS);
  }

  run(exported: ExportedFunction, first = 0, second = 0, third = 0, fourth = 0): number {
    try {
      return exported(first, second, third, fourth);
    } catch (error) {
      throw this.explained(error);
    }
  }

  countImport(name: string): void {
    const isFlood = name === "radio_send" && ++this.frameCount > MOST_FRAMES;
    if (isFlood || ++this.importCount > MOST_IMPORTS) throw this.failure(`never returned: it kept calling ${name}`);
  }

  /** From the module's memory. `use` names what the bytes are for. */
  read(address: number, into: Uint8Array, intoAddress: number, bytes: number, use: string): void {
    copy(this.memoryWith(address, bytes, use), address, into, intoAddress, bytes);
  }

  write(from: Uint8Array, fromAddress: number, address: number, bytes: number, use: string): void {
    copy(from, fromAddress, this.memoryWith(address, bytes, use), address, bytes);
  }

  describe(what: string): string {
    const place = [this.moduleName, this.observer.whereabouts()].filter(Boolean).join(", ");
    return `${place}: ${this.callName} ${what}${this.lastLine === undefined ? "" : `. It had just logged: ${this.lastLine}`}`;
  }

  failure(what: string): Error {
    return new Error(this.describe(what));
  }

  private memoryWith(address: number, bytes: number, use: string): Uint8Array {
    const { memory } = this.instance;
    if ((address >>> 0) + bytes <= memory.length) return memory;
    throw this.failure(`needs ${bytes} bytes at ${address >>> 0} for ${use}, but its memory ends at ${memory.length}`);
  }

  /** Any other error is the host's own, such as a test's power cut, and passes. */
  private explained(error: unknown): unknown {
    if (error instanceof Misbehaviour) return this.failure(error.message);
    if (!(error instanceof Error)) return this.failure("threw an exception that it did not catch");
    if (!(error instanceof WebAssembly.RuntimeError || isStackOverflow(error))) return error;
    if (this.setSteps(0) === 0)
      return this.failure(`never returned: it was stopped after ${MOST_STEPS / 1e6} million steps`);
    const mib = (bytes: number): string => `${Math.floor(bytes / 2 ** 20)} MiB`;
    const { length } = this.instance.memory;
    const hint =
      length > MOST_MEMORY_BYTES / 2
        ? `. Its memory has ${mib(length)}, and may grow to ${mib(MOST_MEMORY_BYTES)}`
        : "";
    return this.failure(`trapped: ${messageOf(error)}${hint}`);
  }
}
