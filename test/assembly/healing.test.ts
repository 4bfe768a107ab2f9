// Ways in which a replica, a slot or a record number can drop out of sight, and how each is found again.

import { describe, expect, test } from "vitest";
import { Entry, MAX_FLOODED_PEERS, MAX_REPLICAS, OFFER_BEATS } from "#layout";
import { StoreReader } from "../../host/flash/store-reader.js";
import { frame, Policy } from "../../host/testing/index.js";
import { addSource, BEAT_MS, expectCopy, SMALL, smallNetwork, syncedIds } from "./small-network.js";

function rotLabel(node, ring) {
  const address = ring.address - SMALL.sectorBytes;
  node.flash.overwrite(address, Uint8Array.of(node.flash.subarray(address, address + 1)[0] ^ 1));
}

function heldRings(node) {
  return new StoreReader(node.flash).rings().filter(({ isOwn, window }) => !isOwn && window !== 0);
}

test("a dead source's replica outlives a decayed label and a reboot", async () => {
  const network = await smallNetwork();
  const source = addSource(network);
  const holder = network.add(2, { charge: 0.97 });
  network.chain([source, holder]);
  network.advance(4 * BEAT_MS);
  source.cutPower();
  const [ring] = heldRings(holder);

  rotLabel(holder, ring);
  network.advance(2 * BEAT_MS);
  holder.boot();
  network.advance(2 * holder.config.abandonBeats * BEAT_MS);
  expect(heldRings(holder)).toEqual([ring]);
  expect(holder.status().freeSlots).toBe(0);
});

describe("a base station", () => {
  async function station(sourceCount) {
    const network = await smallNetwork({ policy: Policy.BaseStation });
    const base = network.add(0, { config: { replicaSlots: sourceCount } });
    const sources = Array.from({ length: sourceCount }, (_, index) => addSource(network, index + 1));
    return { network, base, sources };
  }

  test("that is full is taken up again by a distant source that had given it up", async () => {
    const { network, base, sources } = await station(1);
    const [source] = sources;
    const relay = network.add(9, { config: { policy: Policy.None } });
    network.chain([source, relay, base]);
    network.advance(4 * BEAT_MS);
    expect(base.status().freeSlots).toBe(0);

    network.chain([source, relay], { loss: 1 });
    network.advance(10 * BEAT_MS);
    expect(syncedIds(source)).toEqual([]);
    network.chain([source, relay], { loss: 0 });
    network.advance(3 * BEAT_MS);
    expect(syncedIds(source)).toEqual([0]);
  });

  test("reuses a slot whose label decayed while it had no row", async () => {
    const { network, base, sources } = await station(MAX_REPLICAS + 1);
    for (const source of sources) network.chain([source, base]);
    network.advance(10 * BEAT_MS);
    const inRam = base.replicas().map(({ window }) => window);
    const ring = heldRings(base).find(({ window }) => !inRam.includes(window));
    const source = sources.find(({ id }) => id === ring.window >>> 16);

    rotLabel(base, ring);
    source.boot();
    network.advance(10 * BEAT_MS);
    expect(syncedIds(source)).toEqual([0]);
    expectCopy(base, source);
  });
});

describe("a full peer table", () => {
  const STRANGERS = Array.from({ length: MAX_FLOODED_PEERS }, (_, index) => 100 + index);

  /** A source and its full holder lose sight of each other, and strangers then take every row of one node. */
  async function crowdOut(crowdedName) {
    const network = await smallNetwork();
    const source = addSource(network);
    const relay = network.add(2, { config: { policy: Policy.None, replicaSlots: 0 } });
    const holder = network.add(3, { charge: 0.97 });
    const crowded = { source, holder }[crowdedName];
    let sequence = 0;
    const crowdFor = (beats) => {
      for (let beat = 0; beat < beats; beat++) {
        sequence++;
        for (const origin of STRANGERS) {
          crowded.deliver(frame("Heartbeat", { sender: origin, origin, sequence, hopLimit: 1 }));
        }
        network.advance(BEAT_MS);
      }
    };
    network.chain([source, relay, holder]);
    network.advance(4 * BEAT_MS);
    expect(syncedIds(source)).toEqual([3]);
    network.chain([source, relay, holder], { loss: 1 });
    crowdFor(10);
    expect(
      crowded
        .peers()
        .map(({ id }) => id)
        .sort(),
    ).toEqual(STRANGERS);
    network.chain([source, relay, holder], { loss: 0 });
    crowdFor(3 * OFFER_BEATS);
    return syncedIds(source);
  }

  test.each(["source", "holder"])("at the %s does not hide a replica for good", async (crowded) => {
    expect(await crowdOut(crowded)).toEqual([3]);
  });

  test.each([
    ["sources", true],
    ["holders", false],
  ])("at a relay, all of %s in use, lets in a holder that makes an offer: %s", async (role, isLetIn) => {
    const network = await smallNetwork({ policy: Policy.None });
    const relay = network.add(2);
    for (const id of STRANGERS) {
      relay.deliver(frame("Heartbeat", { sender: id, origin: id, sequence: 1, hopLimit: 1 }));
      const ends = role === "sources" ? { origin: id, destination: 99 } : { origin: 99, destination: id };
      relay.deliver(frame("Poll", { sender: ends.origin, receiver: 2, ...ends }));
      relay.deliver(
        frame("Ack", { sender: ends.destination, receiver: 2, origin: ends.destination, destination: ends.origin }),
      );
    }
    network.advance(BEAT_MS);
    relay.deliver(frame("Offer", { sender: 3, receiver: 2, origin: 3, destination: STRANGERS[0] }));
    const ids = relay.peers().map(({ id }) => id);
    expect(ids.includes(3)).toBe(isLetIn);
    expect(ids).toContain(STRANGERS[0]);
  });
});

test.each([1, 30, 76, 400])(
  "a decayed record of %i bytes keeps its number through two power cuts",
  async (recordBytes) => {
    const network = await smallNetwork({ recordBytes, replicaSlots: 0 });
    const record = new Uint8Array(recordBytes);
    const cuts = [0, 2, 13, 22, 200, 258];
    for (const [first, second] of cuts.flatMap((a) => cuts.map((b) => [a, b]))) {
      const node = network.add(1);
      let newest = node.append(record);
      const [ring] = new StoreReader(node.flash).rings();
      node.flash.overwrite(ring.address + Entry.bytes, Uint8Array.of(1));
      for (const bytes of [first, second]) {
        node.boot();
        node.flash.cutAfter(bytes, 0x55);
        newest = node.append(record) ?? newest;
        node.flash.cutAfter(Number.POSITIVE_INFINITY);
      }
      node.boot();
      expect(node.append(record), `cuts after ${first} and ${second} bytes`).toBeGreaterThan(newest);
    }
  },
);
