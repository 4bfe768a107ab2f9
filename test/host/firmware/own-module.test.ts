// A user's own protocol, on emulated boards.
// @module-tag long

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../../../common/paths.js";
import { US_PER_SECOND } from "../../../common/time.js";
import { encodeSlip, SlipDecoder } from "../../../host/gateway/slip.js";
import { moduleBytesOf } from "../../../host/module/own/file.js";
import { loadModules } from "../../../sim/run/modules.js";
import { Network } from "../../../sim/run/network.js";
import { eventually } from "../../support/background.js";
import { BoardOnAir, flashedBoard } from "../../support/boards/on-air.js";
import { pirrus } from "../../support/cli.js";
import { QemuMicrobit } from "../../support/microbit/qemu.js";
import { needTools } from "../../support/needs.js";
import { call, compileFlood, IDLE, moduleFile, TRICKLE } from "../../support/own-module.js";
import { EmulatedPico } from "../../support/pico/emulator.js";
import { buildUf2 } from "../../support/pico/network.js";
import { scenarioOf, temporaryFile, temporaryFolder } from "../../support/scenario.js";

const ALIGNED = { config: 64, input: 1024 };

/** What a Pico sends in answer to a frame. */
function answersOf(uf2, frame) {
  const [board, decoder, sent] = [new EmulatedPico(), new SlipDecoder(), []];
  board.onByte = (byte) => sent.push(...decoder.push(Uint8Array.of(byte)));
  board.loadUf2(uf2);
  board.powerOn();
  board.runUntil(US_PER_SECOND / 4);
  board.feed(encodeSlip(frame));
  board.runUntil((3 * US_PER_SECOND) / 2);
  return sent.map((bytes) => [...bytes]);
}

test("a Pico runs Trickle", (context) => {
  expect(answersOf(buildUf2(context, "--module", TRICKLE), Uint8Array.of(5, 0, 0, 0))).toEqual([[5, 0, 0, 0]]);
});

test("a Pico runs C with no __heap_base, no Status and no append", (context) => {
  const uf2 = buildUf2(context, "--module", compileFlood(context), "--set", "data.interval=100ms");
  expect(answersOf(uf2, Uint8Array.of(9, 0, 4))).toEqual([[9, 0, 5]]);
});

test("a Pico runs _initialize, and writes no more of Config than the module has room for", (context) => {
  const fields = '(func (export "_initialize") (i32.store8 (i32.const 76) (i32.const 42)))';
  const module = moduleFile({
    ...ALIGNED,
    fields,
    receive: `${call("radio_send", 68, 1, 0)} ${call("radio_send", 76, 1, 0)} ${IDLE}`,
  });
  expect(answersOf(buildUf2(context, "--module", module, "--id", "7"), Uint8Array.of(1))).toEqual([[7], [42]]);
});

test("a micro:bit runs C that exports __heap_base", async (context) => {
  needTools(context, "arm-none-eabi-gcc", "qemu-system-arm");
  const path = join(temporaryFolder(), "flood.hex");
  const module = compileFlood(context, "-Wl,--export=__heap_base,-z,stack-size=1024");
  const { status, stderr } = pirrus(["firmware", "--board", "microbit", "--module", module, "--out", path]);
  expect(status, stderr).toBe(0);
  const [board, sent] = [await QemuMicrobit.start(path), []];
  board.onFrame = (frame) => sent.push([...frame]);
  await eventually(() => {
    board.send(Uint8Array.of(9, 0, 4));
    expect(sent).toEqual([[9, 0, 5]]);
  });
});

test.for(["xiao-nrf52840", "pico-sx1262"])("%s floods over LoRa to a simulated node", async (name, context) => {
  const module = compileFlood(context);
  const settings = { hardware: name, topology: { nodes: 2, spacing: "50m" } };
  const scenario = scenarioOf(settings);
  const modules = await loadModules(await moduleBytesOf(module), "arena", module);
  const network = new Network(modules, scenario, scenario.policies[0]);
  const path = temporaryFile("pair.json", JSON.stringify(settings));
  new BoardOnAir(
    network,
    0,
    flashedBoard(context, name, "--scenario", path, "--id", "0", "--module", module),
  ).powerOn();
  network.kernel.runUntil(900 * US_PER_SECOND);
  expect(network.output.reportedBy(1)).toEqual({ hops: 1 });
});

test("a selection rule goes into the library", () => {
  const [folder, rule] = [temporaryFolder(), packagePath("examples/policies/reliable-first.ts")];
  expect(pirrus(["firmware", "--export", folder, "--policy", rule]).stdout).toContain(`policy ${rule}`);
  const [exported, builtIn] = [join(folder, "extras/node.wasm"), packagePath("dist/wasm/node.wasm")];
  expect(readFileSync(exported).equals(readFileSync(builtIn))).toBe(false);
});

test.each([
  [ALIGNED, "it needs 65536 bytes of RAM for its memory, and there are 10240. A board backs only"],
  [{ wake: "(i32.trunc_f32_u (f32.const 1))" }, "floating point"],
  [{ wake: "(memory.grow (i32.const 1))" }, "allocates memory"],
  [{ fields: "(func $self (call $self))" }, "recursive"],
  [{ imports: '(import "env" "abort" (func (param i32 i32 i32 i32)))' }, "--use abort="],
  [{ fields: '(global (export "__heap_base") i32 (i32.const 4096))' }, "its Config is at 101"],
  [{ ...ALIGNED, fields: '(global (export "__heap_base") i32 (i32.const 1500))' }, "no room for 1024 bytes of Input"],
])("module %# is refused for the micro:bit", (parts, cause) => {
  const { status, stderr } = pirrus(["firmware", "--board", "microbit", "--module", moduleFile(parts)]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("it cannot run on the micro:bit V1: ")]);
  expect(stderr).toContain(cause);
});
