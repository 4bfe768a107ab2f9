// What became of each node.

import { US_PER_HOUR, US_PER_SECOND } from "../../common/time.js";
import type { DeathCause } from "../failure/model.js";
import { listeningShare, nominalVolts, wattsOf } from "../scenario/power.js";
import type { Network } from "./network.js";

export const ENERGY_USES = ["sleeping", "listening", "receiving", "sending", "flash", "sensing", "computing"] as const;
/** `listening` is to a quiet channel, which a sleeping radio does only in its checks. */
export type EnergyUse = (typeof ENERGY_USES)[number];

/** Under any protocol. */
export interface NodeBasics {
  /** As the user spells it. */
  id: string;
  /** Both are null for a node that was alive at the end. */
  diedAtHours: number | null;
  cause: DeathCause | null;
  /** The first time, as a flat node may come back. */
  flatAtHours: number | null;
  /** While it lived, without self-discharge. */
  meanMicroamps: number;
  /** How long its battery lasted or would last. Null on mains, or if its panel keeps up. */
  batteryDays: number | null;
  joules: Record<EnergyUse, number>;
  radioJoules: number;
  /** The largest share of any sliding hour in which it was sending. */
  maxDutyCycle: number;
  /** The whole hours at which the duty cycle was holding back its transfers. */
  hoursShortOfAirtime: number;
  /** The nodes with which it can talk in both directions, were all alive. */
  neighbours: number;
  /** Only for a user's module: its latest value of each name. */
  reported?: Record<string, number>;
}

export interface NodeOutcome extends NodeBasics {
  recordsWritten: number;
  recordsLost: number;
  /** The whole hours at which it was alive and under its target. */
  hoursUnderTarget: number;
  /** The whole hours at which it was alive and said that it could not meet its target. */
  bestEffortHours: number;
  /** Whether it was alive and said so at the end. */
  isBestEffort: boolean;
}

export function deadCount(nodes: readonly NodeBasics[]): number {
  return nodes.filter(({ cause }) => cause !== null).length;
}

function joulesOf(network: Network, node: number): Record<EnergyUse, number> {
  const { scenario, batteries, policy } = network;
  const { idleUs, sendUs, receiveUs } = batteries.stateTimes(node);
  const listeningUs = idleUs * listeningShare(scenario, policy.policy);
  const spent = (timeUs: number, state: Parameters<typeof wattsOf>[1]): number =>
    (timeUs * wattsOf(scenario, state)) / US_PER_SECOND;
  return {
    sleeping: spent(idleUs - listeningUs, "sleep"),
    listening: spent(listeningUs, "idle"),
    receiving: spent(receiveUs, "receive"),
    sending: spent(sendUs, "send"),
    ...network.workJoules(node),
  };
}

export function outcomesIn(
  network: Network,
  hoursShortOfAirtime: readonly number[],
  neighbours: readonly number[][],
): NodeBasics[] {
  const { nodes, site, batteries, output, radio, scenario } = network;
  const hours = (timeUs: number | undefined): number | null =>
    timeUs !== undefined && Number.isFinite(timeUs) ? timeUs / US_PER_HOUR : null;
  return nodes.map(({ id, death }) => {
    const lifeHours = hours(batteries.lifeUs(id));
    return {
      id: site.ids[id],
      diedAtHours: hours(death?.atUs),
      cause: death?.cause ?? null,
      flatAtHours: hours(batteries.firstFlatUs(id)),
      meanMicroamps: (1e6 * batteries.meanWatts(id)) / nominalVolts(scenario),
      batteryDays: lifeHours === null ? null : lifeHours / 24,
      joules: joulesOf(network, id),
      radioJoules: batteries.radioJoules(id),
      maxDutyCycle: radio.channel.duty.highestShare(id),
      neighbours: neighbours[id].length,
      hoursShortOfAirtime: hoursShortOfAirtime[id],
      ...(output && { reported: output.reportedBy(id) }),
    };
  });
}
