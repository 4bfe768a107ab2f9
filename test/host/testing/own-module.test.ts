import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { packagePath } from "../../../common/paths.js";
import { readModule } from "../../../host/module/load.js";
import { BROADCAST, testNetwork } from "../../../host/testing/index.js";
import { CONFIG, call, IDLE, INPUT, moduleOf } from "../../support/own-module.js";
import { temporaryFile } from "../../support/scenario.js";

const bytesOf = (text) => new TextEncoder().encode(text);
const ID = `(i32.load (i32.const ${CONFIG + 4}))`;
/** Passes each frame on to the node with the next id. */
const RELAY = moduleOf({
  receive: `${call("radio_send", INPUT, "(local.get 1)", `(i32.add ${ID} (i32.const 1))`)} ${IDLE}`,
});

async function nodeOf(parts, options = {}) {
  const network = await testNetwork({ module: moduleOf(parts), ...options });
  return { network, node: network.add(3) };
}

describe.each(["v8", "wasm3"])("on %s", (engine) => {
  test.each(["address_of", "init"])("a missing %s is named", async (name) => {
    await expect(nodeOf({ [name]: null }, { engine })).rejects.toThrow(
      `module: it does not export the function "${name}"`,
    );
  });

  test("frames of any length go to the receiver that the radio was given, over the links' faults", async () => {
    const network = await testNetwork({ module: RELAY, engine });
    const [a, b, c] = [1, 2, 7].map((id) => network.add(id));
    network.mesh([a, b, c]);
    network.link(a, b).dropNext();
    for (const text of ["lost", "x", "seven b"]) a.deliver(bytesOf(text));
    expect(b.expectFrame(bytesOf("x"))).toMatchObject({ kind: "Frame", sender: 2, receiver: 3 });
    b.expectFrame("Frame", { bytes: bytesOf("seven b") });
    c.expectSilence(1000);
    expect(String(network.transcript)).toContain("1 > 2  <6c 6f 73 74>  (lost on the way to 2)");
  });

  test("a module with no Status has only its id and seed written", async () => {
    const { node } = await nodeOf({ init: `${call("radio_send", CONFIG, 16, -1)} ${IDLE}` }, { engine, seed: 9 });
    node.expectFrame("Frame", { bytes: new Uint8Array(Uint32Array.of(1, 3, 9, 0).buffer), receiver: BROADCAST });
  });

  test("flash and health work at unaligned pointers, and a power cut tears a write", async () => {
    const { node } = await nodeOf(
      {
        append: `${call("flash_program", 4096, INPUT, "(local.get 1)")} ${IDLE}`,
        init: `${call("flash_read", 4096, 33, 8)} ${call("health_read", 41)} ${call("radio_send", 33, 11, 0)} ${IDLE}`,
      },
      { engine },
    );
    node.flash.cutAfter(3);
    expect(node.append(bytesOf("ABCDEFGH"))).toBeUndefined();
    node.takeFrames();
    node.setCharge(0.000258);
    node.boot();
    node.expectFrame(Uint8Array.of(65, 66, 67, 255, 255, 255, 255, 255, 2, 1, 0));
    expect(node.append(bytesOf("ABCD"))).toBe(0);
  });

  test.each([
    ["unreachable", /wake trapped: .*unreachable/],
    ["(call $self) (i32.const 0)", /wake trapped: .*stack/],
    ["(loop (br 0)) (i32.const 0)", "wake never returned: it was stopped after 100 million steps"],
    [`(loop ${call("radio_send", 0, 1, 0)} (br 0)) ${IDLE}`, "never returned: it kept calling radio_send"],
    [`(loop ${call("health_read", 0)} (br 0)) ${IDLE}`, "never returned: it kept calling health_read"],
    ["i32.const 0", "wake keeps returning 0"],
    ["i32.const -1", "wake returned -1, which is a fault"],
    [`${call("radio_send", 0, 501, 0)} ${IDLE}`, "wake sent a frame of 501 bytes, but the MTU is 500"],
    [`${call("radio_send", 0, 0, 0)} ${IDLE}`, "wake sent an empty frame"],
    [
      `${call("radio_send", 65535, 2, 0)} ${IDLE}`,
      "needs 2 bytes at 65535 for radio_send, but its memory ends at 65536",
    ],
    [`${call("log_line", -1, 2)} ${IDLE}`, "needs 2 bytes at 4294967295 for log_line"],
    [`${call("flash_read", 0, 0, 3)} ${IDLE}`, "called flash_read for 3 bytes at 0"],
    [`${call("flash_erase", 2 ** 18)} ${IDLE}`, /misused flash_erase: .* beyond 262144/],
    [`${call("log_line", 0, 3)} unreachable`, "It had just logged: abc"],
  ])("a wake of %s is stopped, with the node and the time", async (wake, message) => {
    const { network } = await nodeOf({ init: "i32.const 1500", wake, fields: "(func $self (call $self))" }, { engine });
    const error = await (async () => network.advance(2000))().catch((caught) => caught);
    expect(error.message).toMatch(/^module, node 3 at 1500 ms: wake /);
    expect(error.message).toMatch(message);
  });

  test("a start function and _initialize both run first, and may use the imports", async () => {
    const fields = `(func $start ${call("log_line", 0, 1)}) (start $start) (func (export "_initialize") ${call("log_line", 1, 1)})`;
    const { node } = await nodeOf({ fields, init: `${call("log_line", 2, 1)} ${IDLE}` }, { engine });
    expect(node.log).toEqual(["a", "b", "c"]);
  });
});

test("a loop in a start function, or of tail calls, is stopped too", async () => {
  await expect(nodeOf({ fields: "(func $start (loop (br 0))) (start $start)" })).rejects.toThrow(
    "set-up never returned",
  );
  await expect(nodeOf({ fields: "(func $on (return_call $on))", init: `(call $on) ${IDLE}` })).rejects.toThrow(
    "init never returned",
  );
});

