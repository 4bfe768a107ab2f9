// A store so small that every byte of it can be tried, and a few nodes that use it.

import { StoreReader } from "../../host/flash/store-reader.js";
import { loadModule } from "../../host/module/load.js";
import { HolderState, Policy } from "../../host/testing/index.js";
import { TestNetwork } from "../../host/testing/test-network.js";

/** Three entries to a sector, fifteen to a ring, and three fragments to a record. */
export const SMALL = {
  sectorBytes: 256,
  recordBytes: 60,
  windowRecords: 4,
  replicaSlots: 1,
  flashBytes: 15 * 256,
  mtuBytes: 64,
  frameMs: 2,
  forwardJitterMs: 10,
  heartbeatMs: 1000,
  hopLimit: 1,
  policy: Policy.None,
};
export const WANTS_A_COPY = { policy: Policy.Fixed, fixedReplicas: 1 };

const module = await loadModule("node");

export function smallNetwork(config = {}, seed = 1) {
  return new TestNetwork(module, { seed, config: { ...SMALL, ...config } });
}

/** No two of the first 65,536 are alike. */
export function recordOf(index, bytes = SMALL.recordBytes) {
  return Uint8Array.from({ length: bytes }, (_, at) => (at === 1 ? index >> 8 : index + at * 37));
}

export function hex(bytes) {
  return Buffer.from(bytes).toString("hex");
}

/** The records of one ring, in hex by number and oldest first. Ring 0 is the node's own. */
export function recordsIn(flash, ringIndex) {
  const store = new StoreReader(flash);
  const ring = store.rings()[ringIndex];
  const entries = [...store.entries(ring)].filter(({ window, bytes }) => window === ring.window && bytes > 0);
  return new Map(entries.sort((a, b) => a.sequence - b.sequence).map((entry) => [entry.sequence, hex(entry.payload)]));
}

export function addressOfRecord(flash, ringIndex, sequence) {
  const store = new StoreReader(flash);
  return store.slotAddress(store.rings()[ringIndex], sequence % store.capacity);
}

export function flipBits(flash, address, bits = 0x10) {
  flash.overwrite(address, Uint8Array.of(flash.subarray(address, address + 1)[0] ^ bits));
}

export function isSynced(source) {
  return source.holders()[0]?.state === HolderState.Synced;
}

/** Looks only now and then, because reading a node's tables costs more than running it. */
export function settle(network, condition, withinMs = 60_000) {
  for (const endMs = network.nowMs + withinMs; network.nowMs < endMs; network.advance(500)) {
    if (condition()) return;
  }
  network.advanceUntil(condition, 0);
}

/** Node 1 has written `records` records, and node 2 holds its window. */
export function syncedPair({ records = 5, config = {}, seed = 1, onFrame = undefined } = {}) {
  const network = smallNetwork(config, seed);
  network.onFrame = onFrame;
  const source = network.add(1, { config: WANTS_A_COPY });
  const holder = network.add(2);
  network.chain([source, holder]);
  settle(network, () => isSynced(source));
  for (let index = 0; index < records; index++) {
    source.append(recordOf(index, source.config.recordBytes));
    settle(network, () => isSynced(source));
  }
  return { network, source, holder };
}
