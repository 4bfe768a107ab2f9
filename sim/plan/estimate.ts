// A season by arithmetic. It only ranks settings and finds what is far out, and the simulator has the last word.

import { Ack, CRC_BYTES, Data, Entry, LoraHeader, PPM } from "#layout";
import { US_PER_SECOND } from "../../common/time.js";
import { loraAirtimeUs } from "../radio/lora/modulation.js";
import { dataShape } from "../scenario/data-shape.js";
import { loraConfig } from "../scenario/lora.js";
import { capacityJoules, idleWatts, supplyOf, wattsOf } from "../scenario/power.js";
import type { Scenario } from "../scenario/schema.js";
import type { Draft } from "./draft.js";
import { exposureOf, graphOf } from "./layout.js";

const BEACON_BYTES = 28;
/** The sleeping link can keep up about this much of the lawful duty cycle. */
const EARNED_SHARE = 2 / 3;
/** Beyond this, neighbours that share a channel mostly collide. */
const USABLE_CHANNEL_SHARE = 0.4;

// These four are fitted to simulated seasons of `forest`.
/** Repeats, repairs and wake-ups, on top of the records themselves. */
const TRANSFER_OVERHEAD = 1.4;
/** The hungriest node relays for others, and its radio works this many times as hard as the mean one. */
const HUNGRIEST_FACTOR = 4;
/** Late in the season, a holder's death no longer takes a source under its target. */
const RISKY_SEASON_SHARE = 0.4;
/** A source with too few neighbours often finds holders further off. */
const EXPOSED_MISS_SHARE = 0.5;

export interface Estimate {
  /** Of the airtime that a node can have. */
  airtimeUse: number;
  /** The share of the time that a node sends. */
  sendingShare: number;
  /** Of a battery, by the end of the season. With a panel they are 0, as only a simulation can tell. */
  meanBatteryUse: number;
  hungriestBatteryUse: number;
  /** Of the sources' hours, those under the target. */
  missShare: number;
  lostShare: number;
}

interface Traffic {
  sendingShare: number;
  hearingShare: number;
  mostSendingShare: number;
  /** The time to copy the records that are written in a microsecond. */
  copyRatio: number;
}

/** Other radios are fast enough that their traffic is left to the simulator. */
const NO_TRAFFIC: Traffic = { sendingShare: 0, hearingShare: 0, mostSendingShare: 1, copyRatio: 0 };

function loraTraffic(scenario: Scenario, holders: number, neighbours: number): Traffic {
  const { radio, data, protocol } = scenario;
  const link = loraConfig(scenario);
  const frameUs = (bytes: number): number => loraAirtimeUs(link, LoraHeader.bytes + bytes);
  const { recordBytes, recordReadings } = dataShape(scenario);
  const entryBytes = Entry.bytes + recordBytes;
  const frames = Math.ceil(entryBytes / (radio.mtu - Data.bytes - CRC_BYTES));
  const framesUs = frames * (frameUs(entryBytes / frames + Data.bytes + CRC_BYTES) + frameUs(0));
  const copyShare = (framesUs + frameUs(Ack.bytes) + frameUs(0)) / (recordReadings * data.interval);
  const wakeUs = radio.wakeInterval ?? 0;
  const transferShare = TRANSFER_OVERHEAD * holders * copyShare;
  const earnedShare = (EARNED_SHARE * link.dutyCyclePpm) / PPM;
  return {
    sendingShare: transferShare + (wakeUs + frameUs(BEACON_BYTES)) / protocol.heartbeat,
    hearingShare: transferShare + (neighbours * (wakeUs / 2 + frameUs(BEACON_BYTES))) / protocol.heartbeat,
    mostSendingShare: Math.min(earnedShare, USABLE_CHANNEL_SHARE / (1 + neighbours)),
    copyRatio: copyShare / earnedShare,
  };
}

export function estimateOf(draft: Draft): Estimate {
  const { scenario, holders, brief } = draft;
  const { duration, protocol, data, battery, power } = scenario;
  const graph = graphOf(draft);
  const neighbours = graph.reduce((sum, links) => sum + links.length, 0) / graph.length;
  const traffic = scenario.radio.mac === "lora" ? loraTraffic(scenario, holders, neighbours) : NO_TRAFFIC;

  const { selfDischargeWatts, panelWatts } = supplyOf(scenario, () => 0);
  const restingWatts = idleWatts(scenario) + selfDischargeWatts + (power.reading * US_PER_SECOND) / data.interval;
  const radioWatts =
    traffic.sendingShare * wattsOf(scenario, "send") + traffic.hearingShare * wattsOf(scenario, "receive");
  const useAt = (watts: number): number =>
    panelWatts ? 0 : (watts * duration) / US_PER_SECOND / (battery.minCharge * capacityJoules(scenario));

  const startUs = 1.5 * protocol.heartbeat;
  const repairUs = 2 * protocol.heartbeat + (traffic.copyRatio * RISKY_SEASON_SHARE * brief.visitUs) / 2;
  const repairs = holders * brief.deathChance * RISKY_SEASON_SHARE;
  return {
    airtimeUse: traffic.sendingShare / traffic.mostSendingShare,
    sendingShare: traffic.sendingShare,
    meanBatteryUse: useAt(restingWatts + radioWatts),
    hungriestBatteryUse: useAt(restingWatts + HUNGRIEST_FACTOR * radioWatts),
    missShare: (startUs + repairs * repairUs) / brief.visitUs + EXPOSED_MISS_SHARE * exposureOf(draft),
    lostShare: (brief.deathChance * (data.lag ?? 0)) / 2 / brief.visitUs,
  };
}
