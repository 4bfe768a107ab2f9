// transfer.wasm alone, unless a test says otherwise, as holder 2 with one slot. The test plays source 1.

import CRC32 from "crc-32";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { Entry, MAX_RECORDS_AHEAD, MAX_SEQUENCE } from "#layout";
import { viewOf, writeStruct } from "../../host/module/struct.js";
import { frame, Refusal, type TestNode, testNetwork } from "../../host/testing/index.js";

const LONG_MS = 3_600_000;
const FRAGMENT_BYTES = 32;
// A full record and its header make three fragments, and two records fill a block.
const shape = { recordBytes: 76, windowRecords: 12 };
const config = { ...shape, mtuBytes: 64, sectorBytes: 256, replicaSlots: 1 };
const route = { sender: 1, receiver: 2, origin: 1, destination: 2, incarnation: 77 };

let holder: TestNode;

beforeEach(async () => {
  holder = (await testNetwork({ module: "transfer", config })).add(2, { status: { incarnation: 5 } });
});

function entryOf(sequence, bytes = shape.recordBytes) {
  const entry = new Uint8Array(Entry.bytes + bytes).fill(0xa5, Entry.bytes);
  writeStruct(Entry, { window: (route.origin << 16) | route.incarnation, sequence, bytes }, viewOf(entry));
  writeStruct(Entry, { crc: CRC32.buf(entry.subarray(Entry.fields.window.offset)) >>> 0 }, viewOf(entry));
  return entry;
}

const send = (kind, fields = {}) => holder.deliver(frame(kind, { ...route, ...fields }));
const init = (fields = {}) => send("Init", { ...shape, fragmentWords: FRAGMENT_BYTES / 4, ...fields });
const expectAck = (sequence, have = 0n) => holder.expectFrame("Ack", { sequence, have }, { withinMs: 0 });
const expectRefusal = (refusal) => holder.expectFrame("Refuse", { refusal }, { withinMs: 0 });

function data(sequence, fragment, { kind = "Data", entry = entryOf(sequence), ...fields } = {}) {
  const payload = entry.subarray(fragment * FRAGMENT_BYTES, (fragment + 1) * FRAGMENT_BYTES);
  send(kind, { sequence, fragment, fragments: Math.ceil(entry.length / FRAGMENT_BYTES), payload, ...fields });
}

function record(sequence, options = {}) {
  for (const fragment of [0, 1, 2]) data(sequence, fragment, options);
}

function expectToHave(sequence, have = 0n) {
  send("Poll");
  expectAck(sequence, have);
}

function open() {
  init();
  expectAck(0);
}

describe("with no replica", () => {
  test("Init takes the slot, and the Ack names the request and goes back the way it came", () => {
    init({ sender: 9, sequence: 40, head: 52, sourceEpoch: 3, stamp: 1234, hops: 2 });
    const wayBack = { receiver: 9, origin: 2, destination: 1, hops: 0 };
    holder.expectFrame("Ack", { ...wayBack, sequence: 40, incarnation: 77, sourceEpoch: 3, stamp: 1234 });
    holder.expectSilence(LONG_MS);
    expect(holder.status().freeSlots).toBe(0);
  });

  test.each(["fragmentWords", "recordBytes", "windowRecords"])("Init with another %s is refused", (field) => {
    init({ [field]: 9 });
    expectRefusal(Refusal.Mismatch);
    expect(holder.status().freeSlots).toBe(1);
  });

  test.each(["Poll", "DataPoll", "Release"])("%s is refused", (kind) => {
    send(kind);
    expectRefusal(Refusal.NotOpen);
    expect([holder.status().freeSlots, holder.flash.workedBytes]).toEqual([1, 0]);
  });

  test("Data, replies and impossible requests are ignored", () => {
    record(0);
    for (const kind of ["Ack", "Refuse", "Offer"]) send(kind);
    init({ incarnation: 0 });
    init({ sequence: MAX_SEQUENCE + 1 });
    holder.expectSilence(LONG_MS);
    expect(holder.flash.workedBytes).toBe(0);
  });
});

