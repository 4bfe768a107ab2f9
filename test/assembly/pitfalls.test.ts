// Kinds of fault that other mesh stacks have shipped.

import { describe, expect, test } from "vitest";
import { MAX_FLOODED_PEERS } from "#layout";
import { frame, HolderState } from "../../host/testing/index.js";
import {
  addSource,
  appendRecords,
  BEAT_MS,
  expectCopy,
  isData,
  KEY,
  SMALL,
  smallNetwork,
  syncedIds,
} from "./small-network.js";

const KEYINGS = [
  ["without a key", {}],
  ["with a key", KEY],
];

/** Source 1, relay 2 and holder 3 in a line. */
async function line(config = {}, { loss = 0, ...options } = {}) {
  const network = await smallNetwork(config);
  const frames = network.capture();
  const source = addSource(network, 1, options);
  const relay = network.add(2, { ...options, config: { replicaSlots: 0 } });
  const holder = network.add(3, options);
  network.chain([source, relay, holder], { loss });
  return { network, frames, source, relay, holder };
}

describe.each(KEYINGS)("a reboot at any step of a transfer, %s", (_name, key) => {
  const config = { ...key, windowRecords: 3 };
  const isTransfer = (sent) => "stamp" in sent;

  test.each(["source", "relay", "holder"])("the %s's new frames are accepted", async (name) => {
    // A relay has no routes after a boot, so the source gives the holder up and lets it rest.
    const patienceMs = (name === "relay" ? 12 : 4) * BEAT_MS;
    const undisturbed = await line(config);
    undisturbed.network.advanceUntil(() => syncedIds(undisturbed.source).length > 0, 10 * BEAT_MS);
    const steps = undisturbed.frames.filter(isTransfer).length;
    expect(steps).toBeGreaterThan(20);

    for (let step = 1; step <= steps; step++) {
      const scene = await line(config);
      const { network, frames, source, holder } = scene;
      network.advanceUntil(() => frames.filter(isTransfer).length >= step, 10 * BEAT_MS);
      scene[name].boot();
      appendRecords(source, 1);
      network.advanceUntil(() => syncedIds(source).length > 0 && source.holders()[0].next === 4, patienceMs);
      expectCopy(holder, source);
    }
  });
});

test("an acknowledgement from before a reboot is ignored, even if its stamp matches", async () => {
  const { network, frames, source, relay } = await line();
  network.advanceUntil(() => syncedIds(source).length > 0, 3 * BEAT_MS);
  const { kind, bytes, atMs, ...oldAck } = frames.findLast((sent) => sent.kind === "Ack");
  network.link(source, relay).loss = 1;
  source.boot();
  source.takeFrames();
  const { stamp, sourceEpoch } = source.expectFrame("Init", {}, { ignoring: ["Heartbeat"] });
  source.deliver(frame("Ack", { ...oldAck, stamp }));
  expect(source.holders()).toMatchObject([{ state: HolderState.Opening, accepted: 0 }]);
  source.deliver(frame("Ack", { ...oldAck, stamp, sourceEpoch }));
  expect(syncedIds(source)).toEqual([3]);
});

describe("sequence numbers", () => {
  const LAP = 2 ** 16;

  async function pair(config) {
    const network = await smallNetwork({ hopLimit: 1, auditBeats: 2 * LAP, ...config });
    const [source, holder] = [addSource(network), network.add(2)];
    network.chain([source, holder]);
    network.advanceUntil(() => syncedIds(source).length > 0, 3 * BEAT_MS);
    return { network, source, holder };
  }

  test("heartbeats and transfers count apart, and a heartbeat from before the wrap does no harm", async () => {
    const { network, source, holder } = await pair({});
    let [heartbeats, requests] = [0, 0];
    let lastBeforeWrap = new Uint8Array();
    const { stamp } = source.holders()[0];
    network.onFrame = ({ kind, sender, sequence, bytes }) => {
      if (sender === 1 && kind !== "Heartbeat") requests++;
      if (sender === 2 && kind === "Heartbeat" && ++heartbeats && sequence === LAP - 1) lastBeforeWrap = bytes;
    };
    network.advanceUntil(() => heartbeats === LAP, 2 * LAP * BEAT_MS);
    network.advance(BEAT_MS / 10);
    expect(source.holders()[0].stamp).toBe((stamp + requests) % LAP);

    const [peer] = source.peers();
    expect(peer.sequence).toBeLessThan(10);
    source.deliver(lastBeforeWrap);
    expect([source.peers(), source.status().badFrames]).toEqual([[peer], 0]);
    appendRecords(source, 1);
    network.advance(BEAT_MS);
    expectCopy(holder, source);
  });

  test("duplicates delayed until their stamps come round again do no harm", async () => {
    // 32 fragments a record, so that each lap's acknowledgements have the stamps of the last lap's.
    const { network, source, holder } = await pair({ recordBytes: 1004, sectorBytes: 4096 });
    const update = () => {
      appendRecords(source, 1);
      network.advance(1000);
    };
    const old = [];
    network.onFrame = (sent) => "stamp" in sent && old.length < 33 && old.push(sent);
    for (let record = 0; record < LAP / 32; record++) update();

    const frames = network.capture();
    network.link(source, holder).dropNext("Data");
    appendRecords(source, 1);
    network.advanceUntil(() => frames.some(({ kind }) => kind === "DataPoll"), 1000);
    expect(old.at(-1)).toMatchObject({ kind: "Ack", stamp: source.holders()[0].stamp });
    for (const { receiver, bytes } of old) (receiver === 1 ? source : holder).deliver(bytes);
    network.advance(BEAT_MS);
    expect([syncedIds(source), holder.status().repairs]).toEqual([[2], 0]);
    expectCopy(holder, source);
  });
});

