// transfer.wasm alone, as source 1. The test plays holder 2.

import { beforeEach, describe, expect, test } from "vitest";
import { Entry, JOURNAL_SECTORS, MAX_HOLDERS, MAX_RECORDS_AHEAD } from "#layout";
import {
  HolderState,
  Refusal,
  replyTo,
  type TestNetwork,
  type TestNode,
  testNetwork,
} from "../../host/testing/index.js";

const { Free, Opening, Sending, Polling, Releasing, Synced, Released, Failed } = HolderState;
const LONG_MS = 3_600_000;
const MAX_TRIES = 4;
const FRAME_MS = 10;
// A full record and its 20-byte header make three fragments of 32 bytes.
const config = { mtuBytes: 64, recordBytes: 76, windowRecords: 12, sectorBytes: 256, replicaSlots: 0 };

let network: TestNetwork;
let source: TestNode;

beforeEach(async () => {
  network = await testNetwork({ module: "transfer", config: { ...config, maxTries: MAX_TRIES, frameMs: FRAME_MS } });
  source = network.add(1, { status: { epoch: 3, incarnation: 77 } });
});

const append = (count, bytes = 76) => {
  for (let n = 0; n < count; n++) source.append(new Uint8Array(bytes).fill(0xaa));
};
const order = (state, id = 2) => source.call("set_holder", id, state);
const ack = (request, sequence, have = 0n) => source.deliver(replyTo(request, "Ack", { sequence, have }));
const refuse = (request, refusal) => source.deliver(replyTo(request, "Refuse", { refusal }));
const expectState = (state) => expect(HolderState[source.holders()[0]?.state ?? Free]).toBe(HolderState[state]);

function expectToRestIn(state) {
  source.expectSilence(LONG_MS);
  expectState(state);
}

/** Takes [sequence, fragment] pairs, and returns the burst's last frame. */
function expectBurst(...fragments) {
  const kindAt = (index) => (index === fragments.length - 1 ? "DataPoll" : "Data");
  return fragments.map(([sequence, fragment], n) => source.expectFrame(kindAt(n), { sequence, fragment })).at(-1);
}

const whole = (sequence) => [0, 1, 2].map((fragment) => [sequence, fragment]);

/** Each of these brings holder 2 to a state, with one record to copy, and returns the last request. */
const reach = {
  Opening() {
    append(1);
    order(Opening);
    return source.expectFrame("Init");
  },
  Sending() {
    ack(reach.Opening(), 0);
    return source.expectFrame("Data", { fragment: 0 });
  },
  Polling() {
    reach.Sending();
    return expectBurst([0, 1], [0, 2]);
  },
  Synced() {
    const request = reach.Polling();
    ack(request, 1);
    return request;
  },
  Releasing() {
    reach.Synced();
    order(Releasing);
    return source.expectFrame("Release", { sequence: 1 });
  },
};

describe("Free", () => {
  test("sends nothing, whatever is appended", () => {
    append(3);
    expectToRestIn(Free);
  });

  test("to Opening: Init describes the window", () => {
    append(15);
    order(Opening);
    const shape = { fragmentWords: 8, recordBytes: 76, windowRecords: 12 };
    source.expectFrame("Init", { destination: 2, incarnation: 77, sourceEpoch: 3, sequence: 3, head: 15, ...shape });
    expectState(Opening);
  });

  test("a holder beyond the table is not taken on", () => {
    for (let id = 2; id <= 2 + MAX_HOLDERS; id++) order(Opening, id);
    expect(source.holders().map(({ id }) => id)).toEqual(Array.from({ length: MAX_HOLDERS }, (_, n) => n + 2));
  });
});

describe.each(Object.keys(reach))("%s", (name) => {
  test("to Free: it falls silent, and a late reply changes nothing", () => {
    const request = reach[name]();
    expectState(HolderState[name]);
    order(Free);
    ack(request, 0);
    expectToRestIn(Free);
  });

  test("to Releasing to Released", () => {
    reach[name]();
    order(Releasing);
    refuse(source.expectFrame("Release"), Refusal.NotOpen);
    expectToRestIn(Released);
  });
});

describe.each([
  ["Opening", "Init"],
  ["Polling", "Poll"],
  ["Releasing", "Release"],
])("%s, with no answer", (name, question) => {
  test(`repeats only ${question}, ever more slowly, and goes to Failed after maxTries`, () => {
    reach[name]();
    const timesMs = [network.nowMs];
    while (timesMs.length < MAX_TRIES) {
      source.expectFrame(question);
      timesMs.push(network.nowMs);
    }
    expectToRestIn(Failed);
    const [first, second, third] = timesMs.slice(1).map((atMs, index) => atMs - timesMs[index]);
    expect(first < second && second < third).toBe(true);
  });

  test.each([
    ["another boot", () => ({ sourceEpoch: 2 })],
    ["another incarnation", () => ({ incarnation: 78 })],
    ["another node", () => ({ origin: 3 })],
    ["an earlier request", ({ stamp }) => ({ stamp: (stamp - 1) & 0xffff })],
    ["a request not yet made", ({ stamp }) => ({ stamp: (stamp + 1) & 0xffff })],
  ])("ignores replies that belong to %s", (_name, change) => {
    const request = reach[name]();
    source.deliver(replyTo(request, "Ack", { sequence: 1, ...change(request) }));
    source.deliver(replyTo(request, "Refuse", { refusal: Refusal.Full, ...change(request) }));
    source.expectFrame(question);
  });
});

