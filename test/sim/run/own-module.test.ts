import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { InputError } from "../../../common/errors.js";
import { packagePath } from "../../../common/paths.js";
import { simulate } from "../../../sim/index.js";
import { airtimeUs } from "../../../sim/radio/mac.js";
import { radioSettings } from "../../../sim/scenario/node-config.js";
import { closeBrowser, openPage } from "../../support/browser.js";
import { pirrus } from "../../support/cli.js";
import { CONFIG, call, compileFlood, IDLE, INPUT, moduleFile, TRICKLE } from "../../support/own-module.js";
import { scenarioOf, temporaryFile, temporaryFolder } from "../../support/scenario.js";

afterAll(closeBrowser);

const ID = `(i32.load (i32.const ${CONFIG + 4}))`;
const PAIR = { duration: "2h", topology: { nodes: 2, spacing: "10m" } };
const ONLY_PIRRUS = /target|lifetime|records|readings|availability|replicas|effort|drill/i;

/** Node 0 sends "abcde" every ten minutes. A receiver logs it, and reports its length as "a". */
const GREETER = {
  init: `(select (i32.const 1073741824) (i32.const 600000) ${ID})`,
  wake: `${call("radio_send", 0, 5, 65535)} i32.const 600000`,
  receive: `${call("log_line", INPUT, "(local.get 1)")} ${call("report_number", 0, 1, "(local.get 1)")} ${IDLE}`,
};

async function runOf(scenario, module, options = {}) {
  return (await simulate(scenario, { module, ...options })).runs[0];
}

describe("Trickle", () => {
  test.each([10, 200])("sends at most two frames an interval in a cell of %i", async (nodes) => {
    const run = await runOf(packagePath("examples/trickle/cell.yaml"), TRICKLE, { set: { "topology.nodes": nodes } });
    expect(run.perNode[0].neighbours).toBe(nodes - 1);
    expect(run.framesSent / 100).toBeGreaterThanOrEqual(1);
    expect(run.framesSent / 100).toBeLessThanOrEqual(2);
  });

  test("takes a new version across a grid of 250", async () => {
    const { log, reportedOverTime } = await runOf(packagePath("examples/trickle/grid.yaml"), TRICKLE);
    const arrivals = log.filter(({ text }) => text === "has version 1");
    expect(new Set(arrivals.map(({ node }) => node)).size).toBe(250);
    expect(reportedOverTime[0].reported.version).toMatchObject({ nodes: 250, max: 0 });
    expect(reportedOverTime.at(-1).reported.version.min).toBeGreaterThanOrEqual(1);
  });
});

test("a module in C, with no __heap_base, gives one trace on every engine", async (context) => {
  const module = compileFlood(context);
  const exported = WebAssembly.Module.exports(new WebAssembly.Module(readFileSync(module)));
  expect(exported.map(({ name }) => name)).not.toContain("__heap_base");
  const scenario = { duration: "10min", topology: { nodes: 5, columns: 5 } };
  const [run, interpreted] = [await runOf(scenario, module), await runOf(scenario, module, { engine: "wasm3" })];
  expect(run.perNode.map(({ reported }) => reported.hops)).toEqual([undefined, 1, 2, 3, 4]);
  expect([run.framesSent, interpreted.traceHash]).toEqual([50, run.traceHash]);
});

test.each([
  { mac: "csma" },
  { mac: "serial" },
  { mac: "802.15.4", wakeInterval: "125ms" },
  { mac: "lora", missedChecks: 0, wakeInterval: "500ms" },
])("a frame of five bytes arrives as five bytes over %j", async (radio) => {
  const run = await runOf({ ...PAIR, duration: "115min", radio }, moduleFile(GREETER));
  expect(run.log.map(({ node, text }) => `${node} ${text}`)).toEqual(Array(11).fill("1 abcde"));
  expect(run.reported).toEqual({ a: { nodes: 1, mean: 5, min: 5, max: 5, sum: 5 } });
});

