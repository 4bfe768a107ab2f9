// The command itself, with Mosquitto as its broker and mosquitto_sub as its reader.

import { connect } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { US_PER_MS, US_PER_SECOND } from "../../../common/time.js";
import { recoverRecords } from "../../../host/flash/recover.js";
import { encodeSlip, SlipDecoder } from "../../../host/gateway/slip.js";
import { networkIdOf, testNetwork } from "../../../host/testing/index.js";
import { RecordMaker } from "../../../sim/run/records.js";
import { eventually, listening } from "../../support/background.js";
import { pirrusInBackground } from "../../support/cli.js";
import { mosquitto } from "../../support/mqtt/mosquitto.js";
import { buildUf2, NetworkedPico } from "../../support/pico/network.js";
import { joiningFlags, modemScenario } from "../../support/pico/scenario.js";
import { plugIn } from "../../support/pseudo-terminal.js";
import { networkOf, temporaryFile, temporaryFolder } from "../../support/scenario.js";

const BAUD = "115200";
const base64 = (bytes) => Buffer.from(bytes).toString("base64");

/** Stops carrying the gateway's bytes partway through a connection, so that what comes next surely comes mid-stream. */
async function stallingRelay(brokerPort, stallCount) {
  const relay = { stalls: 0 };
  const { port } = await listening((gateway) => {
    let allowedBytes = relay.stalls < stallCount ? 200_000 : Number.POSITIVE_INFINITY;
    const broker = connect({ host: "127.0.0.1", port: brokerPort, noDelay: true });
    broker
      .on("error", () => {})
      .on("close", () => gateway.destroy())
      .pipe(gateway);
    gateway.on("close", () => broker.destroy());
    gateway.on("data", (bytes) => {
      if (allowedBytes <= 0) return;
      broker.write(bytes.subarray(0, allowedBytes));
      allowedBytes -= bytes.length;
      if (allowedBytes <= 0) relay.stalls++;
    });
  });
  return Object.assign(relay, { url: `mqtt://127.0.0.1:${port}` });
}

test("every record arrives, though the broker is restarted twice and the gateway is killed", {
  tags: "long",
}, async (context) => {
  const [nodes, recordsEach, recordBytes] = [4, 1024 + 1, 64];
  const data = { record: `${recordBytes}B`, window: "64KB", interval: "24h", startFull: true };
  const scenario = temporaryFile("net.json", JSON.stringify(modemScenario({ topology: { nodes }, data })));
  const broker = await (await mosquitto(context)).start();
  const received = await broker.subscribe("pirrus/net/+/records");
  const relay = await stallingRelay(broker.port, 3);
  const words = [
    "gateway",
    "--sim",
    scenario,
    "--set",
    "duration=24h",
    "--broker",
    relay.url,
    "--rate",
    "unlimited",
    "--json",
  ];
  const start = () => pirrusInBackground([...words, "--state", join(scenario, "..", "state")]);

  const first = start();
  for (const [index, disrupt] of [broker.restart, broker.restart, () => first.stop("SIGKILL")].entries()) {
    await eventually(() => expect(relay.stalls, first.stderr).toBe(index + 1));
    await disrupt();
  }
  const second = start();
  expect(await second.exited, second.stderr).toBe(0);
  const { published } = JSON.parse(second.stdout);
  expect(published).toBeGreaterThan(1000);

  await eventually(() => expect(new Set(received().map(({ id }) => id)).size).toBe(nodes * recordsEach));
  const maker = new RecordMaker(recordBytes);
  const isRight = ({ source, sequence, payload }) =>
    sequence < recordsEach && payload === base64(maker.make(Number(source), sequence));
  expect(received().filter((message) => !isRight(message))).toEqual([]);
  console.log(`${received().length} messages for ${nodes * recordsEach} records; ${published} after the kill`);
});

/** From now on the network runs in real time, and one node's modem is in range of whoever connects. */
function onTheAir(network, id) {
  const { kernel, radio } = network;
  const offsetUs = kernel.nowUs - performance.now() * US_PER_MS;
  const catchUp = () => kernel.runUntil(Math.ceil(offsetUs + performance.now() * US_PER_MS));
  const timer = setInterval(catchUp, 10);
  onTestFinished(() => clearInterval(timer));
  return listening((socket) => {
    const decoder = new SlipDecoder();
    radio.send = (_sender, words, first, bytes) =>
      socket.write(encodeSlip(new Uint8Array(words.slice(first, first + bytes / 4).buffer)));
    socket.on("data", (bytes) => {
      catchUp();
      // Frames are whole words. The rest is the collector asking whether a board is on a cable.
      for (const frame of decoder.push(bytes).filter(({ length }) => length % 4 === 0))
        network.onReceive(id, new Int32Array(frame.buffer), 0, frame.length);
    });
  });
}