describe.each(KEYINGS)("the clock, %s", (_name, key) => {
  /** Lossy, so that every timer is used. */
  async function traceFrom(clockMs, beats) {
    const { network, frames, source } = await line({ ...key, windowRecords: 2 }, { clockMs, loss: 0.15 });
    for (let beat = 0; beat < beats; beat++) {
      network.advance(BEAT_MS);
      appendRecords(source, 1);
    }
    return frames.map(({ atMs, kind, bytes }) => `${atMs} ${kind} ${Buffer.from(bytes).toString("hex")}`);
  }

  test.each([2 ** 31, 2 ** 32])("starting just under %i ms gives the same trace", async (edgeMs) => {
    const expected = await traceFrom(0, 30);
    for (const beforeMs of [1, 2 * BEAT_MS, 15 * BEAT_MS])
      expect(await traceFrom(edgeMs - beforeMs, 30)).toEqual(expected);
  });

  test("a deadline of exactly zero fires, whichever frame is due then", async () => {
    const expected = await traceFrom(0, 8);
    expect(expected.join()).toContain(" Poll ");
    for (const atMs of new Set(expected.map((sent) => Number.parseInt(sent, 10)))) {
      expect((await traceFrom(2 ** 32 - atMs, 8)).join()).toBe(expected.join());
    }
  });

  test("a sender that has been idle for 60 days sends at once", async () => {
    const dayMs = 86_400_000;
    const { network, source, holder } = await line({ ...key, heartbeatMs: dayMs });
    network.advance(10 * dayMs);
    for (const days of [26, 51, 60]) {
      network.advance(days * dayMs);
      appendRecords(source, 1);
      network.advance(1000);
      expectCopy(holder, source);
    }
  });
});

describe("a link that is perfect one way and dead the other", () => {
  async function withDeafPeer() {
    const network = await smallNetwork();
    const source = addSource(network);
    network.link(network.add(2), source);
    return { network, source, frames: network.capture() };
  }

  test("gets bounded retries, then another holder, for good", async () => {
    const { network, source, frames } = await withDeafPeer();
    const weaker = network.add(3, { charge: 0.95 });
    network.chain([source, weaker]);
    network.advance(200 * BEAT_MS);
    expect(frames.filter(({ destination }) => destination === 2)).toHaveLength(SMALL.maxTries);
    expect(frames.filter(({ kind }) => kind === "Release")).toEqual([]);
    expectCopy(weaker, source);
  });

  test("is tried ever more rarely when there is no one else", async () => {
    const { network, frames } = await withDeafPeer();
    network.advance(1000 * BEAT_MS);
    // The longest rests are 34 beats on average.
    const rounds = frames.filter(({ kind }) => kind === "Init").length / SMALL.maxTries;
    expect(rounds).toBeGreaterThan(15);
    expect(rounds).toBeLessThan(45);
  });
});

describe.each(KEYINGS)("a node that reboots every 5 s, %s", (_name, key) => {
  async function bytesSent(rebooting) {
    const scene = await line(key);
    scene.network.advance(10 * BEAT_MS);
    expectCopy(scene.holder, scene.source);
    const frames = scene.network.capture();
    for (let elapsedMs = 0; elapsedMs < 100 * BEAT_MS; elapsedMs += 5000) {
      scene[rebooting]?.boot();
      scene.network.advance(5000);
    }
    expect(frames.filter(isData)).toEqual([]);
    return frames.reduce((total, { bytes }) => total + bytes.length, 0);
  }

  test.each(["source", "relay", "holder"])("as the %s, at most doubles the network's airtime", async (name) => {
    expect(await bytesSent(name)).toBeLessThan(2 * (await bytesSent(undefined)));
  });
});

test("with three times more peers than rows, traffic is bounded and the holder stays", async () => {
  const { network, source, holder } = await line();
  holder.setCharge(0.9);
  network.advance(3 * BEAT_MS);
  const frames = network.capture();
  const crowd = 3 * MAX_FLOODED_PEERS;
  for (let sequence = 1; sequence <= 30; sequence++) {
    frames.length = 0;
    for (let index = 0; index < crowd; index++) {
      // All are better than the holder, and their ranking wavers from beat to beat.
      const gain = 8000 + 100 * index + ((index * sequence * 7919) % 500);
      const id = 100 + index;
      source.deliver(frame("Heartbeat", { sender: id, origin: id, sequence, gain, freeSlots: 1, hopLimit: 2 }));
      network.advance(BEAT_MS / crowd);
    }
    const forwarded = frames.filter(({ sender, origin }) => sender === 1 && origin >= 100).length;
    expect(forwarded).toBeLessThanOrEqual(sequence <= 10 ? crowd : MAX_FLOODED_PEERS);
    expect(frames.filter(({ kind }) => kind === "Init" || kind === "Release")).toEqual([]);
  }
  expect(source.peers()).toHaveLength(MAX_FLOODED_PEERS);
  appendRecords(source, 1);
  network.advance(BEAT_MS);
  expectCopy(holder, source);
});

test.each(KEYINGS)("two clusters joined by one node learn of each other, %s", async (_name, key) => {
  const network = await smallNetwork(key);
  const bridge = network.add(1);
  const clusters = [10, 20].map((first) => [0, 1, 2, 3, 4, 5].map((index) => network.add(first + index)));
  for (const cluster of clusters) network.mesh([bridge, ...cluster]);
  network.advance(6 * BEAT_MS);
  for (const [near, far] of [clusters, clusters.toReversed()]) {
    for (const node of near) {
      const throughBridge = node.peers().filter(({ nextHop }) => nextHop === bridge.id);
      expect(throughBridge.map(({ id }) => id)).toEqual(expect.arrayContaining(far.map(({ id }) => id)));
    }
  }
});
