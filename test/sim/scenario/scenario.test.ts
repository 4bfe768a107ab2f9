import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../common/errors.js";
import { packagePath } from "../../../common/paths.js";
import { BUILT_IN_SCENARIOS } from "../../../sim/scenario/built-in.js";
import { SCENARIO_KEYS } from "../../../sim/scenario/grammar.js";
import { nodeConfig } from "../../../sim/scenario/node-config.js";
import { scenarioTemplate } from "../../../sim/scenario/template.js";
import { scenarioOf, temporaryFile, temporaryFolder } from "../../support/scenario.js";

const read = (contents, name = "s.yaml") => scenarioOf(temporaryFile(name, contents));

test("the paper scenario has the paper's figures", () => {
  const paper = scenarioOf("paper");
  expect(paper).toMatchObject({
    duration: 168 * 3600e6,
    topology: { nodes: 250 },
    radio: { bitrate: 400_000, mtu: 500, preamble: 192, header: 28, loss: 0 },
    battery: { capacity: 2500, minCharge: 0.75, maxCharge: 1 },
    power: { idle: 0.0035, send: 0.06, receive: 0.03 },
    data: { interval: 3600e6, startFull: true },
  });
  expect(nodeConfig(paper, paper.policies[0])).toMatchObject({
    allowedLossPpm: 100_000,
    hopLimit: 3,
    heartbeatMs: 300_000,
    recordBytes: 1024,
    windowRecords: 80,
    replicaSlots: 12,
  });
});

test("the file that init writes reads as the defaults, but allows for sudden death", () => {
  expect(read(scenarioTemplate())).toEqual(scenarioOf({ failure: { suddenDeath: "15%" } }));
  expect(scenarioOf({}).policies[0].name).toBe("lean");
});

test.each([...BUILT_IN_SCENARIOS.keys()])("init --from %s writes that scenario", (name) => {
  expect(read(scenarioTemplate(name))).toEqual(scenarioOf(name));
});

test("in the file that init writes, the hardware and the channel access can be changed", () => {
  const text = scenarioTemplate();
  expect(text.split("\n").length).toBeLessThan(40);
  expect(read(text.replace("hardware: paper", "hardware: tmote-sky"))).toMatchObject({
    power: { send: 0.0585 },
    radio: { bitrate: 250_000 },
  });
  expect(read(text.replace("# mac: lora", "mac: serial")).radio).toMatchObject({ bitrate: 9600, mtu: 128 });
});

test("the manual lists every key", () => {
  const manual = readFileSync(packagePath("docs/reference/scenarios.md"), "utf8");
  expect(SCENARIO_KEYS.map(({ path }) => path.join(".")).filter((key) => !manual.includes(`\`${key}\``))).toEqual([]);
});

describe("the same scenario", () => {
  const clean = "duration: 2d\ntarget: 0.95\nradio:\n  range: 1.5km\n  preamble: 10µs\n";
  test.each([
    ["as JSON", '{\n\t"duration": "48 h", "target": "95%",\n\t"radio": {"range": "1500m", "preamble": "10us"}}'],
    ["with dotted keys in any case", "DURATION: 2d\nTarget: .95\nradio.range: 1.5km\nRadio.Preamble: 0.01ms\ndata:\n"],
    ["with a byte-order mark and CRLF", `\ufeff${clean.replaceAll("\n", "\r\n")}`],
    ["with no-break spaces", clean.replaceAll(" ", "\u00a0")],
    ["in UTF-16", Buffer.from(`\ufeff${clean}`, "utf16le")],
    ["in big-endian UTF-16 with no mark", Buffer.from(clean, "utf16le").swap16()],
    ["in a legacy code page", Buffer.from(clean, "latin1")],
  ])("%s", (_, contents) => {
    expect(read(contents)).toEqual(read(clean));
    expect(read(contents).radio).toMatchObject({ range: 1500, preamble: 10 });
  });
});

test.each([
  ["seed: 1\nradio:\n  rnage: 10m", /s\.yaml:3: unknown key "radio.rnage". Did you mean "radio.range"\?/],
  ["nodes: 10", /Did you mean "topology.nodes"/],
  ["duration: 168", /s\.yaml:1: duration: expected a time such as 168h.*but got 168/],
  ["radio: {range: 5h}", /radio.range: expected a distance/],
  ["target: 90", /target: expected a fraction from 0 to 0.999999, or a percentage/],
  ["target:", /target: expected .* but got nothing/],
  ["topology: {nodes: 65001}", /a whole number from 1 to 65000/],
  ["topology: 5", /topology: expected a section/],
  ["policies: [fixed:25]", /policies: expected a list of lean, pirrus/],
  ["mule: {route: every}", /mule.route: expected all, or a list of node ids/],
  ["mule: {route: []}", /mule.route: expected at least one stop/],
  ["version: 2", /version: expected/],
  ["data: {window: 100B}", /data.window: expected room for 1 to 65535 records of 1024B/],
  ["data: {record: 1B}", /data.window: .* it was left at its default/],
  ["storage: {sector: 1000B}", /a power of two/],
  ["seed: 1\nseed: 2", /s\.yaml:2: not valid YAML or JSON/],
  ["seed: 1\nSeed: 2", /s\.yaml:2: seed is already set at .*s\.yaml:1/],
  ["a: [1\nb: 2", /not valid YAML or JSON/],
  ["", /expected keys and values/],
  ["__proto__: {seed: 3}", /unknown key "__proto__"/],
  ["seed: &a [*a]", /seed: expected/],
  ["\x89PNG\0\0\0", /binary file/],
  [`seed: ${"[".repeat(100_000)}`, /s.yaml:1: nested over the limit of 64 levels/],
])("mistake %# is named", (contents, message) => {
  expect(() => read(contents)).toThrow(message);
  expect(() => read(contents)).toThrow(InputError);
});

test("every mistake is reported at once", () => {
  expect(() => read("sede: 1\ntarget: 2\nduration: x")).toThrow(/sede.*\n.*duration.*\n.*target/);
});

test("a scenario that cannot be found or read says why", () => {
  expect(() => scenarioOf("papre")).toThrow(/Did you mean "paper"/);
  expect(() => scenarioOf("missing.yaml")).toThrow(/missing.yaml: no such file/);
  expect(() => scenarioOf(temporaryFolder())).toThrow(/a folder/);
  expect(() => read("#".repeat(2 ** 20 + 1))).toThrow(/the limit is/);
});
