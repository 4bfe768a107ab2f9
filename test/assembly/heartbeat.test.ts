// heartbeat.wasm alone, as node 1.

import { beforeEach, describe, expect, test } from "vitest";
import { GAIN_PER_BIT, MAX_FLOODED_PEERS, MAX_HOPS } from "#layout";
import {
  BROADCAST,
  type DecodedFrame,
  Forwarding,
  frame,
  type TestNetwork,
  type TestNode,
  testNetwork,
} from "../../host/testing/index.js";

const BEAT_MS = 1_000_000;
const JITTER_MS = 100;
const SILENT_BEATS = 5;
const config = { heartbeatMs: BEAT_MS, forwardJitterMs: JITTER_MS, silentBeats: SILENT_BEATS, leadBeats: 6 };
const SOON = { withinMs: JITTER_MS };

let network: TestNetwork;
let node: TestNode;
let firstBeat: DecodedFrame;

// Each test starts just after a beat, so the node has nothing of its own to say for a long time.
beforeEach(async () => {
  network = await testNetwork({ module: "heartbeat", config });
  node = network.add(1, { charge: 0.75, status: { epoch: 7, freeSlots: 300 } });
  firstBeat = node.expectFrame("Heartbeat", {}, { withinMs: BEAT_MS });
});

/** Straight from its origin, and not to be forwarded, unless the fields say otherwise. */
function hear(origin, fields = {}) {
  const usual = { sender: origin, origin, sequence: 1, gain: 1000, freeSlots: 1, hopLimit: 1 };
  node.deliver(frame("Heartbeat", { ...usual, ...fields }));
}

const peer = (id) => node.peers().find((row) => row.id === id);
const nextBeat = () => node.expectFrame("Heartbeat", { origin: 1 });

describe("its own heartbeat", () => {
  test("carries its epoch, gain and free slots", () => {
    expect(firstBeat).toMatchObject({ receiver: BROADCAST, origin: 1, originEpoch: 7, sequence: 1, hops: 0, cost: 0 });
    expect(firstBeat).toMatchObject({ gain: 2 * GAIN_PER_BIT, freeSlots: 255, hopLimit: 3 });
  });

  test("comes once a period, drifting by up to 1/64", () => {
    const beats = network.capture();
    network.advance(50 * BEAT_MS);
    const gapsMs = beats.slice(1).map(({ atMs }, index) => atMs - beats[index].atMs);
    expect(Math.max(...gapsMs.map((gapMs) => Math.abs(gapMs - BEAT_MS)))).toBeLessThanOrEqual(BEAT_MS / 64);
    expect(new Set(gapsMs).size).toBeGreaterThan(40);
    expect(beats.map(({ sequence }) => sequence)).toEqual(beats.map((_, index) => index + 2));
  });

  test("is not brought forward by an early wake", () => {
    node.call("wake");
    node.expectSilence(0.98 * BEAT_MS);
  });

  test("forecasts a steady drain leadBeats ahead", () => {
    let gain = 0;
    for (let beat = 1; beat <= 50; beat++) {
      node.setCharge(0.75 - beat * 0.005);
      ({ gain } = nextBeat());
    }
    expect(2 ** (-gain / GAIN_PER_BIT)).toBeCloseTo(0.5 + 6 * 0.005, 3);
  });

  test("does not forecast that charging will go on", () => {
    node.setCharge(0.875);
    node.expectFrame("Heartbeat", { gain: 3 * GAIN_PER_BIT });
  });
});

