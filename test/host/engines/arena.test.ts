import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import loadWabt from "wabt";
import { packagePath } from "../../../common/paths.js";
import { US_PER_HOUR } from "../../../common/time.js";
import { Arena } from "../../../host/engines/arena.js";
import { NO_HOST } from "../../../host/engines/engine.js";
import { NorFlash } from "../../../host/flash/nor-flash.js";
import { nodeModule } from "../../../host/model/node-module.js";
import { loadModule } from "../../../host/module/load.js";
import { loadModules } from "../../../sim/run/modules.js";
import { Network } from "../../../sim/run/network.js";
import { CLI_PATH } from "../../support/cli.js";
import { functionsOf } from "../../support/instance.js";
import { needTools } from "../../support/needs.js";
import { scenarioOf } from "../../support/scenario.js";

const PROBE = `
  (import "host" "flash_read" (func $read (param i32 i32 i32)))
  (import "host" "radio_send" (func $send (param i32 i32 i32)))
  (memory (export "memory") 1)
  (global (export "__heap_base") i32 (i32.const 1000))
  (global $count (mut i64) (i64.const 40))
  (data (i32.const 16) "a\\"\\\\\\00z")
  (func (export "load") (param i32) (result i32) (i32.load offset=4 (local.get 0)))
  (func (export "store") (param i32 i32) (i32.store8 (local.get 0) (local.get 1)))
  (func (export "read") (param i32 i32 i32) (call $read (local.get 0) (local.get 1) (local.get 2)))
  (func (export "send") (param i32 i32) (call $send (local.get 0) (local.get 1) (i32.const 0)))
  (func (export "count") (result i32)
    (global.set $count (i64.add (global.get $count) (i64.const 1)))
    (i32.wrap_i64 (global.get $count)))`;
const FLASH_BYTES = 0x2_8000;

async function probe(extra = "") {
  const { buffer } = (await loadWabt()).parseWat("probe.wat", `(module ${PROBE} ${extra})`).toBinary({});
  return loadModule(buffer, "arena");
}

async function threeProbes() {
  const module = await probe();
  const arena = new Arena([{ module, count: 3 }], [FLASH_BYTES]);
  const instances = arena.instancesOf(module, 3, { send() {} });
  const flash = new NorFlash(FLASH_BYTES, 4096, arena.flashRoom(instances, 1, FLASH_BYTES));
  const hostReads = [];
  const flash_read = (address, to, bytes) => {
    hostReads.push(address);
    flash.read(address >>> 0, instances.wordsOf(1), instances.originOf(1) + to / 4, bytes / 4);
  };
  const start = (index) => instances.start(index, { ...NO_HOST, flash_read });
  return { copies: [0, 1, 2].map(start), start, flash, hostReads };
}

describe("a module that is not the project's own", () => {
  test("has its own memory, data and globals in each slice, afresh at each start", async () => {
    const { copies, start } = await threeProbes();
    expect(new Set(copies.map(({ memory }) => memory.buffer)).size).toBe(1);
    functionsOf(copies[1]).store(16, 7);
    expect([functionsOf(copies[1]).count(), functionsOf(copies[1]).count(), functionsOf(copies[2]).count()]).toEqual([
      41, 42, 41,
    ]);
    expect(copies.map(({ memory }) => memory[16])).toEqual([97, 7, 97]);
    const again = start(1);
    expect([[...again.memory.subarray(16, 22)], functionsOf(again).count()]).toEqual([[97, 34, 92, 0, 122, 0], 41]);
  });

  test("traps before it reaches past its slice, by itself or through the host", async () => {
    const { copies } = await threeProbes();
    const { load, store, read, send } = functionsOf(copies[1]);
    const before = Buffer.from(copies[0].memory.buffer).subarray(0, 8192).toString("hex");
    expect([load(992), store(999, 0), send(996, 4)]).toEqual([0, undefined, undefined]);
    for (const address of [1000, 1088, -1, -4, -1088, 2 ** 31]) {
      for (const reach of [
        () => load(address),
        () => store(address, 9),
        () => read(0, address, 4),
        () => send(address, 4),
      ])
        expect(reach).toThrow(WebAssembly.RuntimeError);
    }
    for (const reach of [() => load(993), () => read(0, 996, 8), () => read(0, 8, -4)])
      expect(reach).toThrow(WebAssembly.RuntimeError);
    expect(Buffer.from(copies[0].memory.buffer).subarray(0, 8192).toString("hex")).toBe(before);
  });

  test.for([
    "(func (drop (memory.grow (i32.const 1))))",
    "(func (memory.fill (i32.const 0) (i32.const 0) (i32.const 9999)))",
    "(table 1 funcref) (func (call_indirect (i32.const 0)))",
    "(func $early) (start $early)",
    '(data (i32.const 999) "ab")',
  ])("gets an instance for each copy if it has %s", async (extra) => {
    const module = await probe(extra);
    const instances = new Arena([{ module, count: 2 }], []).instancesOf(module, 2);
    const [first, second] = [0, 1].map((index) => instances.start(index, NO_HOST));
    expect(first.memory.buffer).not.toBe(second.memory.buffer);
    expect(instances.entry("count")(1)).toBe(41);
  });
});

