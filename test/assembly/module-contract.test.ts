// What small interpreters need of a module, checked on the built bytes.

import { describe, expect, test } from "vitest";
import loadWabt from "wabt";
import { Area, Fault, MAX_FLOODED_PEERS, MAX_HOLDERS, MAX_MTU_BYTES, MAX_RECORD_BYTES, MAX_REPLICAS } from "#layout";
import { DEFAULT_CONFIG } from "../../host/module/config.js";
import { readModule } from "../../host/module/load.js";
import { BOARD_MODULE_NAMES, MODULE_NAMES } from "../../host/module/names.js";
import { frame, HolderState } from "../../host/testing/index.js";
import { TestNetwork } from "../../host/testing/test-network.js";
import { addSource, appendRecords, BEAT_MS, expectCopy, KEY, SMALL } from "./small-network.js";

const wabt = await loadWabt();
const KIB = 1024;
const PAGE_BYTES = 64 * KIB;
const FLASH = ["flash_erase", "flash_program", "flash_read"];
const IMPORTS = {
  node: [...FLASH, "health_read", "radio_send"],
  heartbeat: ["health_read", "radio_send"],
  select: [],
  lora: [],
  transfer: [...FLASH, "radio_send"],
};
const CALLS = {
  node: ["append", "receive", "wake"],
  heartbeat: ["receive", "wake"],
  select: ["select_holders"],
  lora: ["send", "done", "wake"],
  transfer: ["append", "receive", "set_holder", "wake"],
};
const LATER_FEATURES = "mutable_globals sat_float_to_int sign_extension simd multi_value bulk_memory reference_types";

function disassemble(bytes) {
  const features = Object.fromEntries(LATER_FEATURES.split(" ").map((feature) => [feature, false]));
  const module = wabt.readWasm(bytes, { ...features, check: true });
  module.validate(features);
  return module.toText({});
}

const assemble = (text) => wabt.parseWat("module.wat", text).toBinary({}).buffer;

function instantiate(bytes, imports) {
  return new WebAssembly.Instance(new WebAssembly.Module(bytes), { host: imports }).exports;
}

/** An instance that fails the test if it calls its host. */
function unhosted(bytes) {
  return instantiate(bytes, Object.fromEntries(IMPORTS.node.map((name) => [name, () => expect.unreachable(name)])));
}