describe("forwarding", () => {
  test("Undecided to Scheduled to Done: a heartbeat is passed on once, a hop further", () => {
    const fields = { originEpoch: 4, sequence: 9, gain: 1234, freeSlots: 5, hopLimit: 3 };
    hear(2, fields);
    expect(peer(2).forwarding).toBe(Forwarding.Scheduled);
    hear(2, { ...fields, sender: 3, hops: 1 });
    node.expectFrame("Heartbeat", { ...fields, sender: 1, senderEpoch: 7, origin: 2, hops: 1, cost: 7 }, SOON);
    expect(peer(2).forwarding).toBe(Forwarding.Done);
    hear(2, fields);
    node.expectSilence(10 * JITTER_MS);
  });

  test("Undecided stays at the hop limit, until a copy comes a shorter way", () => {
    hear(2, { sender: 3, hops: 2, hopLimit: 3 });
    node.expectSilence(10 * JITTER_MS);
    expect(peer(2)).toMatchObject({ forwarding: Forwarding.Undecided, hops: 3 });
    hear(2, { hopLimit: 3 });
    node.expectFrame("Heartbeat", { origin: 2, hops: 1 }, SOON);
  });

  test("Scheduled to Done in silence, if a cheaper route has used up the hops", () => {
    hear(2, { sender: 3, hops: 1, cost: 100, hopLimit: 3 });
    hear(2, { sender: 4, hops: 2, cost: 8, hopLimit: 3 });
    node.expectSilence(10 * JITTER_MS);
    expect(peer(2).forwarding).toBe(Forwarding.Done);
  });

  test("Scheduled to Scheduled: only the newer of two is passed on", () => {
    hear(2, { sequence: 1, hopLimit: 3 });
    hear(2, { sequence: 2, hopLimit: 3 });
    node.expectFrame("Heartbeat", { origin: 2, sequence: 2 }, SOON);
    node.expectSilence(10 * JITTER_MS);
  });

  test("Done to Undecided: a newer heartbeat is judged afresh", () => {
    hear(2, { hopLimit: 3 });
    node.expectFrame("Heartbeat", { origin: 2 }, SOON);
    hear(2, { sequence: 2, hopLimit: 1 });
    expect(peer(2).forwarding).toBe(Forwarding.Undecided);
  });

  test("each of many origins is passed on within the jitter", () => {
    const origins = Array.from({ length: 20 }, (_, index) => index + 2);
    for (const origin of origins) hear(origin, { hopLimit: 2 });
    network.advance(JITTER_MS);
    expect(
      node
        .takeFrames()
        .map(({ origin }) => origin)
        .sort((a, b) => a - b),
    ).toEqual(origins);
  });

  test.each([
    ["a later sequence", [0, 5], [0, 6], true],
    ["an earlier sequence", [0, 5], [0, 4], false],
    ["a sequence that has wrapped", [0, 0xffff], [0, 0], true],
    ["a sequence from before the wrap", [0, 0], [0, 0xffff], false],
    ["a later boot", [3, 500], [4, 1], true],
    ["an earlier boot", [4, 1], [3, 500], false],
    ["an epoch that has wrapped", [0xffff, 500], [0, 1], true],
  ])("%s", (_name, first, second, isNews) => {
    hear(2, { originEpoch: first[0], sequence: first[1], gain: 1, hopLimit: 3 });
    node.expectFrame("Heartbeat", { gain: 1 }, SOON);
    hear(2, { originEpoch: second[0], sequence: second[1], gain: 2, hopLimit: 3 });
    if (isNews) node.expectFrame("Heartbeat", { gain: 2 }, SOON);
    node.expectSilence(10 * JITTER_MS);
    expect(peer(2).gain).toBe(isNews ? 2 : 1);
  });
});

describe("what it drops", () => {
  const usual = { sender: 2, origin: 2, hopLimit: 3 };
  const heartbeat = (fields) => frame("Heartbeat", { ...usual, ...fields });

  test.each([
    ["its own heartbeat, come back", heartbeat({ origin: 1 }), 0],
    ["a frame with its own id as sender", heartbeat({ sender: 1 }), 0],
    ["a heartbeat of the broadcast address", heartbeat({ origin: BROADCAST }), 0],
    ["a heartbeat that is not broadcast", heartbeat({ receiver: 1 }), 0],
    ["too many hops", heartbeat({ hops: MAX_HOPS }), 0],
    ["another version", heartbeat({ version: 2 }), 1],
    ["an unknown type", heartbeat({ type: 99 }), 1],
    ["a flipped bit", heartbeat().with(14, 1), 1],
    ["a frame cut short", heartbeat().subarray(0, 20), 1],
    ["a frame over the MTU", heartbeat({ payload: new Uint8Array(480) }), 1],
    ["no bytes at all", new Uint8Array(), 1],
  ])("%s", (_name, bytes, badFrames) => {
    node.deliver(bytes);
    node.expectSilence(10 * JITTER_MS);
    expect(node.peers()).toEqual([]);
    expect(node.status().badFrames).toBe(badFrames);
  });
});

