import { spawnSync } from "node:child_process";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import loadWabt from "wabt";
import { packagePath } from "../../../common/paths.js";
import { US_PER_HOUR } from "../../../common/time.js";
import { SHIPPED_WASM3_FOLDER, wasm3Folder, wasm3Sources } from "../../../host/engines/wasm3-source.js";
import { loadModule } from "../../../host/module/load.js";
import { HolderState, selector, testNetwork } from "../../../host/testing/index.js";
import { loadModules } from "../../../sim/run/modules.js";
import { Network } from "../../../sim/run/network.js";
import { addSource, BEAT_MS, expectCopy, KEY, SMALL } from "../../assembly/small-network.js";
import { pirrus } from "../../support/cli.js";
import { functionsOf } from "../../support/instance.js";
import { needTools } from "../../support/needs.js";
import { scenarioOf, temporaryFolder } from "../../support/scenario.js";

const PROBE = `(module
  (import "host" "flash_erase" (func $erase (param i32)))
  (memory (export "memory") 1)
  (global (export "__heap_base") i32 (i32.const 1000))
  (global $count (mut i32) (i32.const 0))
  (func (export "load") (param i32) (result i32) (i32.load (local.get 0)))
  (func (export "store") (param i32 i32) (i32.store8 (local.get 0) (local.get 1)))
  (func (export "divide") (param i32 i32) (result i32) (i32.div_u (local.get 0) (local.get 1)))
  (func (export "count") (result i32)
    (call $erase (global.get $count))
    (global.set $count (i32.add (global.get $count) (i32.const 1)))
    (global.get $count)))`;

async function probe(engine) {
  return loadModule((await loadWabt()).parseWat("probe.wat", PROBE).toBinary({}).buffer, engine);
}

describe("on wasm3", () => {
  beforeEach((context) => needTools(context, "clang"));

  test("a simulation with loss, reboots and transfers has the trace that it has on V8", async () => {
    const scenario = scenarioOf({
      topology: { nodes: 16 },
      radio: { loss: 0.15 },
      data: { window: "8KB" },
      protocol: { authenticate: true },
    });
    const run = async (engine, rebootEvery) => {
      const network = new Network(await loadModules("node", engine), scenario, scenario.policies[0]);
      for (let step = 1; step <= 12; step++) {
        network.kernel.runUntil((step * US_PER_HOUR) / 4);
        if (step % rebootEvery === 0) network.nodes[(step * 5) % 16].reboot();
      }
      const holders = network.nodes.flatMap((node) => node.instance.holders());
      expect(holders.filter(({ state }) => state === HolderState.Synced).length).toBeGreaterThan(8);
      return network.trace.digest();
    };
    const traceHash = await run("v8", 1);
    expect(await run("wasm3", 1)).toBe(traceHash);
    expect(await run("v8", 2)).not.toBe(traceHash);
  });

  test("pirrus sim gives the same runs on threads", { tags: "long" }, () => {
    const words = "sim paper --policy pirrus,fixed:1 --set topology.nodes=4 --set duration=1h --json --engine".split(
      " ",
    );
    const [v8, wasm3] = ["v8", "wasm3"].map((engine) => JSON.parse(pirrus([...words, engine]).stdout).runs);
    expect(wasm3).toEqual(v8.map((run) => ({ ...run, replay: run.replay.replace("v8", "wasm3") })));
  });

  test("the kit cuts the power in the middle of a write, and the node recovers", async () => {
    const network = await testNetwork({ engine: "wasm3", config: { ...SMALL, ...KEY } });
    const [source, holder] = [addSource(network), network.add(2)];
    network.chain([source, holder]);
    holder.flash.cutAfter(777);
    network.advanceUntil(() => !holder.isOn, 10 * BEAT_MS);
    holder.boot();
    network.advance(20 * BEAT_MS);
    expectCopy(holder, source);
  });

  test("the part modules load", async () => {
    expect((await selector("wasm3")).gainOf(123_456)).toBe((await selector("v8")).gainOf(123_456));
    for (const module of ["heartbeat", "transfer"]) {
      expect((await testNetwork({ engine: "wasm3", module })).add(1).isOn).toBe(true);
    }
  });

  test("memory ends at __heap_base, where V8 has the rest of the page", async () => {
    const instance = (await probe("wasm3")).instantiate({});
    const [{ memory }, functions] = [instance, functionsOf(instance)];
    functions.store(999, 0x7f);
    expect([memory.length, memory[999], functions.load(996)]).toEqual([1000, 0x7f, 0x7f000000]);
    expect(() => functions.load(997)).toThrow("out of bounds");
    expect(() => functions.store(1000, 1)).toThrow(WebAssembly.RuntimeError);
    expect(functionsOf((await probe("v8")).instantiate({ flash_erase() {} })).load(997)).toBe(0);
  });

  test("an import's error stops the call and is thrown as it is, any number of times", async () => {
    const error = new Error("power cut");
    let isCut = true;
    const flash_erase = () => {
      if (isCut) throw error;
    };
    const functions = functionsOf((await probe("wasm3")).instantiate({ flash_erase }));
    const thrown = new Set();
    for (let call = 0; call < 5000; call++) {
      try {
        thrown.add(functions.count());
      } catch (caught) {
        thrown.add(caught);
      }
    }
    expect([...thrown].map((each) => each === error)).toEqual([true]);
    expect(() => functions.divide(1, 0)).toThrow("divide by zero");
    isCut = false;
    expect(functions.count()).toBe(1);
  });

  test("instances share neither memory nor globals", async () => {
    const module = await probe("wasm3");
    const [first, second] = [1, 2].map(() => functionsOf(module.instantiate({ flash_erase() {} })));
    first.store(0, 5);
    expect([first.count(), first.count(), second.count(), second.load(0)]).toEqual([1, 2, 1, 0]);
  });

  test("the memory of a dropped instance is collected", () => {
    const script = `
      import { testNetwork } from "pirrus/testing";
      const node = (await testNetwork({ engine: "wasm3" })).add(1);
      const memories = [1, 2, 3].map(() => (node.boot(), new WeakRef(node.running.memory.buffer)));
      await new Promise(setImmediate);
      gc();
      console.log(memories.map((memory) => memory.deref() !== undefined).join());`;
    const options = { cwd: packagePath(), encoding: "utf8" };
    const { stdout } = spawnSync(process.execPath, ["--expose-gc", "--input-type=module", "-e", script], options);
    expect(stdout).toBe("false,false,true\n");
  });
});

test("without a compiler, only --engine wasm3 is refused, and it says what to install", () => {
  const env = { PATH: temporaryFolder(), PIRRUS_CACHE_DIR: temporaryFolder() };
  const words = "sim paper --set topology.nodes=4 --set duration=1h".split(" ");
  expect(pirrus(words, { env }).status).toBe(0);
  const { status, stderr } = pirrus([...words, "--engine", "wasm3"], { env });
  expect([status, stderr]).toEqual([2, expect.stringContaining("apt-get install clang lld")]);
});

test("WASM3_DIR selects a checkout, or says that it is none", () => {
  const shipped = wasm3Sources();
  const checkout = temporaryFolder();
  vi.stubEnv("WASM3_DIR", checkout);
  onTestFinished(() => vi.unstubAllEnvs());
  expect(wasm3Sources).toThrow(`WASM3_DIR: ${checkout} is not a checkout`);
  cpSync(SHIPPED_WASM3_FOLDER, join(checkout, "source"), { recursive: true });
  expect([wasm3Folder(), wasm3Sources()]).toEqual([join(checkout, "source"), shipped]);
});
