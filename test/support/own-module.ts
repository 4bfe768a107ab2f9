// Small modules of a user's own, for tests.

import { execFileSync } from "node:child_process";
import { join } from "node:path";
import loadWabt from "wabt";
import { packagePath } from "../../common/paths.js";
import { needTools } from "./needs.js";
import { temporaryFile, temporaryFolder } from "./scenario.js";

const wabt = await loadWabt();

export const TRICKLE = packagePath("examples/trickle/trickle.ts");
export const IDLE = "i32.const 1073741824";
/** Neither is aligned. The id is at `CONFIG` + 4. */
export const [CONFIG, INPUT] = [101, 1001];

const IMPORTS = {
  radio_send: 3,
  health_read: 1,
  flash_read: 3,
  flash_program: 3,
  flash_erase: 1,
  log_line: 2,
  report_number: 3,
};

/** The least contract. An export is given as its body, or as null to leave it out. Address 0 holds "abcdefgh". */
export function moduleOf({ fields = "", imports = "", config = CONFIG, input = INPUT, ...bodies } = {}) {
  const addressOf = `(select (i32.const ${config}) (select (i32.const ${input}) (i32.const 0)
    (i32.eq (local.get 0) (i32.const 2))) (i32.eqz (local.get 0)))`;
  const functions = Object.entries({ address_of: addressOf, init: IDLE, receive: IDLE, wake: IDLE, ...bodies })
    .filter(([, body]) => body !== null)
    .map(
      ([name, body]) =>
        `(func (export "${name}") (param i32${/init|wake/.test(name) ? "" : " i32"}) (result i32) ${body})`,
    );
  const used = Object.entries(IMPORTS)
    .filter(([name]) => `${functions}${fields}`.includes(`$${name}`))
    .map(([name, count]) => `(import "host" "${name}" (func $${name} (param${" i32".repeat(count)})))`);
  const text = `(module ${imports} ${used.join(" ")} (memory (export "memory") 1) (data (i32.const 0) "abcdefgh")
    ${functions.join("\n")} ${fields})`;
  return wabt.parseWat("module.wat", text, { tail_call: true, exceptions: true }).toBinary({}).buffer;
}

export function moduleFile(parts) {
  return temporaryFile("mine.wasm", moduleOf(parts));
}

/** A call of an import, with constants or expressions. */
export function call(name, ...values) {
  return `(call $${name} ${values.map((value) => (typeof value === "number" ? `(i32.const ${value})` : value)).join(" ")})`;
}

/** As the comment at its head says. */
export function compileFlood(context, ...flags) {
  needTools(context, "clang", "wasm-ld");
  const path = join(temporaryFolder(), "flood.wasm");
  const source = packagePath("examples/c/flood.c");
  execFileSync("clang", ["--target=wasm32", "-Os", "-nostdlib", "-Wl,--no-entry", ...flags, "-o", path, source]);
  return path;
}
