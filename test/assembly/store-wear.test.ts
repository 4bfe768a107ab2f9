import { expect, test } from "vitest";
import { JOURNAL_SECTORS } from "#layout";
import { StoreReader } from "../../host/flash/store-reader.js";
import { Policy, testNetwork } from "../../host/testing/index.js";
import { isSynced, recordOf, settle, smallNetwork, syncedPair, WANTS_A_COPY } from "./store-fixture.js";

function leastAndMost(counts) {
  return [Math.min(...counts), Math.max(...counts)];
}

function ringErases(flash, ringIndex) {
  const store = new StoreReader(flash);
  const first = store.rings()[ringIndex].address / flash.sectorBytes;
  return flash.eraseCounts.subarray(first, first + store.snapshot.ringBytes / flash.sectorBytes);
}

test.each([0, 1])("a thousand heartbeats and their audits write nothing (keyed: %i)", (keyed) => {
  const { network, source, holder } = syncedPair({ config: { keyed, auditBeats: 50 } });
  const changes = () => [source.flash.changeCount, holder.flash.changeCount];
  const before = changes();
  const sent = { Heartbeat: 0, Init: 0 };
  network.onFrame = ({ kind }) => sent[kind]++;
  network.advance(1_010_000);
  expect(sent.Heartbeat).toBeGreaterThan(2000);
  expect(sent.Init).toBeGreaterThanOrEqual(20);
  expect(changes()).toEqual(before);
});

test("3,000 records of the default shape erase each sector of a ring 33 or 34 times, and no other twice", async () => {
  const network = await testNetwork({ config: { policy: Policy.None, replicaSlots: 1, heartbeatMs: 10_000 } });
  const source = network.add(1, { config: WANTS_A_COPY });
  const holder = network.add(2);
  network.chain([source, holder]);
  settle(network, () => isSynced(source));
  const record = recordOf(0, 1024);
  for (let count = 0; count < 3000; count++) {
    source.append(record);
    network.advance(200);
  }
  for (const [ringIndex, { flash }] of [source, holder].entries()) {
    const erases = ringErases(flash, ringIndex);
    expect(leastAndMost(erases)).toEqual([33, 34]);
    expect(flash.eraseCounts.filter((count) => count > 1)).toHaveLength(erases.length);
  }
});

test("boots wear the journal's sectors evenly", () => {
  const node = smallNetwork().add(1);
  for (let boots = 1; boots < 120; boots++) node.boot();
  // 121 snapshots, two to a sector.
  expect([...node.flash.eraseCounts.subarray(0, JOURNAL_SECTORS + 1)]).toEqual([16, 15, 15, 15, 0]);
});

test("short-lived replicas take the slots in turn", () => {
  const { network, source, holder } = syncedPair({ records: 1, config: { replicaSlots: 4, flashBytes: 0 } });
  for (let copies = 1; copies < 20; copies++) {
    for (const fixedReplicas of [0, 1]) {
      source.config.fixedReplicas = fixedReplicas;
      source.boot();
      settle(network, () => holder.replicas().length === fixedReplicas);
    }
  }
  const [, ...slots] = new StoreReader(holder.flash).rings();
  expect(slots.map(({ address }) => holder.flash.eraseCounts[address / holder.flash.sectorBytes - 1])).toEqual([
    5, 5, 5, 5,
  ]);
});