/** The longest chain of calls, and the most parameters and locals along any chain. Throws on recursion. */
function stackUse(text) {
  const bodies = text.split(/^ {2}\(func \(;/m).slice(1);
  const functions = new Map(bodies.map((body) => [Number.parseInt(body, 10), body]));
  const known = new Map();
  const visit = (index, callers) => {
    if (callers.includes(index)) throw new Error(`Recursion through functions ${callers}`);
    const body = functions.get(index);
    if (!body) return { calls: 0, locals: 0 };
    if (!known.has(index)) {
      const callees = [...body.matchAll(/\bcall (\d+)/g)].map(([, callee]) => visit(+callee, [...callers, index]));
      const locals = (body.match(/\((param|local) [^)]*\)/g) ?? []).join().match(/i32|i64/g)?.length ?? 0;
      const most = (field) => Math.max(0, ...callees.map((use) => use[field]));
      known.set(index, { calls: 1 + most("calls"), locals: locals + most("locals") });
    }
    return known.get(index);
  };
  const uses = [...functions.keys()].map((index) => visit(index, []));
  return { calls: Math.max(...uses.map(({ calls }) => calls)), locals: Math.max(...uses.map(({ locals }) => locals)) };
}

/**
 * Moves the module's memory to the very end of its page, so that any read or write past `backedBytes` traps. Also counts
 * the passes through loops, and keeps the most that one call made.
 */
async function confined(name, missingBytes = 0) {
  const original = await readModule(name);
  const backedBytes = unhosted(original).__heap_base.value - missingBytes;
  const shift = PAGE_BYTES - backedBytes;
  const text = disassemble(original)
    .replace(
      /(\.(?:load|store)\w*)(?: offset=(\d+))?/g,
      (_, access, offset = 0) => `${access} offset=${+offset + shift}`,
    )
    .replace(/(\(data \S+ \(i32.const )(\d+)/g, (_, start, address) => `${start}${+address + shift}`)
    .replace(/^ +loop\b.*$/gm, "$&\n global.get $passes i32.const 1 i32.add global.set $passes")
    .replace(/\)\s*$/, '(global $passes (export "passes") (mut i32) (i32.const 0)))');
  const compiled = new WebAssembly.Module(assemble(text));
  const module = {
    mostPasses: 0,
    instantiate(host) {
      const { memory, passes, ...exports } = new WebAssembly.Instance(compiled, { host }).exports;
      const counted =
        (call) =>
        (...parameters) => {
          passes.value = 0;
          const result = call(...parameters);
          module.mostPasses = Math.max(module.mostPasses, passes.value);
          return result;
        };
      const functions = Object.fromEntries(Object.entries(exports).map(([key, call]) => [key, counted(call)]));
      return { memory: new Uint8Array(memory.buffer, shift), exported: (name) => functions[name] };
    },
  };
  return module;
}

describe.each(BOARD_MODULE_NAMES)("%s.wasm", (name) => {
  test("validates as WebAssembly 1.0, with no start function, floats, indirect calls or resizing", async () => {
    const code = disassemble(await readModule(name)).replace(/^ {2}\(data .*$/gm, "");
    expect(code.match(/\(start |\bf32\b|\bf64\b|call_indirect|memory\.(grow|size)/g)).toBeNull();
    expect(code).toContain("(memory (;0;) 1");
    // wabt lets the export of a mutable global pass, though 1.0 interpreters may not.
    for (const [, index] of code.matchAll(/\(export "\w+" \(global (\d+)/g)) {
      expect(code).toContain(`(global (;${index};) i32`);
    }
  });

  test("imports a fixed list", async () => {
    const imports = WebAssembly.Module.imports(new WebAssembly.Module(await readModule(name)));
    expect(imports.map((each) => `${each.module}.${each.name}`).sort()).toEqual(IMPORTS[name].map((n) => `host.${n}`));
  });

  test("has no recursion, and a shallow stack", async () => {
    const { calls, locals } = stackUse(disassemble(await readModule(name)));
    expect(calls).toBeGreaterThan(1);
    expect(calls).toBeLessThanOrEqual(12);
    expect(locals).toBeLessThanOrEqual(96);
  });

  test("fits its budgets", async () => {
    const bytes = await readModule(name);
    const { __data_end, __heap_base } = unhosted(bytes);
    expect(bytes.length).toBeLessThanOrEqual((name === "node" ? 32 : 10) * KIB);
    expect(__heap_base.value).toBeLessThanOrEqual(10 * KIB);
    expect(__data_end.value).toBeLessThanOrEqual(__heap_base.value);
  });

  test("until init has succeeded, calls return an error and change nothing", async () => {
    const exports = unhosted(await readModule(name));
    const memory = () => Buffer.from(exports.memory.buffer.slice(0));
    const before = memory();
    const results = () => CALLS[name].map((call) => exports[call](1000, 24, 1));
    expect(results()).toEqual(CALLS[name].map(() => Fault.NotStarted));
    expect(exports.init(0)).toBe(Fault.BadConfig);
    expect(results()).toEqual(CALLS[name].map(() => Fault.NotStarted));
    expect(memory().equals(before)).toBe(true);
  });
});

test.each(MODULE_NAMES)("%s.wasm refuses a second init", async (name) => {
  const node = new TestNetwork(await confined(name), { config: SMALL }).add(1);
  expect(() => node.call("init")).toThrow("AlreadyStarted");
});

describe("the checks themselves", () => {
  test.each([
    "(func (param i32) (result i32) local.get 0 i32.extend8_s)",
    "(memory 1) (func i32.const 0 i32.const 0 i32.const 0 memory.fill)",
  ])("refuse %s", (fields) => {
    const bytes = assemble(`(module ${fields})`);
    expect(() => disassemble(bytes)).toThrow();
  });

  test("find recursion", () => {
    expect(() => stackUse(disassemble(assemble("(module (func call 1) (func call 0))")))).toThrow("Recursion");
  });

  test("trap a module that is backed by too little memory", async () => {
    await expect(async () => busyNetwork(await confined("node", 64), KEY)).rejects.toThrow(/bounds|offset/);
  });
});

/** Fills the peer, holder and replica tables, with the largest records, then audits, reboots and releases. */
function busyNetwork(module, config) {
  const shape = { recordBytes: MAX_RECORD_BYTES, mtuBytes: MAX_MTU_BYTES, windowRecords: 2, hopLimit: 1 };
  const network = new TestNetwork(module, { config: { ...SMALL, ...shape, auditBeats: 3, ...config } });
  const hub = addSource(network, 1, { charge: 0.05, config: { replicaSlots: MAX_REPLICAS + 2 } });
  const spokes = Array.from({ length: MAX_FLOODED_PEERS + 2 }, (_, index) => network.add(index + 2, { charge: 0.05 }));
  for (const spoke of spokes) {
    appendRecords(spoke, 2);
    network.chain([hub, spoke]);
  }
  network.advance(10 * BEAT_MS);
  expect([hub.peers().length, hub.holders().length, hub.replicas().length]).toEqual([
    MAX_FLOODED_PEERS,
    MAX_HOLDERS,
    MAX_REPLICAS,
  ]);
  hub.boot();
  hub.setCharge(1);
  network.advance(12 * BEAT_MS);
  expect(spokes.flatMap((spoke) => spoke.replicas())).toEqual([]);
}

describe("with memory cut at __heap_base", () => {
  test.each([0, 1])("node.wasm runs with every table full, keyed %i", async (keyed) => {
    busyNetwork(await confined("node"), { ...KEY, keyed });
  });

  test("heartbeat.wasm overflows its table and relays", async () => {
    const node = new TestNetwork(await confined("heartbeat")).add(1);
    for (let id = 2; id < 3 * MAX_FLOODED_PEERS; id++) {
      node.deliver(frame("Heartbeat", { sender: id, origin: id, gain: 500 * id, freeSlots: 1, hopLimit: 3 }));
      node.deliver(frame("Data", { sender: 500, receiver: 1, origin: 500 + id, destination: id }));
    }
    node.expectFrame("Heartbeat", {}, { ignoring: ["Data"] });
    expect(node.peers()).toHaveLength(MAX_FLOODED_PEERS);
  });

  test("select.wasm chooses from a full table", async () => {
    const { running } = new TestNetwork(await confined("select"), { config: SMALL }).add(0);
    for (let id = 1; id <= MAX_FLOODED_PEERS; id++) running.call("peer_row", id);
    running.call("select_holders");
    expect([running.call("peer_row", 99), running.call("address_of", Area.Peer, MAX_FLOODED_PEERS)]).toEqual([0, 0]);
  });

  test("transfer.wasm copies a window", async () => {
    const network = new TestNetwork(await confined("transfer"), { config: { replicaSlots: MAX_REPLICAS } });
    const [source, holder] = [addSource(network, 1, { status: { incarnation: 1 } }), network.add(2)];
    network.chain([source, holder], { loss: 0.1 });
    source.call("set_holder", 2, HolderState.Opening);
    network.advance(10 * BEAT_MS);
    expect(holder.replicas()).toMatchObject([{ next: DEFAULT_CONFIG.windowRecords }]);
  });
});

test("no call does much more work than checking one window", async () => {
  const module = await confined("node");
  const network = new TestNetwork(module, { config: { ...KEY, heartbeatMs: BEAT_MS, auditBeats: 3 } });
  const [source, holder] = [addSource(network), network.add(2)];
  network.chain([source, holder]);
  for (const node of [source, holder, source]) {
    appendRecords(source, 100);
    network.advance(10 * BEAT_MS);
    node.boot();
  }
  expectCopy(holder, source);
  // The checksum takes 8 bytes a pass.
  const windowPasses = (DEFAULT_CONFIG.windowRecords * DEFAULT_CONFIG.recordBytes) / 8;
  expect(module.mostPasses).toBeGreaterThan(windowPasses);
  expect(module.mostPasses).toBeLessThan(1.5 * windowPasses);
});