describe("with an open replica", () => {
  beforeEach(open);

  test.each([{ origin: 3 }, { incarnation: 78 }])("the first request wins against %o", (other) => {
    init(other);
    expectRefusal(Refusal.Full);
    send("Release", other);
    expectRefusal(Refusal.NotOpen);
    expectToHave(0);
  });

  test("only the end of a burst is answered, and only a whole record is committed", () => {
    data(0, 0);
    holder.expectSilence(LONG_MS);
    data(0, 2, { kind: "DataPoll" });
    expectAck(0, 0b101n);
    data(0, 1, { kind: "DataPoll" });
    expectAck(1);
  });

  test("later records wait for a gap to close", () => {
    data(2, 1);
    record(1);
    expectToHave(0, 0b010_111_000n);
    record(0);
    expectToHave(2, 0b010n);
  });

  test("a short record fills the bits that it does not use", () => {
    data(1, 0, { entry: entryOf(1, 20) });
    expectToHave(0, 0b101_000n);
  });

  test("repeats of Init and of data lose nothing and write nothing", () => {
    record(0);
    data(1, 0);
    const { workedBytes } = holder.flash;
    record(0);
    data(1, 0);
    init();
    expectAck(1, 0b001n);
    expect(holder.flash.workedBytes).toBe(workedBytes);
  });

  test.each([
    ["too far ahead", { sequence: MAX_RECORDS_AHEAD }],
    ["past its own count", { fragment: 2, fragments: 2 }],
    ["of no count", { fragments: 0 }],
    ["of too large a record", { fragments: 4 }],
  ])("a fragment %s is not written", (_name, fields) => {
    const { workedBytes } = holder.flash;
    data(0, 0, fields);
    expectToHave(0);
    expect(holder.flash.workedBytes).toBe(workedBytes);
  });

  test("a record with a wrong checksum is never acknowledged, and its block is copied again", () => {
    record(0);
    record(1, { entry: entryOf(1).with(50, 0) });
    expectToHave(0);
    expect(holder.status().repairs).toBe(1);
    record(0);
    record(1);
    expectToHave(2);
  });

  test("an audit finds decay, and the copy that follows repairs it", () => {
    for (const sequence of [0, 1, 2, 3]) record(sequence);
    const [{ address, blockBytes }] = holder.replicas();
    holder.flash.overwrite(address + blockBytes + Entry.bytes, Uint8Array.of(0));
    init();
    expectAck(2);
    data(2, 0);
    expect(holder.status().repairs).toBe(1);
    record(2);
    record(3);
    init();
    expectAck(4);
  });

  test("Init moves it on to a window that has passed it by", () => {
    record(0);
    data(1, 0);
    init({ sequence: 100, head: 112 });
    expectAck(100);
    record(100);
    expectToHave(101);
  });

  test("the newest window stays whole through many laps of the ring", () => {
    for (let head = 1; head <= 100; head++) {
      record(head - 1);
      init({ sequence: Math.max(head - shape.windowRecords, 0) });
      expectAck(head);
    }
  });

  test("Release frees the slot for good, and may be repeated", () => {
    record(0);
    for (const _ of [1, 2]) {
      send("Release", { sequence: 1 });
      expectRefusal(Refusal.NotOpen);
      expect(holder.status().freeSlots).toBe(1);
    }
    holder.boot();
    init({ origin: 3 });
    expectAck(0);
  });

  test("a Release older than its records is ignored", () => {
    record(0);
    record(1);
    send("Release", { sequence: 1 });
    holder.expectSilence(LONG_MS);
    expectToHave(2);
  });
});

describe("with a replica from before a reboot", () => {
  beforeEach(() => {
    open();
    record(0);
    data(1, 0);
    holder.boot();
  });

  test("it keeps the slot, but takes no data until Init", () => {
    const { workedBytes } = holder.flash;
    data(1, 1, { kind: "DataPoll" });
    expectRefusal(Refusal.NotOpen);
    expect([holder.status().freeSlots, holder.flash.workedBytes]).toEqual([0, workedBytes]);
  });

  test("Init resumes after the last committed record, with no repair", () => {
    init();
    expectAck(1);
    record(1);
    expectToHave(2);
    expect(holder.status().repairs).toBe(0);
  });

  test("Release frees it", () => {
    send("Release", { sequence: 2 });
    expectRefusal(Refusal.NotOpen);
    expect(holder.replicas()).toEqual([]);
  });
});

describe("in the whole node", () => {
  async function openNode(recordBytes) {
    holder = (await testNetwork({ config: { ...config, recordBytes } })).add(2);
    init({ recordBytes });
    expectAck(0);
  }

  test("the flash read for a record grows with its size, and not with the square of it", async () => {
    await openNode(1024);
    const entry = entryOf(0, 1024);
    const read = vi.spyOn(holder.flash, "read");
    for (let fragment = 0; fragment * FRAGMENT_BYTES < entry.length; fragment++) data(0, fragment, { entry });
    const readBytes = read.mock.calls.reduce((sum, [, , , wordCount]) => sum + 4 * wordCount, 0);
    expectToHave(1);
    expect(readBytes).toBeLessThan(3 * entry.length);
  });

  test("a record that arrived whole outlives its source's loss of it", async () => {
    await openNode(shape.recordBytes);
    record(2);
    // The holder forgets which fragments it has, but the record is still in its flash.
    for (const sequence of [1, 0]) {
      init({ sequence });
      expectAck(sequence);
    }
    data(2, 0, { entry: entryOf(2, 0) });
    for (const sequence of [0, 1]) record(sequence);
    expectToHave(3);
    expect(holder.status().repairs).toBe(0);
  });
});
