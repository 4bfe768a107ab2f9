// A gain is -log2 p in fixed point, so that the chance of losing every copy becomes a sum.

import { PPM } from "../abi/limits";

export const GAIN_PER_BIT: u32 = 2048;
export const MAX_GAIN: u32 = 0xffff;

/** Never above the exact value, and less than 2 below it. */
export function gainOf(failurePpm: u32): u32 {
  if (failurePpm === 0) return MAX_GAIN;
  if (failurePpm >= PPM) return 0;
  // 1/p with 31 fraction bits. Every step truncates, so every error is on the safe side.
  let odds = (u64(PPM) << 31) / failurePpm;
  let gain = 32 - u32(clz(odds));
  odds >>= gain;
  for (let scale: u32 = 1; scale < GAIN_PER_BIT; scale *= 2) {
    odds = (odds * odds) >> 31;
    const carry = odds >> 32;
    odds >>= carry;
    gain = gain * 2 + u32(carry);
  }
  return gain;
}

/** Never below the exact value. */
export function gainNeededFor(allowedLossPpm: u32): u32 {
  return allowedLossPpm >= PPM ? 0 : gainOf(allowedLossPpm) + 2;
}