test("a Pico is destroyed, and its records reach MQTT from a holder, over a serial port and with a key", {
  tags: "long",
}, async (context) => {
  const [PICO, HOLDER] = [0, 1];
  const scenario = modemScenario({
    topology: { nodes: 2 },
    radio: { bitrate: `${BAUD}bit/s` },
    battery: { minCharge: "78%", maxCharge: "78%" },
    data: { interval: "60s" },
    protocol: { heartbeat: "20s", authenticate: true },
  });
  const network = await networkOf(scenario);
  const firmwareFlags = joiningFlags(network, scenario, PICO);
  const pico = new NetworkedPico(network, PICO, buildUf2(context, "--baud", BAUD, ...firmwareFlags));
  pico.powerOn();
  network.kernel.runUntil(350 * US_PER_SECOND);
  pico.powerOff();
  const written = recoverRecords([["pico", pico.board.store]]).windows.find(({ source }) => source === PICO).records;
  expect(written).toHaveLength(5);
  pico.board.flash.fill(0);

  const modem = join(temporaryFolder(), "modem");
  await plugIn(context, modem, (await onTheAir(network, HOLDER)).port);
  const broker = await (await mosquitto(context)).start();
  const received = await broker.subscribe(`pirrus/default/${PICO}/records`);
  const words = ["gateway", "--serial", modem, "--baud", BAUD, ...firmwareFlags.slice(-2), "--broker", broker.url];
  const gateway = pirrusInBackground(words, { cwd: temporaryFolder() });
  await eventually(() => expect(received(), gateway.stderr).toHaveLength(written.length));
  expect(received()).toMatchObject(
    written.map(({ sequence, payload }) => ({
      source: `${PICO}`,
      holder: `${HOLDER}`,
      sequence,
      payload: base64(payload),
    })),
  );
  expect(await gateway.stop()).toBe(0);
  expect(gateway.stdout).toMatch(/^Published \d+ records\n$/);
});

test("over TCP, collect --release keeps a dead source's records and then frees its replica", async () => {
  const sections = {
    topology: { nodes: 2 },
    radio: { bitrate: `${BAUD}bit/s` },
    battery: { minCharge: "78%", maxCharge: "78%" },
    data: { interval: "60s" },
    protocol: { heartbeat: "20s" },
  };
  const network = await networkOf({ ...modemScenario(sections), events: [{ at: "10min", type: "kill", nodes: [0] }] });
  network.kernel.runUntil(1500 * US_PER_SECOND);
  const modem = ["--tcp", `127.0.0.1:${(await onTheAir(network, 1)).port}`, "--baud", BAUD];
  const visit = async (...words) => {
    const collect = pirrusInBackground(["collect", ...modem, "--json", ...words]);
    expect(await collect.exited, collect.stderr).toBe(0);
    return JSON.parse(collect.stdout).sources.find(({ source }) => source === "0");
  };
  const dead = await visit("--release", "--out", join(temporaryFolder(), "records.csv"));
  expect(dead).toMatchObject({ isAlive: false, fetched: 10, missing: [], released: ["1"] });
  expect(await visit()).toBeUndefined();
});

/** Two boards on one id, in real time and in range of whoever connects. Their flash is worn. */
async function twinsOnTheAir(networkName) {
  const network = await testNetwork({ config: { networkId: networkIdOf(networkName), mtuBytes: 128 } });
  const twins = [1, 2].map((seed) => network.add(5, { config: { seed } }));
  for (const twin of twins) for (let count = 0; count < 3; count++) twin.append(Uint8Array.of(count));
  for (const twin of twins) twin.running.setStatus({ flashFaults: 2 });
  const startMs = performance.now();
  const timer = setInterval(() => network.advance(Math.floor(performance.now() - startMs) - network.nowMs), 5);
  onTestFinished(() => clearInterval(timer));
  const { port } = await listening((socket) => {
    const decoder = new SlipDecoder();
    network.onFrame = ({ bytes }) => socket.write(encodeSlip(bytes));
    socket.on("error", () => {});
    socket.on("data", (bytes) => decoder.push(bytes).map((frame) => twins.map((twin) => twin.deliver(frame))));
  });
  return ["--tcp", `127.0.0.1:${port}`, "--baud", BAUD];
}

const TWIN_WARNINGS = /Warning: 2 boards have the id 5 .*Warning: Node 5 \(incarnation \d+\) has worn flash: 2 faults/s;

test("collect needs a network's name, and then warns of twins and wear", { tags: "long" }, async () => {
  const modem = await twinsOnTheAir("orchard");
  const nameless = pirrusInBackground(["collect", ...modem]);
  expect(await nameless.exited).toBe(1);
  expect(nameless.stderr).toMatch(/No node answered.*--network-name/);
  const named = pirrusInBackground(["collect", ...modem, "--network-name", "orchard", "--json"]);
  expect(await named.exited, named.stderr).toBe(0);
  expect(named.stderr).toMatch(TWIN_WARNINGS);
  expect(JSON.parse(named.stdout)).toMatchObject({ fetched: 6, nodes: [{ hasTwin: true }, { hasTwin: true }] });
});

test.for([undefined, "north"])(
  "gateway --network names only topics, and twins and wear reach the log and the health topic (network name: %s)",
  { tags: "long" },
  async (networkName, context) => {
    const broker = await (await mosquitto(context)).start();
    const [records, health] = [
      await broker.subscribe("pirrus/orchard/5/records"),
      await broker.subscribe("pirrus/orchard/5/health"),
    ];
    const modem = [...(await twinsOnTheAir(networkName)), ...(networkName ? ["--network-name", networkName] : [])];
    const words = ["gateway", ...modem, "--network", "orchard", "--broker", broker.url];
    const gateway = pirrusInBackground(words, { cwd: temporaryFolder() });
    await eventually(() => expect([records().length, health().length], gateway.stderr).toEqual([6, 1]));
    expect(health()).toMatchObject([{ node: "5", hasTwin: true, flashFaults: 2, wornSlots: 0, isBestEffort: false }]);
    expect(await gateway.stop()).toBe(0);
    expect(gateway.stderr).toMatch(TWIN_WARNINGS);
  },
);