describe("the peer table", () => {
  const fill = () => {
    for (let index = 0; index < MAX_FLOODED_PEERS; index++) hear(100 + index, { gain: 3000 + index });
  };

  test("forgets a peer after more than silentBeats, and keeps one that speaks", () => {
    hear(2);
    for (let beat = 1; beat <= SILENT_BEATS + 1; beat++) {
      expect(peer(2)).toBeDefined();
      hear(3, { sequence: beat });
      nextBeat();
    }
    expect(node.peers()).toMatchObject([{ id: 3, sequence: SILENT_BEATS + 1 }]);
  });

  test("when full, neither learns nor forwards a peer that is only a little better", () => {
    fill();
    hear(2, { gain: 4000, hopLimit: 3 });
    node.expectSilence(10 * JITTER_MS);
    expect(peer(2)).toBeUndefined();
  });

  test("when full, gives the worst row to a clearly better peer", () => {
    fill();
    hear(2, { gain: 4001 });
    expect([peer(2)?.gain, peer(100), node.peers().length]).toEqual([4001, undefined, MAX_FLOODED_PEERS]);
  });

  test("keeps a row whose route is in use", () => {
    fill();
    node.deliver(frame("Poll", { sender: 9, receiver: 1, origin: 9, destination: 100 }));
    hear(2, { gain: 60_000 });
    expect([peer(100)?.id, peer(101)]).toEqual([100, undefined]);
  });
});

describe("routes", () => {
  const via = (sender, sequence, cost) => hear(9, { sender, sequence, cost, hops: 1 });

  test("a perfect link comes to cost one transmission, and one that loses half three to four", () => {
    for (let sequence = 1; sequence <= 60; sequence++) {
      hear(2, { sequence });
      if (sequence % 2 === 0) hear(3, { sequence });
    }
    expect(peer(2)).toMatchObject({ quality: 255, cost: 4 });
    expect(peer(3).cost).toBeGreaterThanOrEqual(3 * 4);
    expect(peer(3).cost).toBeLessThanOrEqual(4 * 4);
  });

  test("neither a repeat nor a reboot counts as loss or as delivery twice", () => {
    hear(2, { sequence: 500 });
    const { quality } = peer(2);
    hear(2, { sequence: 500 });
    expect(peer(2).quality).toBe(quality);
    hear(2, { originEpoch: 1, sequence: 30 });
    expect(peer(2).quality).toBeGreaterThan(quality);
  });

  test("the cheapest copy sets the route", () => {
    via(2, 1, 20);
    via(3, 1, 10);
    via(4, 1, 15);
    expect(peer(9)).toMatchObject({ nextHop: 3, hops: 2 });
  });

  test("a good route rides out one miss, but not two", () => {
    via(2, 1, 4);
    via(3, 2, 40);
    expect(peer(9).nextHop).toBe(2);
    via(3, 3, 40);
    expect(peer(9).nextHop).toBe(3);
  });

  test("cost stops at 255", () => {
    via(2, 1, 250);
    expect(peer(9).cost).toBe(255);
  });
});

describe("relaying between source 8 and holder 9", () => {
  const request = { sender: 4, receiver: 1, origin: 8, destination: 9 };
  const reply = { sender: 3, receiver: 1, origin: 9, destination: 8 };

  beforeEach(() => {
    hear(8, { sender: 2, hops: 1 });
    hear(9, { sender: 3, hops: 1 });
  });

  test("a request follows the route, and its reply goes back the way it came", () => {
    const payload = Uint8Array.of(1, 2, 3, 4);
    node.deliver(frame("DataPoll", { ...request, hops: 1, stamp: 77, payload }));
    node.expectFrame("DataPoll", { ...request, sender: 1, receiver: 3, hops: 2, stamp: 77, payload }, SOON);
    node.deliver(frame("Ack", { ...reply, have: 5n }));
    node.expectFrame("Ack", { receiver: 4, have: 5n }, SOON);
    node.deliver(frame("Offer", reply));
    node.expectFrame("Offer", { receiver: 2 }, SOON);
  });

  test("a reply follows the route once 16 other sources have displaced its way back", () => {
    for (let origin = 8; origin <= 8 + 16; origin++) node.deliver(frame("Poll", { ...request, origin }));
    node.takeFrames();
    node.deliver(frame("Ack", reply));
    node.expectFrame("Ack", { receiver: 2 }, SOON);
  });

  test.each([
    ["has no route", { destination: 50 }],
    ["would go straight back", { sender: 3 }],
    ["has gone too far", { hops: MAX_HOPS }],
    ["was only overheard", { receiver: 5 }],
  ])("a frame that %s is dropped", (_name, fields) => {
    node.deliver(frame("Poll", { ...request, ...fields }));
    node.expectSilence(10 * JITTER_MS);
  });
});