test("a memory may grow, up to a limit", async () => {
  const grow = (pages) => `(if (i32.lt_s (memory.grow (i32.const ${pages})) (i32.const 0)) (then unreachable))`;
  const receive = `${grow(200)} (i32.store8 (i32.const 70000) (i32.const 5)) ${call("radio_send", 70000, 1, 0)} ${IDLE}`;
  const { node } = await nodeOf({ receive });
  node.deliver(Uint8Array.of(1));
  node.expectFrame(Uint8Array.of(5));
  expect(() => node.deliver(Uint8Array.of(1))).toThrow("may grow to 16 MiB");
});

test("a codec names fields in expectations, links and transcripts", async () => {
  const codec = {
    decode: ([type, ...rest]) => (type < 2 ? { kind: ["Ping", "Pong"][type], path: rest } : undefined),
    encode: ({ kind, path }) => Uint8Array.of(Number(kind === "Pong"), ...path),
  };
  const network = await testNetwork({ module: RELAY, codec });
  const [a, b] = [network.add(1), network.add(2)];
  network.link(a, b).dropNext("Pong");
  a.deliver({ kind: "Pong", path: [] });
  a.deliver({ kind: "Ping", path: [4, 5] });
  expect(b.expectFrame("Ping", { path: [4, 5] }).bytes).toEqual(Uint8Array.of(0, 4, 5));
  expect(() => a.expectFrame("Ping", { path: [9] }, { ignoring: ["Pong"] })).toThrow(
    "Node 1 should send: Ping path=[9]\nIt sent: 1 > 2  Ping path=[4,5]",
  );
  expect(() => a.deliver(Uint8Array.of(9))).toThrow(/sent 1 bytes that are no frame.*<09>, which is no frame/s);
});

test("a build of Pirrus, given as bytes, keeps its frames and its tables", async () => {
  const transcripts = [];
  for (const module of ["node", await readModule("node")]) {
    const network = await testNetwork({ module });
    const [source, holder] = [network.add(1, { charge: 0.5 }), network.add(2)];
    network.chain([source, holder]);
    source.append(Uint8Array.of(1));
    network.advance(3_600_000);
    expect(source.holders()).toMatchObject([{ id: 2 }]);
    transcripts.push([String(network.transcript), source.status(), holder.peers(), holder.replicas()]);
  }
  expect(transcripts[1]).toEqual(transcripts[0]);
});

test("any other export is named when it is called", async () => {
  const { network, node } = await nodeOf({ init: "i32.const 5", wake: null });
  expect(() => node.append(Uint8Array.of(1))).toThrow('does not export "append"');
  expect(() => network.advance(10)).toThrow('does not export "wake"');
});

test.each([
  [Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0), /"memory", .*"address_of", .*"init"/],
  [Uint8Array.of(1, 2, 3), /not a WebAssembly module/],
  ["nod", /expected one of node, .* but got "nod"/],
  ["build/mine.wasm", "build/mine.wasm: no such module file"],
  [packagePath("examples/c/flood.c"), "Compile any other language to .wasm first"],
  [moduleOf({ imports: '(import "wasi_snapshot_preview1" "fd_write" (func))' }), /imports wasi\S+fd_write.*no WASI/],
  [
    moduleOf({ imports: '(import "host" "radio_send" (func (param i32)))' }),
    /imports "radio_send" as \(func \(param i32\)\)/,
  ],
  [moduleOf({ wake: null, fields: '(func (export "wake") (param i32))' }), /exports "wake" as .* \(result i32\)/],
])("what is no node is refused, case %#", async (module, message) => {
  await expect(testNetwork({ module })).rejects.toThrow(message);
});

describe("in AssemblyScript", () => {
  const NAMES = "advanceClock, arm, cancel, fired, log, nextWakeMs, report, start";
  const sourceOf = (init, wake = "", more = "") => `import { ${NAMES} } from "pirrus/sdk";
export { address_of } from "pirrus/sdk";
export function init(timeMs: u32): i32 { start(timeMs); ${init}; return nextWakeMs(); }
export function wake(timeMs: u32): i32 { advanceClock(timeMs); ${wake}; return nextWakeMs(); }
${more}`;

  test("text arrives whole, and only an armed timer ever fires", async () => {
    const init = 'log("é€😀\\n", -90); log("zero", 0); report("°C", -4); arm(0, 5); arm(7, 9); cancel(0)';
    const wake = 'for (let timer = 0; timer < 8; timer++) if (fired(timer)) log("fired", timer)';
    const network = await testNetwork({
      module: temporaryFile("mine.ts", sourceOf(init, wake, "export { __heap_base };")),
    });
    const node = network.add(1);
    network.advance(2 ** 33);
    expect([node.log, node.reported]).toEqual([["é€😀  -90", "zero 0", "fired 7"], { "°C": -4 }]);
  });

  test("an error is shown at its line in any file, and an edit is compiled again", async () => {
    const module = temporaryFile("my $& protocol.ts", sourceOf("check()", "", 'import { check } from "./checks";'));
    const checks = join(dirname(module), "checks.ts");
    writeFileSync(checks, "export function check(): void {\n  missing();\n}");
    await expect(testNetwork({ module })).rejects.toThrow(`in ${checks}:2:3`);
    writeFileSync(checks, "export function check(): void {}");
    (await testNetwork({ module })).add(1);
    writeFileSync(checks, 'export function check(): void {\n  assert(false, "Not so");\n}');
    const network = await testNetwork({ module });
    expect(() => network.add(1)).toThrow(/node 1 at 0 ms: init trapped.* Not so at checks\.ts:2/);
  });
});