test("a frame costs the airtime of its own length, up to an MTU that is no multiple of 4", async () => {
  const scenario = { ...PAIR, duration: "15min", radio: { mtu: "67B" } };
  const run = await runOf(scenario, moduleFile({ ...GREETER, wake: `${call("radio_send", 0, 67, 1)} ${IDLE}` }));
  const seconds = airtimeUs(radioSettings(scenarioOf(scenario)), 67) / 1e6;
  expect(run.perNode[0].joules.sending).toBeCloseTo(0.06 * seconds, 12);
  expect(run.reported.a.max).toBe(67);
});

test.each(["csma", "802.15.4", "lora"])("a frame for a node that does not exist is lost on %s", async (mac) => {
  const radio = { mac, ...(mac === "802.15.4" && { wakeInterval: "125ms" }) };
  const run = await runOf(
    { ...PAIR, radio },
    moduleFile({ ...GREETER, wake: `${call("radio_send", 0, 5, 900)} ${IDLE}` }),
  );
  expect([run.framesSent > 0, run.framesReceived, run.radioJoules > 0]).toEqual([true, 0, true]);
});

test("it gets records, reboots, deaths and flat batteries, and keeps its flash", async () => {
  // "a" counts the boots, by the words of flash that are used.
  const init = `(local $at i32) (loop ${call("flash_read", "(local.get $at)", 16, 4)}
    (local.set $at (i32.add (local.get $at) (i32.const 4))) (br_if 0 (i32.ne (i32.load (i32.const 16)) (i32.const -1))))
    ${call("flash_program", "(i32.sub (local.get $at) (i32.const 4))", 0, 4)}
    ${call("report_number", 0, 1, "(i32.div_u (local.get $at) (i32.const 4))")} ${IDLE}`;
  const events = [
    { at: "10min", type: "reboot", nodes: [0] },
    { at: "30min", type: "kill", nodes: [1] },
  ];
  const scenario = { ...PAIR, events, battery: { capacity: "20J" }, data: { record: "24B", interval: "1min" } };
  const run = await runOf(
    scenario,
    moduleFile({ init, append: `${call("report_number", 1, 1, "(local.get 1)")} ${IDLE}` }),
  );
  expect(run.perNode).toMatchObject([
    { cause: "battery", reported: { a: 2, b: 24 } },
    { cause: "scripted", diedAtHours: 0.5, reported: { a: 1 } },
  ]);
});

test.each(["paper", "forest"])("Pirrus is one such module, on %s", async (name) => {
  const options = { policies: "lean", set: { "topology.nodes": 6, duration: "30h" } };
  const { replay: _, ...builtIn } = await runOf(name, undefined, options);
  expect(await runOf(name, packagePath("dist/wasm/node.wasm"), options)).toMatchObject(builtIn);
});

test("a log is bounded, and so are the names", async () => {
  const chatter = await runOf(
    PAIR,
    moduleFile({ init: "i32.const 1000", wake: `${call("log_line", 0, 1)} i32.const 1000` }),
  );
  expect([chatter.log.length, chatter.logLinesDropped]).toEqual([10_000, 2 * 7200 - 10_000]);
  const wake = `(i32.store8 (i32.const 0) (i32.add (local.get 0) (i32.const 64))) ${call("report_number", 0, 1, 0)} i32.const 1`;
  await expect(runOf(PAIR, moduleFile({ init: "i32.const 1", wake }))).rejects.toThrow(
    /wake reported .* at most 32 names/,
  );
});

test.each([
  [{ policies: "lean" }, "has no policies"],
  [{ drill: "1h" }, "no records to recover"],
  [{ model: "heat.ts" }, "heat.ts is compiled into Pirrus"],
])("%j is refused", async (options, message) => {
  const error = await runOf(PAIR, moduleFile(), options).catch((caught) => caught);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
});