test("a slice reads its flash by itself, but for chunks that are blank, borders and errors", async () => {
  const { copies, flash, hostReads } = await threeProbes();
  const [{ memory }, functions] = [copies[1], functionsOf(copies[1])];
  const pattern = Uint8Array.from({ length: 0x400 }, (_, index) => index * 7);
  for (const address of [0x1_fe00, FLASH_BYTES - 0x400]) flash.overwrite(address, pattern);
  for (const [address, bytes] of [
    [0x1_fe00, 16],
    [0x1_fe04, 300],
    [0x1_fff0, 32],
    [0x100, 16],
    [FLASH_BYTES - 8, 8],
  ]) {
    functions.read(address, 100, bytes);
    expect(memory.subarray(100, 100 + bytes)).toEqual(flash.subarray(address, address + bytes));
  }
  expect(hostReads).toEqual([0x1_fff0, 0x100]);
  for (const address of [FLASH_BYTES - 4, 0x1_fe01, -4])
    expect(() => functions.read(address, 100, 8)).toThrow(RangeError);
});

const SMALL = { topology: { nodes: 9 }, radio: { loss: 0.15 }, data: { window: "8KB" }, policies: ["pirrus"] };
const LORA = {
  hardware: "xiao-nrf52840",
  topology: { nodes: 6, spacing: "500m" },
  failure: { suddenDeath: "15%" },
  data: { record: "12B", interval: "10min", window: "2d", lag: "1h" },
};

test.for([
  ["loss and a key", { ...SMALL, protocol: { authenticate: true } }, 3],
  ["LoRa and a key", { ...LORA, protocol: { authenticate: true } }, 24],
  ["a user's model", SMALL, 3, "examples/models/alkaline.ts"],
])(
  "the arena, plain V8 and wasm3 give one trace with reboots, %s",
  { tags: "long" },
  async ([_, source, hours, model], context) => {
    needTools(context, "clang");
    const scenario = scenarioOf(source);
    const bytes = await nodeModule(model && packagePath(model));
    const traces = [];
    for (const engine of ["arena", "v8", "wasm3"]) {
      const network = new Network(await loadModules(bytes, engine), scenario, scenario.policies[0]);
      const [first, second] = network.nodes.map(({ instance }) => instance.memory.buffer);
      if (engine !== "wasm3") expect(first === second).toBe(engine === "arena");
      for (let step = 1; step <= 6; step++) {
        network.kernel.runUntil((step * hours * US_PER_HOUR) / 6);
        network.nodes[step % network.nodes.length].reboot();
      }
      expect(network.radio.framesReceived).toBeGreaterThan(300);
      traces.push(network.trace.digest());
    }
    expect(new Set(traces).size).toBe(1);
  },
);

test.for(["sim paper --set duration=1h", "sim forest --set duration=2d", "sweep flood --seeds 3 --set duration=1h"])(
  "%s runs in 16 GB of address space",
  { tags: "long" },
  (command, context) => {
    needTools(context, "prlimit");
    const words = ["--as=16000000000", process.execPath, CLI_PATH, ...command.split(" "), "--json"];
    const { status, stdout, stderr } = spawnSync("prlimit", words, { encoding: "utf8", maxBuffer: 2 ** 28 });
    expect(status, stderr).toBe(0);
    expect(JSON.parse(stdout).runs.length).toBeGreaterThan(1);
  },
);
