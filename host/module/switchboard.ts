// Calls `receive` and `wake` of many instances by number.
//
// V8 inlines a call into WebAssembly only where it always goes to the same function. A call site that
// sees hundreds of instances takes a generic path, at twice the cost. So calls go to one small module,
// which passes them on through a table:
//
//   (table (export "table") 0 funcref)
//   (func (export "receive") (param i32 i32 i32) (result i32)
//     (call_indirect (param i32 i32) (result i32) (local.get 1) (local.get 2) (local.get 0)))
//   (func (export "wake") (param i32 i32) (result i32)
//     (call_indirect (param i32) (result i32) (local.get 1) (local.get 0)))

import type { ExportedFunction } from "../engines/engine.js";

export interface Switchboard {
  connect(line: number, target: ExportedFunction): void;
  receive(line: number, timeMs: number, bytes: number): number;
  wake(line: number, timeMs: number): number;
}

const [I32, FUNCREF, SIGNATURE] = [0x7f, 0x70, 0x60];
const [LOCAL_GET, CALL_INDIRECT, END] = [0x20, 0x11, 0x0b];

const sized = (bytes: number[]): number[] => [bytes.length, ...bytes];
const section = (id: number, ...items: number[][]): number[] => [id, ...sized([items.length, ...items.flat()])];
const named = (name: string, ...what: number[]): number[] => [...sized([...new TextEncoder().encode(name)]), ...what];
const signature = (parameters: number): number[] => [SIGNATURE, ...sized(Array(parameters).fill(I32)), 1, I32];
const forwarding = (type: number, ...locals: number[]): number[] =>
  sized([0, ...locals.flatMap((local) => [LOCAL_GET, local]), CALL_INDIRECT, type, 0, END]);

const MODULE = Uint8Array.of(
  ...[0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
  ...section(1, signature(1), signature(2), signature(3)),
  ...section(3, [2], [1]),
  ...section(4, [FUNCREF, 0, 0]),
  ...section(7, named("table", 1, 0), named("receive", 0, 0), named("wake", 0, 1)),
  ...section(10, forwarding(1, 1, 2, 0), forwarding(0, 1, 0)),
);

/** For functions that V8 itself exports. */
export function tableSwitchboard(lines: number): Switchboard {
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(MODULE));
  const table = exports.table as WebAssembly.Table;
  table.grow(lines);
  return {
    connect: (line, target) => table.set(line, target),
    receive: exports.receive as ExportedFunction,
    wake: exports.wake as ExportedFunction,
  };
}

/** For any functions. */
export function plainSwitchboard(): Switchboard {
  const targets: ExportedFunction[] = [];
  return {
    connect: (line, target) => {
      targets[line] = target;
    },
    receive: (line, timeMs, bytes) => targets[line](timeMs, bytes),
    wake: (line, timeMs) => targets[line](timeMs),
  };
}
