// What a scenario means for a module and for its radio.

import { type Config, PPM } from "#layout";
import { DEFAULT_CONFIG } from "../../host/module/config.js";
import { US_PER_MS } from "../kernel/time.js";
import { airtimeUs, type RadioSettings } from "../radio/radio.js";
import { windowRecords } from "./consistency.js";
import type { PolicyChoice } from "./policy.js";
import type { Scenario } from "./schema.js";

const JITTER_FRAMES = 9;

export function radioSettings({ radio }: Scenario): RadioSettings {
  return {
    bitsPerSecond: radio.bitrate,
    preambleUs: radio.preamble,
    headerBytes: radio.header,
    mtuBytes: radio.mtu,
    queueFrames: radio.queue,
  };
}

/** All but what differs from node to node: the id, the seed, the key and the size of the flash. */
export function nodeConfig(scenario: Scenario, { policy, fixedReplicas }: PolicyChoice): Config {
  const { protocol } = scenario;
  const heartbeatMs = Math.round(protocol.heartbeat / US_PER_MS);
  const frameMs = Math.ceil(airtimeUs(radioSettings(scenario), scenario.radio.mtu) / US_PER_MS);
  const jitterMs = protocol.jitter === undefined ? JITTER_FRAMES * frameMs : Math.round(protocol.jitter / US_PER_MS);
  return {
    ...DEFAULT_CONFIG,
    policy,
    fixedReplicas,
    // Rounded down, but not by the binary noise in 1 - 0.9.
    allowedLossPpm: Math.floor((1 - scenario.target) * PPM + 1e-6),
    heartbeatMs,
    hopLimit: protocol.hops,
    forwardJitterMs: Math.min(jitterMs, heartbeatMs),
    silentBeats: protocol.silentBeats,
    leadBeats: protocol.leadBeats,
    mtuBytes: scenario.radio.mtu,
    frameMs,
    maxTries: protocol.tries,
    auditBeats: Math.ceil(protocol.audit / protocol.heartbeat),
    retentionBeats: Math.ceil((protocol.retention ?? 0) / protocol.heartbeat),
    recordBytes: scenario.data.record,
    windowRecords: windowRecords(scenario),
    replicaSlots: scenario.storage.replicas,
    sectorBytes: scenario.storage.sector,
    keyed: Number(protocol.authenticate),
  };
}
