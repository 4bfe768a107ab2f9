import { type Health, PPM } from "#layout";
import type { Batteries } from "../energy/batteries.js";

/** The truth about how likely each node is to fail, and what the node can measure of it. */
export interface FailureModel {
  probability(node: number): number;
  health(node: number, uptimeSeconds: number): Health;
}

/** The paper's model: p = 1 - energy / capacity. */
export function batteryModel(batteries: Batteries, capacityJoules: number): FailureModel {
  const charge = (node: number): number => Math.min(1, batteries.remainingJoules(node) / capacityJoules);
  return {
    probability: (node) => 1 - charge(node),
    health: (node, uptimeSeconds) => ({
      chargePpm: Math.floor(charge(node) * PPM),
      batteryMillivolts: 0,
      temperatureMilliCelsius: 0,
      uptimeSeconds,
      custom: 0,
    }),
  };
}
