import { config } from "../abi/config";
import { Area, status } from "../abi/status";
import { input } from "../base/buffers";
import { startClock } from "../base/clock";
import { stir } from "../base/random";

/** A module exports this as it is. It offers `Status`, and so gets the whole of `Config`. */
export function address_of(area: Area): usize {
  if (area === Area.Config) return changetype<usize>(config);
  if (area === Area.Status) return changetype<usize>(status);
  return area === Area.Input ? input : 0;
}

/** Begins `init`: sets the clock, and gives each node random numbers of its own. */
export function start(timeMs: u32): void {
  startClock(timeMs);
  stir(config.seed + config.id * 0x01000193);
}
