import { describe, expect, test } from "vitest";
import { StoreReader, sourceOf } from "../../host/flash/store-reader.js";
import { HolderState, Policy, testNetwork } from "../../host/testing/index.js";

const HOUR_MS = 3_600_000;
const records = Array.from({ length: 80 }, (_, n) =>
  Uint8Array.from({ length: 1024 }, (_, at) => (n * 31 + at * 7) % 251),
);

/** A chain in which only the last node has room, so that the window must cross every link. */
async function copyWindow({ hops, loss, seed }) {
  const network = await testNetwork({ seed, config: { policy: Policy.None, replicaSlots: 0 } });
  const source = network.add(0, { config: { policy: Policy.Fixed, fixedReplicas: 1 } });
  const relays = Array.from({ length: hops - 1 }, (_, index) => network.add(index + 1));
  const holder = network.add(hops, { config: { replicaSlots: 1 } });
  network.chain([source, ...relays, holder], { loss, delayMs: 11 });
  for (const record of records) source.append(record);

  let dataFrames = 0;
  network.onFrame = ({ kind, sender }) => {
    if (sender === source.id && (kind === "Data" || kind === "DataPoll")) dataFrames++;
  };
  network.advanceUntil(() => source.holders()[0]?.state === HolderState.Synced, 4 * HOUR_MS);

  const store = new StoreReader(holder.flash);
  const replica = store.rings().find((ring) => !ring.isOwn && sourceOf(ring.window) === source.id);
  return { dataFrames, copied: [...store.entries(replica)].map(({ payload }) => Buffer.from(payload)) };
}

describe.each([1, 2, 3, 4, 5])("an 80 KB window, seed %i", (seed) => {
  test("arrives intact over three hops that each lose 20% of frames", async () => {
    const { copied } = await copyWindow({ hops: 3, loss: 0.2, seed });
    expect(Buffer.concat(copied).equals(Buffer.concat(records))).toBe(true);
  });

  test("costs at most 1.15 times the ideal data frames over one hop that loses 10%", async () => {
    const lossless = await copyWindow({ hops: 1, loss: 0, seed });
    // A record and its 20-byte header, in fragments of 468 bytes.
    expect(lossless.dataFrames).toBe(80 * 3);
    const lossy = await copyWindow({ hops: 1, loss: 0.1, seed });
    expect(lossy.dataFrames).toBeGreaterThan(lossless.dataFrames);
    expect(lossy.dataFrames).toBeLessThanOrEqual((1.15 * lossless.dataFrames) / 0.9);
  });
});
