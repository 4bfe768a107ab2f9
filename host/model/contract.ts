// Finds the ways in which a user's model can make a module unfit for a microcontroller.

import binaryen from "assemblyscript/binaryen";
import { codeBudgetBytes } from "../module/budget.js";

const FORBIDDEN: readonly [RegExp, string][] = [
  [
    /\(memory\.(grow|size)\b/,
    "it allocates memory, and the module has no allocator. Use numbers, and a StaticArray constant for a table",
  ],
  [/\bf(32|64)\b/, "it uses floating point, which the boards leave out. Use whole numbers, such as parts per million"],
  [/\(call_indirect\b/, "it calls a function through a variable. Call functions by name"],
  [/^ \(start /m, "it runs code outside a function. Start each global variable with a constant"],
];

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

/** The first rule that the module breaks. The compiler itself enforces the memory budget. */
export function breachOf(bytes: Uint8Array, builtIn: Uint8Array): string | undefined {
  const text = disassemble(bytes);
  const allowed = importsIn(disassemble(builtIn));
  const extra = importsIn(text).filter((name) => !allowed.includes(name));
  if (extra.length > 0) return `it imports ${extra.join(" and ")}, which no host supplies. Its only input is Health`;
  const forbidden = FORBIDDEN.find(([pattern]) => pattern.test(text));
  if (forbidden) return forbidden[1];
  if (hasRecursion(text)) return "it is recursive, so its stack has no bound. Use a loop";
  const budgetBytes = codeBudgetBytes("node");
  if (bytes.length > budgetBytes) return `the module grows to ${bytes.length} bytes, but may have ${budgetBytes}`;
  return undefined;
}
