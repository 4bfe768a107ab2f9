// All policies share one greedy search. They differ in what a copy is worth and how much is enough.

import { config, Policy } from "../abi/config";
import { gainNeededFor } from "../failure/gain";

export function worthOf(id: u32, gain: u32): u32 {
  switch (config.policy) {
    case Policy.Pirrus:
      return gain;
    case Policy.BaseStation:
      return u32(id === config.baseStationId);
    default:
      // With all copies worth the same, worth over hops puts the nearest first.
      return 1;
  }
}

/** The worth to reach, counting the source's own copy. */
export function worthNeeded(): u32 {
  switch (config.policy) {
    case Policy.Pirrus:
      return gainNeededFor(config.allowedLossPpm);
    case Policy.Fixed:
      return config.fixedReplicas + 1;
    case Policy.BaseStation:
      return 1;
    default:
      return 0;
  }
}

/** What must be left over before a replica is given up, so that noise does not cause flapping. */
export function worthToSpare(needed: u32): u32 {
  return config.policy === Policy.Pirrus ? needed / 8 : 0;
}
