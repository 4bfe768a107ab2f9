import { describe, expect, test } from "vitest";
import { VirtualClock } from "../../../host/testing/clock.js";
import {
  decodeFrame,
  Fault,
  formatFrame,
  frame,
  ModuleFault,
  Refusal,
  testNetwork,
} from "../../../host/testing/index.js";

const BEAT_MS = 300_000;

async function pair(options = {}) {
  const network = await testNetwork({ module: "heartbeat", config: { hopLimit: 1 }, ...options });
  const [a, b] = [network.add(1), network.add(2)];
  return { network, a, b, link: network.link(a, b) };
}

describe("a failed expectation reads as a conversation", () => {
  test("with what was wanted, what came, and what went before", async () => {
    const network = await testNetwork({ module: "transfer" });
    const holder = network.add(2);
    network.link(holder, network.add(1)).dropNext("Refuse");
    network.advance(1500);
    holder.deliver(frame("Poll", { sender: 1, receiver: 2, origin: 1, destination: 2, incarnation: 9, stamp: 4 }));
    const common = "sequence=0 incarnation=9 sourceEpoch=0 stamp=4 hops=0";
    const refusal = `2 > 1  Refuse senderEpoch=0 origin=2 destination=1 ${common} refusal=NotOpen`;
    const lines = [
      "Node 2 should send: Ack sequence=3 have=0b101",
      `It sent: ${refusal}`,
      "",
      "        0 ms  2 boots",
      "        0 ms  1 boots",
      `     1500 ms  1 > 2  Poll senderEpoch=0 origin=1 destination=2 ${common}  (handed to 2)`,
      `     1500 ms  ${refusal}  (lost on the way to 1)`,
    ];
    expect(() => holder.expectFrame("Ack", { sequence: 3, have: 5n })).toThrow(new Error(lines.join("\n")));
  });

  test.each([
    ["a wrong field", ({ a }) => a.expectFrame("Heartbeat", { origin: 5 }), /origin=5\nIt sent: 1 > all {2}Heartbeat/],
    ["a mistyped field", ({ a }) => a.expectFrame("Heartbeat", { orign: 1 }), /should send: Heartbeat orign=1/],
    ["a wrong payload", ({ a }) => a.expectFrame("Heartbeat", { payload: Uint8Array.of(1) }), /payload=1B/],
    ["no frame", ({ a }) => a.expectFrame("Ack", {}, { ignoring: ["Heartbeat"] }), /It sent: nothing for 600000 ms/],
    ["a broken silence", ({ a }) => a.expectSilence(BEAT_MS), /should send: nothing for 300000 ms\nIt sent: 1 > all/],
    [
      "a false condition",
      ({ network }) => network.advanceUntil(() => false, 9),
      /after 9 ms: \(\) => false\n\n.*boots/,
    ],
  ])("for %s", async (_name, act, message) => {
    const scene = await pair();
    expect(() => act(scene)).toThrow(message);
  });
});

describe("links", () => {
  /** When each of node 1's first heartbeats reaches node 2, counted from its sending. */
  async function arrivals(arrange) {
    const { network, a, b, link } = await pair();
    arrange(link);
    const sent = network.capture();
    const arrived = [];
    b.receive = (bytes) => {
      const { sequence, atMs } = sent.find((each) => each.bytes === bytes);
      arrived.push(`${sequence} after ${network.nowMs - atMs}`);
    };
    for (const _ of [1, 2]) a.expectFrame("Heartbeat");
    network.advance(BEAT_MS / 2);
    expect(a.peers()).toEqual([]);
    return arrived;
  }

  test.each([
    ["carry frames one way", () => {}, ["1 after 1", "2 after 1"]],
    ["drop", (link) => link.dropNext("Heartbeat"), ["2 after 1"]],
    ["keep an order for its kind", (link) => link.dropNext("Ack"), ["1 after 1", "2 after 1"]],
    ["repeat", (link) => link.repeatNext("Heartbeat", 5), ["1 after 1", "1 after 6", "2 after 1"]],
    ["reorder", (link) => link.delayNext("Heartbeat", 400_000), ["2 after 1", "1 after 400001"]],
    [
      "follow a script",
      (link) => Object.assign(link, { script: ({ sequence, bytes }) => [{ delayMs: 10 * sequence, bytes }] }),
      ["1 after 10", "2 after 20"],
    ],
  ])("%s", async (_name, arrange, expected) => {
    expect(await arrivals(arrange)).toEqual(expected);
  });

  test("lose their share, the same frames for the same seed", async () => {
    const heard = async (seed) => {
      const { network, b, link } = await pair({ seed });
      link.loss = 0.3;
      const sequences = [];
      b.receive = (bytes) => sequences.push(decodeFrame(bytes).sequence);
      network.advance(1000 * BEAT_MS);
      return sequences;
    };
    expect((await heard(1)).length / 1000).toBeCloseTo(0.7, 1);
    expect(await heard(1)).toEqual(await heard(1));
    expect(await heard(2)).not.toEqual(await heard(1));
  });
});

describe("nodes", () => {
  test("one that is off is silent and deaf, and has no tables", async () => {
    const { a, b } = await pair();
    b.cutPower();
    b.expectSilence(3 * BEAT_MS);
    expect(a.takeFrames().length).toBeGreaterThan(1);
    expect(() => b.peers()).toThrow("Node 2 is off");
    b.boot();
    expect(b.peers()).toEqual([]);
  });

  test.each([0.5, 2])("a clock at rate %d changes the rate of heartbeats", async (clockRate) => {
    const network = await testNetwork({ module: "heartbeat" });
    const node = network.add(1, { clockRate });
    network.advance(100 * BEAT_MS);
    expect(Math.abs(node.takeFrames().length - 100 * clockRate)).toBeLessThanOrEqual(1);
  });

  test("a flash image carries records to another node", async () => {
    const first = (await testNetwork()).add(1);
    first.append(Uint8Array.of(7));
    const second = (await testNetwork()).add(1, { image: first.flash.dump() });
    expect(second.append(Uint8Array.of(8))).toBe(1);
    expect([...second.storedRecords(1).values()]).toEqual([Uint8Array.of(7), Uint8Array.of(8)]);
  });

  test("a refused call names its fault", async () => {
    const node = (await testNetwork()).add(1);
    expect(() => node.append(new Uint8Array())).toThrow(new ModuleFault(Fault.BadLength));
  });
});

describe("frames", () => {
  test("keep their fields through building and decoding", () => {
    const fields = { sender: 1, sequence: 2 ** 31, fragments: 3, payload: Uint8Array.of(1, 2, 3, 4) };
    expect(decodeFrame(frame("Data", fields))).toMatchObject({ kind: "Data", ...fields });
  });

  test("refuse a field that does not exist or fit", () => {
    expect(() => frame("Refuse", { reason: Refusal.Full })).toThrow('No field "reason"');
    expect(() => frame("Heartbeat", { hops: 256 })).toThrow('"hops" does not fit a u8');
  });

  test("print even when they are none", () => {
    expect(formatFrame(frame("Ack").subarray(0, 9))).toBe("9 bytes that are no frame");
  });
});

test("the clock fails on endless chatter", () => {
  const clock = new VirtualClock();
  const chatter = () => clock.after(0, chatter);
  chatter();
  expect(() => clock.run(1, () => false)).toThrow("Endless chatter");
});