describe("on the command line", () => {
  const scenario = () => temporaryFile("pair.json", JSON.stringify(PAIR));

  test.each([
    [{ receive: null }, 2, 'mine.wasm: it does not export the function "receive"'],
    [{ ...GREETER, receive: "unreachable" }, 1, /mine\.wasm, node 1 at 600\.00\d+ s: receive trapped: unreachable\n$/],
    [{ ...GREETER, wake: "(loop (br 0)) i32.const 0" }, 1, "node 0 at 600 s: wake never returned"],
  ])("fault %# ends in one line", (parts, exitStatus, message) => {
    const { status, stdout, stderr } = pirrus(["sim", scenario(), "--module", moduleFile(parts)]);
    expect([status, stdout, stderr.trimEnd().split("\n").length]).toEqual([exitStatus, "", 1]);
    expect(stderr).toMatch(message);
  });

  test("every output has what was reported, and none has Pirrus's measures", { tags: "long" }, async (context) => {
    const out = temporaryFolder();
    const name = "<b>__proto__";
    const fields = `(data (i32.const 32) "${name}")`;
    const receive = `${call("report_number", 32, name.length, -7)} ${call("report_number", 35, 9, 1)} ${GREETER.receive}`;
    const module = moduleFile({ ...GREETER, fields, receive });
    const { status, stdout } = pirrus(["sim", scenario(), "--module", module, "--out", out, "--pcap"]);
    const read = (file) => readFileSync(join(out, file), "utf8");
    expect(status).toBe(0);
    for (const text of [stdout, ...["results.json", "runs.csv", "nodes.csv", "reported.csv"].map(read)])
      expect(text).toContain(name);
    for (const text of [stdout, ...["results.json", "runs.csv", "nodes.csv", "hourly.csv"].map(read)])
      expect(text).not.toMatch(ONLY_PIRRUS);
    expect(read("log.csv")).toMatch(/mine\.wasm,600\.\d+,1,abcde/);
    const [run] = JSON.parse(read("results.json")).runs;
    expect(run.replay).toMatch(/--module \S*mine\.wasm/);
    const capture = readFileSync(join(out, "mine.wasm.pcap"));
    expect([capture.length, capture.toString("latin1", 40, 45)]).toEqual([24 + 21 * run.framesSent, "abcde"]);

    const page = await openPage(context, read("report.html"));
    await page.selectOption(".map select", { label: "1" });
    await page.locator(".uplot").first().waitFor();
    expect(await page.innerText(".details")).toContain(`${name} -7`);
    expect(await page.locator(".chart:has(.uplot) h3").allInnerTexts()).toEqual(
      expect.arrayContaining([name, "__proto__"]),
    );
    expect(await page.textContent("main")).not.toMatch(/target|availability|replicas|NaN|undefined/i);
  });

  test("a sweep averages what was reported", { tags: "long" }, () => {
    const out = temporaryFolder();
    const module = moduleFile({
      init: `${call("report_number", 0, 1, `(i32.load (i32.const ${CONFIG + 8}))`)} ${IDLE}`,
    });
    const words = ["sweep", scenario(), "--module", module, "--seeds", "2", "--vary", "radio.loss=0,0.5", "--out", out];
    const { stdout, stderr } = pirrus([...words, "--json"]);
    expect(stdout, stderr).not.toMatch(ONLY_PIRRUS);
    const { groups, runs } = JSON.parse(stdout);
    const [first, second] = runs.map((run) => run["reported.a"]);
    expect(first).not.toBe(second);
    expect(groups[0]["reported.a"].mean).toBeCloseTo((first + second) / 2);
    expect(readFileSync(join(out, "means.csv"), "utf8")).toContain("reported.a,reported.aMargin");
    expect(JSON.parse(pirrus([...runs[1].replay.split(" ").slice(1), "--json"]).stdout).runs[0].reported.a.mean).toBe(
      second,
    );
  });
});
