import { expect, test } from "vitest";
import loadWabt from "wabt";
import { PPM } from "#layout";
import { InputError } from "../../../common/errors.js";
import { packagePath } from "../../../common/paths.js";
import { compileNodeWith } from "../../../host/model/compile-model.js";
import { breachOf } from "../../../host/model/contract.js";
import { nodeModule } from "../../../host/model/node-module.js";
import { failedTrialOf } from "../../../host/model/trial.js";
import { readModule } from "../../../host/module/load.js";
import { selector, testNetwork } from "../../../host/testing/index.js";
import { pirrus } from "../../support/cli.js";
import { temporaryFile, temporaryFolder } from "../../support/scenario.js";

const EXAMPLE = packagePath("examples/models/alkaline.ts");
const SIM = "sim paper --policy pirrus --set topology.nodes=4 --set duration=1h --json".split(" ");

function modelOf(body, declarations = "") {
  return `import { Health, PPM } from "pirrus/model";\n${declarations}\nexport function failurePpm(health: Health): u32 {\n${body}\n}`;
}

async function refusalOf(contents) {
  const path = temporaryFile("my $& model.ts", contents);
  const error = await nodeModule(path).catch((caught) => caught);
  expect(error).toBeInstanceOf(InputError);
  return error.message.replaceAll(path, "FILE");
}

test("the example's forecast is what a node advertises", async () => {
  const network = await testNetwork({ module: await nodeModule(EXAMPLE) });
  const gainAt = (celsius) => {
    const node = network.add(1, { charge: 0.8, powered: false });
    node.health.temperatureMilliCelsius = celsius * 1000;
    node.boot();
    return node.status().gain;
  };
  const { gainOf } = await selector();
  const expected = [0.3, 0.75, 1].map((usable) => gainOf(Math.round(PPM * (1 - 0.8 * usable * 0.98))));
  expect([-35, 5, 60].map(gainAt)).toEqual(expected);
});

test("--model changes the module and the run, and is in the replay command", () => {
  const [plain, modelled] = [[], ["--model", EXAMPLE]].map(
    (flags) => JSON.parse(pirrus([...SIM, ...flags]).stdout).runs[0],
  );
  expect(modelled.moduleHash).not.toBe(plain.moduleHash);
  expect(modelled.traceHash).not.toBe(plain.traceHash);
  expect(modelled.replay).toMatch(/--model .*alkaline\.ts/);
  expect(plain.replay).not.toContain("--model");
});

test("a compile error is shown at the user's line, with exit status 2", () => {
  const path = temporaryFile("model.ts", modelOf("  return PPM - health.charge;"));
  const { status, stdout, stderr } = pirrus(["firmware", "--board", "microbit", "--model", path]);
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toContain("Property 'charge' does not exist");
  expect(stderr).toContain(`${path}:4:23`);
});

test.each([
  ["a syntax error", modelOf("return 1 +;"), "in FILE:4:11"],
  [
    "one in UTF-16 with CRLF",
    Buffer.from(`\ufeff${modelOf("return 1 +;").replaceAll("\n", "\r\n")}`, "utf16le"),
    "FILE:4:11",
  ],
  ["an empty file", "", 'must have "export function failurePpm(health: Health): u32"'],
  ["another signature", "export function failurePpm(a: u32, b: u32): u32 { return a; }", "must have"],
  ["a second file", modelOf("return rate;", 'import { rate } from "./rate";'), "A model is one file"],
  ["a binary file", Buffer.from("\0asm"), "not text"],
])("refuses %s", async (_, contents, cause) => {
  expect(await refusalOf(contents)).toMatch(cause);
});

// These faults show only late in a compilation, or after it.
test.each([
  ["floats", modelOf("return u32(f32(health.chargePpm) * 0.3);"), "floating point"],
  ["an allocator", modelOf("return new Array<u32>(health.custom).length;"), "no allocator"],
  ["too much memory", modelOf("return load<u32>(memory.data(8000));"), /needs \d+ bytes of memory, but has 10240/],
  ["a trap", modelOf("return PPM / health.batteryMillivolts;"), /divide by zero.*"batteryMillivolts":0/],
  ["a check that fails", modelOf("if (health.chargePpm === 1) unreachable(); return 0;"), /a throw.*"chargePpm":1,/],
])("refuses %s", { tags: "long" }, async (_, contents, cause) => {
  expect(await refusalOf(contents)).toMatch(cause);
});

test("refuses a path that is no file", async () => {
  await expect(nodeModule("absent.ts")).rejects.toThrow("absent.ts: no such model file");
  await expect(nodeModule(temporaryFolder())).rejects.toThrow("expected a source file");
});

test("refuses a model that never returns", { tags: "long" }, async () => {
  const bytes = await compileNodeWith([
    { kind: "model", path: "model.ts", text: modelOf("while (health.chargePpm === 0) {} return 0;") },
  ]);
  expect(await failedTrialOf(bytes, 500)).toContain("does not return");
});

test.each([
  ['(import "env" "seed" (func))', "it imports env.seed"],
  ["(func call 1) (func call 2) (func call 1)", "recursive"],
  ["(func) (start 0)", "outside a function"],
  ["(type (func)) (table 1 funcref) (func (call_indirect (type 0) (i32.const 0)))", "through a variable"],
  [`(memory 1) (data (i32.const 0) "${"f64 ".repeat(8200)}")`, /grows to 32\d\d\d bytes, but may have 32768/],
])("the contract refuses module %#", async (fields, cause) => {
  const bytes = (await loadWabt()).parseWat("module.wat", `(module ${fields})`).toBinary({}).buffer;
  expect(breachOf(bytes, await readModule("node"))).toMatch(cause);
});
