// A module as wabt's text, which has one item or instruction a line, so that it can be read and changed line by line.

import loadWabt from "wabt";
import { InputError, messageOf } from "../../../common/errors.js";
import { EXPORT_PARAMETERS, IMPORT_PARAMETERS } from "./contract.js";

export const PAGE_BYTES = 65536;

/** Beyond those that wabt allows by itself. */
const FEATURES = { exceptions: true, tail_call: true, threads: true, extended_const: true, relaxed_simd: true };
const MEMORY = /^ {2}\(memory \(;0;\) (\d+)(?: (\d+))?/m;

let wabt: ReturnType<typeof loadWabt> | undefined;

function signatureOf(parameters: number, result: string): string {
  return `${parameters > 0 ? ` (param${" i32".repeat(parameters)})` : ""}${result}`;
}

export class ModuleText {
  private constructor(
    /** Without the bracket that closes the module. */
    private text: string,
  ) {}

  /** Throws if an import or export is not of the type that a host takes it to have. */
  static async read(bytes: Uint8Array, name: string): Promise<ModuleText> {
    wabt ??= loadWabt();
    const { readWasm } = await wabt;
    let module: ReturnType<typeof readWasm>;
    try {
      // It would read all of the buffer that a view lies in.
      module = readWasm(Uint8Array.from(bytes), FEATURES);
    } catch (error) {
      throw new InputError(`${name}: it uses an extension of WebAssembly that is not supported: ${messageOf(error)}`);
    }
    const text = new ModuleText(module.toText({}).trimEnd().slice(0, -1));
    module.destroy();
    const mismatch = text.mistypedImport() ?? text.mistypedExport();
    if (mismatch) throw new InputError(`${name}: ${mismatch}`);
    return text;
  }

  get memoryPages(): { initial: number; most: number } {
    const [, initial, most] = MEMORY.exec(this.text) ?? [];
    return { initial: Number(initial), most: Number(most ?? Number.POSITIVE_INFINITY) };
  }

  limitMemory(mostPages: number): void {
    const { initial, most } = this.memoryPages;
    this.replace(MEMORY, `  (memory ${initial} ${Math.max(initial, Math.min(most, mostPages))}`);
  }

  /** Makes `__heap_base`, which is what hosts back, the whole of the memory that the module starts with. */
  backWholeMemory(): void {
    this.replace(/^ {2}\(export "__heap_base" .*/m, "");
    this.append(`(global (export "__heap_base") i32 (i32.const ${this.memoryPages.initial * PAGE_BYTES}))`);
  }

  /** Returns the calls that set the module up, for its start function and a reactor's `_initialize`, and removes both. */
  takeSetUp(): string {
    const items = [/^ {2}\(start (\d+)\)$/m, /^ {2}\(export "_initialize" \(func (\d+)\)\)$/m];
    const calls = items.flatMap((item) => item.exec(this.text)?.[1] ?? []).map((index) => `call ${index}`);
    for (const item of items) this.replace(item, "");
    return calls.join(" ");
  }

  has(pattern: RegExp): boolean {
    return pattern.test(this.text);
  }

  replace(pattern: RegExp, replacement: string): void {
    this.text = this.text.replace(pattern, replacement);
  }

  /** At the end, where an item moves no other's number. */
  append(item: string): void {
    this.text += `\n  ${item}`;
  }

  async toBytes(): Promise<Uint8Array> {
    wabt ??= loadWabt();
    const module = (await wabt).parseWat("module", `${this.text})`, FEATURES);
    const { buffer } = module.toBinary({});
    module.destroy();
    return buffer;
  }

  private signature(functionIndex: string): string {
    const [, type] = new RegExp(`\\(func \\(;${functionIndex};\\) \\(type (\\d+)\\)`).exec(this.text) ?? [];
    return new RegExp(`^ {2}\\(type \\(;${type};\\) \\(func(.*)\\)\\)$`, "m").exec(this.text)?.[1] ?? "";
  }

  private mistypedImport(): string | undefined {
    for (const [, space, name, index] of this.text.matchAll(/^ {2}\(import "(\w+)" "(\w+)" \(func \(;(\d+);\)/gm)) {
      const [actual, expected] = [this.signature(index), signatureOf(IMPORT_PARAMETERS[`${space}.${name}`], "")];
      if (actual !== expected) return `it imports "${name}" as (func${actual}), but that is (func${expected})`;
    }
    return undefined;
  }

  private mistypedExport(): string | undefined {
    for (const [name, parameters] of Object.entries(EXPORT_PARAMETERS)) {
      const [, index] = new RegExp(`^ {2}\\(export "${name}" \\(func (\\d+)`, "m").exec(this.text) ?? [];
      if (index === undefined) continue;
      const allowed = Array.from({ length: parameters + 1 }, (_, count) => signatureOf(count, " (result i32)"));
      const actual = this.signature(index);
      if (!allowed.includes(actual)) return `it exports "${name}" as (func${actual}), and not (func${allowed.at(-1)})`;
    }
    return undefined;
  }
}