describe.each(["Opening", "Polling"])("%s, answered", (name) => {
  test("to Synced, if nothing is missing", () => {
    ack(reach[name](), 1);
    expectToRestIn(Synced);
  });

  test("to Synced, by a late answer to an earlier try", () => {
    const request = reach[name]();
    source.expectFrame(name === "Opening" ? "Init" : "Poll");
    ack(request, 1);
    expectToRestIn(Synced);
  });

  test("to Sending: only what the holder lacks, and only once for a repeated Ack", () => {
    const request = reach[name]();
    ack(request, 0, 0b010n);
    expectState(Sending);
    source.expectFrame("Data", { fragment: 0 });
    ack(request, 0, 0b010n);
    source.expectFrame("DataPoll", { fragment: 2 });
  });

  test.each([
    ["Refused", "Full"],
    ["Failed", "Mismatch"],
  ])("to %s on %s, which a new record does not undo", (state, refusal) => {
    refuse(reach[name](), Refusal[refusal]);
    append(1);
    expectToRestIn(HolderState[state]);
    expect(source.holders()[0].accepted).toBe(0);
  });

  test("to Opening on NotOpen", () => {
    refuse(reach[name](), Refusal.NotOpen);
    expectState(Opening);
    source.expectFrame("Init");
  });
});

test("Opening to Failed, if every Init gets NotOpen", () => {
  refuse(reach.Opening(), Refusal.NotOpen);
  for (let tries = 1; tries < MAX_TRIES; tries++) refuse(source.expectFrame("Init"), Refusal.NotOpen);
  expectToRestIn(Failed);
});

describe("Sending", () => {
  test("to Polling, at the end of a paced burst of bounded length", () => {
    const init = reach.Opening();
    append(11);
    const frames = network.capture();
    ack(init, 0);
    const last = expectBurst(...Array.from({ length: MAX_RECORDS_AHEAD }, (_, n) => whole(n)).flat());
    expect(last).toMatchObject({ fragments: 3, ahead: MAX_RECORDS_AHEAD - 1 });
    expectState(Polling);
    expect(Math.min(...frames.slice(1).map(({ atMs }, n) => atMs - frames[n].atMs))).toBeGreaterThanOrEqual(FRAME_MS);
  });

  test("to Opening, once the holder's next record has left the window", () => {
    reach.Sending();
    append(12);
    source.expectFrame("Init", { sequence: 1, head: 13 });
  });

  test("a short record takes only the fragments that it needs", () => {
    reach.Synced();
    append(2, 12);
    expect(expectBurst([1, 0], [2, 0]).fragments).toBe(1);
  });

  test("a record that has decayed goes out empty, never wrong", () => {
    const init = reach.Opening();
    source.flash.overwrite(JOURNAL_SECTORS * config.sectorBytes + Entry.bytes, Uint8Array.of(0));
    ack(init, 0);
    expect(source.expectFrame("DataPoll", { sequence: 0, fragments: 1 }).payload).toHaveLength(Entry.bytes);
  });

  test("slows down after a lossy burst, and speeds up after a clean one", () => {
    ack(reach.Polling(), 0, 0b100n);
    expect(source.holders()[0].slowdown).toBe(2);
    ack(expectBurst([0, 0], [0, 1]), 1);
    expect(source.holders()[0].slowdown).toBe(1);
  });

  test("to Failed, if polls get through but data never does", () => {
    ack(reach.Opening(), 0);
    for (let tries = 1; tries < MAX_TRIES; tries++) ack(expectBurst(...whole(0)), 0);
    expectToRestIn(Failed);
  });

  test("a silent holder does not hold up another", () => {
    reach.Opening();
    order(Opening, 3);
    ack(source.expectFrame("Init", { destination: 3 }), 1);
    expect(source.holders().map(({ state }) => state)).toEqual([Opening, Synced]);
  });
});

describe("Synced", () => {
  test("to Sending: a new record, with no Init", () => {
    reach.Synced();
    append(1);
    ack(expectBurst(...whole(1)), 2);
    expectToRestIn(Synced);
  });

  test("to Opening: an audit that takes a record back has it sent again", () => {
    reach.Synced();
    order(Opening);
    ack(source.expectFrame("Init"), 0);
    expectBurst(...whole(0));
  });

  test("stays, whatever old replies arrive", () => {
    const request = reach.Synced();
    ack(request, 0);
    refuse(request, Refusal.Full);
    expectToRestIn(Synced);
  });
});

test("Releasing stays on an Ack", () => {
  ack(reach.Releasing(), 1);
  source.expectFrame("Release");
});

test("the timeout grows to fit a slow route", () => {
  const roundTripMs = 200;
  const init = reach.Opening();
  network.advance(roundTripMs);
  source.takeFrames();
  ack(init, 0);
  expectBurst(...whole(0));
  source.expectSilence(roundTripMs);
  source.expectFrame("Poll");
});
