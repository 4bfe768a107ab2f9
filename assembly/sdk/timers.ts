// Pirrus's timers, with the checks that Pirrus itself can do without.

import * as clock from "../base/clock";

const TIMERS: u32 = 8;

/** A bit for each. Beneath this, an idle timer comes due every `IDLE_MS`. */
let armed: u32 = 0;

function bitOf(timer: u32): u32 {
  assert(timer < TIMERS, "Timers are numbered from 0 to 7");
  return 1 << timer;
}

/** Replaces the timer's earlier deadline, if it has one. */
export function arm(timer: u32, delayMs: u32): void {
  assert(delayMs <= clock.IDLE_MS, "A timer waits at most 2^30 ms");
  armed |= bitOf(timer);
  clock.arm(timer, delayMs);
}

export function cancel(timer: u32): void {
  armed &= ~bitOf(timer);
  clock.arm(timer, clock.IDLE_MS);
}

/** True once for each deadline. */
export function fired(timer: u32): bool {
  if ((armed & bitOf(timer)) === 0 || !clock.fired(timer)) return false;
  cancel(timer);
  return true;
}

/** What every entry point returns. */
export function nextWakeMs(): i32 {
  for (let timer: u32 = 0; timer <= u32(clock.Timer.Sync); timer++) {
    if ((armed & (1 << timer)) === 0) clock.arm(timer, clock.IDLE_MS);
  }
  return clock.nextWakeMs();
}
