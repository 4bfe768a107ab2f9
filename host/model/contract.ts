// Finds the ways in which a user's code can make a module unfit for a microcontroller.

import binaryen from "assemblyscript/binaryen";
import { codeBudgetBytes } from "../module/budget.js";

type Rule = readonly [forbidden: RegExp, cause: string];

const ALLOCATION: Rule = [
  /\(memory\.(grow|size)\b/,
  "it allocates memory, and the module has no allocator. Use numbers, and a StaticArray constant for a table",
];
const FLOATS: Rule = [
  /\bf(32|64)\b/,
  "it uses floating point, which the boards leave out. Use whole numbers, such as parts per million",
];
const EXTENSIONS: Rule = [
  /\bv128\b|\((i\d+x\d+|try|return_call)/,
  "it uses SIMD, exceptions or tail calls, which the boards lack",
];
const INDIRECT_CALLS: Rule = [/\(call_indirect\b/, "it calls a function through a variable. Call functions by name"];
const START: Rule = [/^ \(start /m, "it runs code outside a function. Start each global variable with a constant"];

/** Without the data, whose strings could look like anything. */
function disassemble(bytes: Uint8Array): string {
  const module = binaryen.readBinary(bytes);
  const text = module.emitText();
  module.dispose();
  return text.replace(/^ \(data .*$/gm, "");
}

function importsIn(text: string): string[] {
  return [...text.matchAll(/^ \(import "(.*?)" "(.*?)"/gm)].map(([, namespace, name]) => `${namespace}.${name}`);
}

/** Strikes out functions that call none of the others, until none is left or all that are left lead to a cycle. */
function hasRecursion(text: string): boolean {
  const bodies = text.split(/^ \(func /m).slice(1);
  const calls = new Map(bodies.map((body) => [body.split(/\s/, 1)[0], body.match(/(?<=\(call )[^\s)]+/g) ?? []]));
  for (;;) {
    const leaf = [...calls].find(([, callees]) => !callees.some((callee) => calls.has(callee)));
    if (!leaf) return calls.size > 0;
    calls.delete(leaf[0]);
  }
}

function firstBreach(text: string, rules: readonly Rule[]): string | undefined {
  const broken = rules.find(([forbidden]) => forbidden.test(text));
  return broken?.[1] ?? (hasRecursion(text) ? "it is recursive, so its stack has no bound. Use a loop" : undefined);
}

/** The first rule that a build of Pirrus breaks. The compiler itself enforces the memory budget. */
export function breachOf(bytes: Uint8Array, builtIn: Uint8Array): string | undefined {
  const text = disassemble(bytes);
  const allowed = importsIn(disassemble(builtIn));
  const extra = importsIn(text).filter((name) => !allowed.includes(name));
  if (extra.length > 0)
    return `it imports ${extra.join(" and ")}, which no host supplies. Its only input is its parameter`;
  const budgetBytes = codeBudgetBytes("node");
  const excess = `the module grows to ${bytes.length} bytes, but may have ${budgetBytes}`;
  return (
    firstBreach(text, [ALLOCATION, FLOATS, INDIRECT_CALLS, START]) ?? (bytes.length > budgetBytes ? excess : undefined)
  );
}

/** The first rule that any other module breaks. */
export function boardBreachOf(bytes: Uint8Array, engine: "wasm3" | "wasm2c"): string | undefined {
  return firstBreach(disassemble(bytes), [
    ALLOCATION,
    FLOATS,
    EXTENSIONS,
    ...(engine === "wasm2c" ? [INDIRECT_CALLS] : []),
  ]);
}
