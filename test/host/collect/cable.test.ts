// The real commands, over a pseudo-terminal, to emulated boards.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { CableKind, COLLECTOR_ID, FrameType, LoraHeader } from "#layout";
import { encodeSlip, SlipDecoder } from "../../../host/gateway/slip.js";
import { frame } from "../../../host/module/frames.js";
import { Desk } from "../../support/boards/desk.js";
import { temporaryFile } from "../../support/scenario.js";

function rowsIn(desk, source) {
  const rows = readFileSync(join(desk.folder, "site.jsonl"), "utf8").trim().split("\n").map(JSON.parse);
  return rows.filter((row) => row.source === `${source}`);
}

function expectWhole(rows, leastCount) {
  expect(rows.length).toBeGreaterThanOrEqual(leastCount);
  expect(rows.map(({ sequence }) => sequence).sort((a, b) => a - b)).toEqual(rows.map((_, index) => index));
  expect(rows.filter(({ time, values }) => time === null || values === null)).toEqual([]);
}

describe("a cable", { tags: "long" }, () => {
  test.for(["xiao-nrf52840", "pico-sx1262"])(
    "the ten-minute check passes with a %s and a RAK4631",
    async (name, context) => {
      const desk = await Desk.create(context);
      const [first, second] = [desk.add(0, name), desk.add(1, "rak4631")];
      second.board.sensor.celsius = -3.25;
      desk.runFor(180);
      const cable = await desk.connect(first);
      const checkup = await cable.run("node");
      await context.annotate(checkup.stdout);
      expect(checkup).toMatchObject({ status: 0, stderr: "" });
      expect(checkup.stdout).toMatch(/^Node 0 has run for 3 min. It now has this computer's time/);
      for (const line of [
        /Hears +1 \(strong\)/,
        /Backed up +yes, on 1/,
        /Holds +1; 1 slot free/,
        /Last reading +\d+ s ago: air 21.5 °C, humidity 64 %, battery 3.\d+ V/,
        /Battery +3.9\d V, about 6\d%/,
        /Airtime +\d+\.\d s, which is \d.\d\d% of the time, of the 10% allowed/,
        /Last fault +none/,
      ])
        expect(checkup.stdout).toMatch(line);

      second.powerOff();
      const visit = await cable.run("collect", "--out", "site.jsonl");
      expect(visit.status, visit.stderr).toBe(0);
      expect(visit.stdout).toMatch(/No source that is known of is still wanted/);
      expectWhole(rowsIn(desk, 0), 18);
      expectWhole(rowsIn(desk, 1), 12);
      expect(rowsIn(desk, 1)[0]).toMatchObject({ holder: "0", values: { air: -3.25 } });

      cable.setPlugged(false);
      desk.runFor(5);
      while (first.board.radio.mode !== "asleep" || first.board.nextEventUs() < desk.network.kernel.nowUs + 5000)
        desk.runFor(0.05);
      expect(first.board.meter.microamps).toBe(name === "pico-sx1262" ? 1500 : 25);
    },
  );

  test("a visit goes at the cable's speed, and resumes after the plug is pulled", async (context) => {
    const desk = await Desk.create(context, { "data.interval": "1s", "data.window": "6h", "radio.wakeInterval": "1s" });
    const onAir = desk.add(0, "xiao-nrf52840");
    desk.runFor(2400);
    const cable = await desk.connect(onAir);
    cable.onProgress = () => {
      if (cable.bytesSent < 12_000 || !onAir.board.isPlugged) return;
      cable.setPlugged(false);
      setTimeout(() => cable.running.child.kill("SIGINT"), 500);
    };
    expect((await cable.run("collect", "--out", "site.jsonl")).status).toBe(1);

    // This time the plug is put back while the command waits.
    cable.setPlugged(true);
    cable.bytesSent = 0;
    cable.onProgress = () => {
      if (cable.bytesSent < 5000) return;
      cable.onProgress = undefined;
      cable.setPlugged(false);
      setTimeout(() => cable.setPlugged(true), 1500);
    };
    const startUs = desk.network.kernel.nowUs;
    const visit = await cable.run("collect", "--out", "site.jsonl");
    const seconds = (desk.network.kernel.nowUs - startUs) / 1e6;
    await context.annotate(`${cable.bytesSent} bytes in ${seconds} s`);
    expect(visit.status, visit.stderr).toBe(0);
    expectWhole(rowsIn(desk, 0), 2400);
    expectWhole(rowsIn(desk, 1), 2300);
    // A tenth of the time at SF7 carries under 70 bytes a second.
    expect(cable.bytesSent / seconds).toBeGreaterThan(5 * 70);
  });

  test("with a key set, the cable needs the key", async (context) => {
    const [key, wrong] = ["c3", "3c"].map((byte) => temporaryFile("network.key", byte.repeat(16)));
    // At this speed a challenge by radio waits for up to a minute.
    const desk = await Desk.create(context, {
      "radio.spreadingFactor": 9,
      "radio.wakeInterval": "5s",
      "protocol.heartbeat": "10min",
    });
    const onAir = desk.add(0, "xiao-nrf52840", "--key-file", key);
    desk.runFor(65);
    onAir.act((board) => board.setPlugged(true));
    const heard = [];
    const decoder = new SlipDecoder(1024);
    onAir.board.onByte = (byte) => heard.push(...decoder.push([byte]).map(([kind]) => kind));
    desk.runFor(0.1);
    for (const kind of [CableKind.Ask, CableKind.Greet, CableKind.Ask])
      onAir.act((board) => board.feed(encodeSlip(Uint8Array.of(kind))));
    desk.runFor(1);
    expect(heard).toEqual([CableKind.Hello]);

    const cable = await desk.connect(onAir);
    expect(await cable.run("node")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/Give it with --key-file/),
    });
    expect(await cable.run("node", "--key-file", wrong)).toMatchObject({
      status: 1,
      stdout: "",
      stderr: expect.stringMatching(/another key/),
    });
    const checkup = await cable.run("node", "--key-file", key, "--json");
    expect(JSON.parse(checkup.stdout)).toMatchObject({
      node: "0",
      isTimeSet: true,
      hears: [],
      copies: [],
      lastFault: null,
    });
    expect((await cable.run("collect", "--key-file", key, "--out", "site.jsonl")).status).toBe(0);
    expectWhole(rowsIn(desk, 0), 6);
  });

  test("a visitor by radio neither loses its answer to the cable nor lends it the key", async (context) => {
    const desk = await Desk.create(context);
    const onAir = desk.add(0, "xiao-nrf52840");
    const heard = [];
    onAir.board.onByte = (byte) => heard.push(byte);
    desk.runFor(60);
    onAir.act((board) => board.setPlugged(true));
    const feed = (bytes) => {
      desk.runFor(0.1);
      onAir.act((board) => board.feed(encodeSlip(bytes)));
    };
    feed(new Uint8Array(12));
    const inquiry = frame("Inquire", { sender: COLLECTOR_ID, collector: COLLECTOR_ID, receiver: 0, node: 0 });
    const reports = [];
    const { send } = onAir.board.radio.air;
    onAir.board.radio.air.send = (bytes, preamble) => {
      if (bytes[LoraHeader.bytes + 1] === FrameType.Report) reports.push(bytes);
      send(bytes, preamble);
    };
    desk.network.radio.send(1, new Int32Array(inquiry.buffer), 0, inquiry.length, 0);
    desk.runFor(10);
    feed(Uint8Array.of(CableKind.Ask));
    desk.runFor(1);
    expect([reports.length > 0, heard]).toEqual([true, []]);
  });

  test("a board says why it stopped, and what went wrong last", async (context) => {
    const desk = await Desk.create(context);
    const onAir = desk.add(0, "xiao-nrf52840");
    onAir.board.batteryVolts = 3.1;
    desk.runFor(30);
    onAir.board.batteryVolts = 4;
    desk.runFor(90);
    const cable = await desk.connect(onAir);
    expect((await cable.run("node")).stdout).toMatch(/Last fault +\d+ s ago, the battery was too low/);
    onAir.powerOff();
    onAir.board.flash.exchange = () => 0;
    onAir.powerOn();
    desk.runFor(1);
    expect(await cable.run("node")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/has stopped: the flash failed/),
    });
  });
});

test.for(["xiao-nrf52840", "pico-sx1262"])(
  "a %s as the collector's radio reaches a sleeping network",
  { tags: "long" },
  async (name, context) => {
    // With no duty cycle to wait for, a visit fits a test.
    const fast = {
      "radio.region": "US915",
      "radio.frequency": "915MHz",
      "radio.bandwidth": "500kHz",
      "radio.mtu": "64B",
      "radio.wakeInterval": "100ms",
    };
    const desk = await Desk.create(context, { ...fast, "topology.nodes": 3 });
    desk.network.kill(2);
    desk.runFor(150);
    desk.network.kill(1);
    const cable = await desk.connect(desk.add(2, name, "--collector"));
    desk.runFor(2);
    expect((await cable.run("node")).stderr).toMatch(/a collector's radio, and not a node/);
    const visit = await cable.run("collect", "--out", "site.jsonl");
    expect(visit.status, visit.stderr).toBe(0);
    expectWhole(rowsIn(desk, 0), 15);
    expectWhole(rowsIn(desk, 1), 7);
  },
);
