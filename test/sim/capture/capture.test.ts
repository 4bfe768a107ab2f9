import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { FRAME_LAYOUTS, frame } from "../../../host/module/frames.js";
import { FIELD_BYTES } from "../../../host/module/struct.js";
import { luaDissector } from "../../../sim/capture/dissector.js";
import { PcapWriter } from "../../../sim/capture/pcap.js";
import { TraceHash } from "../../../sim/metrics/trace-hash.js";
import { pirrus } from "../../support/cli.js";
import { needTools } from "../../support/needs.js";
import { temporaryFolder } from "../../support/scenario.js";

/** An object of the fields for each frame. */
function tshark(folder, capture, fields) {
  const words = [
    "-n",
    "-X",
    "lua_script:pirrus.lua",
    "-r",
    capture,
    "-Tjson",
    ...fields.flatMap((name) => ["-e", name]),
  ];
  const { status, stdout, stderr } = spawnSync("tshark", words, { cwd: folder, encoding: "utf8", maxBuffer: 2 ** 28 });
  expect(stderr).not.toMatch(/lua/i);
  expect(status).toBe(0);
  return JSON.parse(stdout).map(({ _source }) =>
    Object.fromEntries(fields.map((name) => [name, _source.layers[name]?.[0]])),
  );
}

function captureOf(frames, ids = []) {
  const folder = temporaryFolder();
  const writer = new PcapWriter(join(folder, "test.pcap"));
  for (const bytes of frames) writer.addFrame(2 ** 42 + 1, new Int32Array(bytes.buffer), 0, bytes.length);
  writer.close();
  writeFileSync(join(folder, "pirrus.lua"), luaDissector(ids));
  return folder;
}

test("--out and --pcap change no result, and the files hold what the run gave", (context) => {
  const out = temporaryFolder();
  const settings = ["topology.nodes=4", "duration=2h", "protocol.authenticate=true"].flatMap((each) => ["--set", each]);
  const words = ["sim", ...settings, "--policy", "fixed:1,none", "--json"];
  const { stdout, stderr } = pirrus([...words, "--out", out, "--pcap"]);
  expect(stdout).toBe(pirrus(words).stdout);
  expect(stderr.trim().split("\n").at(-1)).toBe(`Wrote ${join(out, "report.html")}`);

  const [run] = JSON.parse(stdout).runs;
  const table = (name) => parse(readFileSync(join(out, name)), { bom: true, columns: true, cast: true });
  expect(table("runs.csv")).toMatchObject([{ framesSent: run.framesSent, lifetimeHours: "" }, { lifetimeHours: 1 }]);
  expect(table("hourly.csv")[1]).toEqual({ policy: "fixed:1", ...run.hourly[1], radioJoules: run.radioJoules });
  const { joules: _, ...node } = run.perNode[3];
  expect(table("nodes.csv")[3]).toEqual({
    policy: "fixed:1",
    ...node,
    flatAtHours: "",
    id: 3,
    diedAtHours: "",
    cause: "",
    isBestEffort: 0,
  });

  const words32 = new Int32Array(Uint8Array.from(readFileSync(join(out, "fixed-1.pcap"))).buffer);
  const trace = new TraceHash();
  for (let at = 6; at < words32.length; at += 4 + words32[at + 2] / 4) {
    trace.addFrame(words32[at] * 1e6 + words32[at + 1], words32[at + 4] >>> 16, words32, at + 4, words32[at + 2]);
  }
  expect(trace.digest()).toBe(run.traceHash);

  needTools(context, "tshark");
  const frames = tshark(out, "fixed-1.pcap", ["pirrus.tagHigh", "_ws.expert"]);
  expect(frames).toHaveLength(run.framesSent);
  expect(frames.filter((each) => !each["pirrus.tagHigh"] || each["_ws.expert"])).toEqual([]);
});

test("--pcap without --out is bad usage", () => {
  expect(pirrus(["sim", "--pcap"])).toMatchObject({ status: 2, stderr: expect.stringContaining("needs --out") });
});

test("tshark reads every field of every frame type", (context) => {
  needTools(context, "tshark");
  const samples = Object.entries(FRAME_LAYOUTS).map(([kind, { fields }]) => {
    const values = Object.entries(fields)
      .slice(2)
      .map(([name, { type, offset }]) => {
        const topBit = 1n << BigInt(8 * FIELD_BYTES[type] - 1);
        return [name, (type === "i32" ? -topBit : topBit) + BigInt(offset)];
      });
    return { kind, values: Object.fromEntries(values) };
  });
  const payload = Uint8Array.of(1, 2, 3, 4);
  const folder = captureOf(samples.map(({ kind, values }) => frame(kind, { ...values, payload })));
  const names = new Set(samples.flatMap(({ values }) => Object.keys(values).map((name) => `pirrus.${name}`)));
  const shown = tshark(folder, "test.pcap", [...names, "pirrus.payload", "frame.time_epoch", "_ws.col.Info"]);
  for (const [index, { kind, values }] of samples.entries()) {
    const each = shown[index];
    for (const name in values) expect(BigInt(each[`pirrus.${name}`]), `${kind}.${name}`).toBe(values[name]);
    expect(each["_ws.col.Info"].split(" ")[0]).toBe(kind);
    expect(each["pirrus.payload"].replaceAll(":", "")).toBe("01020304");
    expect(each["frame.time_epoch"]).toBe("4398046.511105000");
  }
});

test("the dissector shows aims and conditions, whatever the network's name", (context) => {
  needTools(context, "tshark");
  const halves = (...values) => ({ payload: new Uint8Array(Uint16Array.from(values).buffer) });
  const frames = [frame("List", halves(7, 0, 0xffff, 300), 99), frame("Report", halves(301, 4, 2, 0x901), 99)];
  const names = ["payload", "hop", "incarnation", "flashFaults", "wornSlots", "isBestEffort"];
  const shown = tshark(captureOf(frames), "test.pcap", [...names.map((name) => `pirrus.${name}`), "_ws.expert"]);
  expect(shown.map((each) => Object.values(each).map((value) => value?.replaceAll(":", "") ?? ""))).toEqual([
    ["07000000", "65535", "300", "", "", "", ""],
    ["", "", "301", "4", "2", "1", ""],
  ]);
});

test("the dissector shows ids as text, and says what is wrong with a bad frame", (context) => {
  needTools(context, "tshark");
  const id = 'é"..error("ran")..\\"]] --%s';
  const good = frame("Heartbeat", { sender: 1 });
  const frames = [good, good.slice(0, 4), good.slice(0, 16), good.with(0, 9), good.with(1, 99)];
  const shown = tshark(captureOf(frames, ["0", id]), "test.pcap", ["_ws.col.Source", "_ws.expert.message"]);
  expect(shown[0]["_ws.col.Source"]).toBe(id);
  expect(shown.map((each) => each["_ws.expert.message"])).toEqual([
    undefined,
    "Too short for a header",
    "Too short for its type",
    "Unknown version",
    "Unknown type",
  ]);
});
