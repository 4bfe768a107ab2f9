// What the whole-node tests share: short beats, a small window, and a source that needs one good holder.

import { expect } from "vitest";
import { HolderState, testNetwork } from "../../host/testing/index.js";

export const BEAT_MS = 60_000;
export const KEY = { keyed: 1, keyLow: 0x0123456789abcdefn, keyHigh: 0xfedcba9876543210n };
/** Unkeyed, a record takes three fragments. */
export const SMALL = {
  heartbeatMs: BEAT_MS,
  mtuBytes: 64,
  recordBytes: 76,
  windowRecords: 12,
  sectorBytes: 256,
  replicaSlots: 1,
  maxTries: 8,
  leadBeats: 0,
};

export function smallNetwork(config = {}, seed = 1) {
  return testNetwork({ seed, config: { ...SMALL, ...config } });
}

export function appendRecords(source, count) {
  for (let n = 0; n < count; n++) {
    const { head } = source.status();
    source.append(Uint8Array.from({ length: source.config.recordBytes }, (_, at) => head * 7 + at + source.id));
  }
}

/** With a failure probability of 0.5, a full window and no room for others. */
export function addSource(network, id = 1, options = {}) {
  const source = network.add(id, { charge: 0.5, ...options, config: { replicaSlots: 0, ...options.config } });
  appendRecords(source, source.config.windowRecords);
  return source;
}

export function syncedIds(source) {
  return source.holders().flatMap(({ id, state }) => (state === HolderState.Synced ? [id] : []));
}

export function isData({ kind }) {
  return kind === "Data" || kind === "DataPoll";
}

/** The holder's flash has every byte of the source's window. */
export function expectCopy(holder, source) {
  const asText = ([sequence, record]) => `${sequence}: ${Buffer.from(record).toString("base64")}`;
  const windowOn = (node) => [...node.storedRecords(source.id)].slice(-source.config.windowRecords).map(asText);
  expect(windowOn(source)).toHaveLength(source.config.windowRecords);
  expect(windowOn(holder)).toEqual(windowOn(source));
}
