// One scale for what a draft costs, by arithmetic or by simulation.

import type { Draft } from "./draft.js";

/** A deployment meets its target if its live sources do so in this share of their hours. Repairs take the rest. */
export const LEAST_SHARE_AT_TARGET = 0.97;

// 1 is all of the hours under the target that are allowed, or all of the lost readings.
const BATTERY_COST = 0.3;
const COST_OF_DOUBLING_NODES = 3;
const COST_OF_FLAT_BATTERY = 5;

export interface Spending {
  missShare: number;
  lostShare: number;
  meanBatteryUse: number;
  hungriestBatteryUse: number;
}

export function costOf({ scenario, added, ownIds }: Draft, spending: Spending): number {
  return (
    spending.missShare / (1 - LEAST_SHARE_AT_TARGET) +
    spending.lostShare / (1 - scenario.target) +
    BATTERY_COST * spending.meanBatteryUse +
    COST_OF_FLAT_BATTERY * Math.min(Math.max(spending.hungriestBatteryUse - 1, 0), 1) +
    (COST_OF_DOUBLING_NODES * added.length) / ownIds.length
  );
}
