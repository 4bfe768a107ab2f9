// The Trickle algorithm of RFC 6206, which here keeps one version number the same on every node.
// The rules are those of its section 4.2. Try it with: pirrus sim grid.yaml --module trickle.ts

import {
  advanceClock,
  arm,
  BROADCAST,
  config,
  fired,
  input,
  log,
  nextWakeMs,
  radio_send,
  randomUpTo,
  report,
  scratch,
  start,
} from "pirrus/sdk";

export { address_of } from "pirrus/sdk";

const I_MIN_MS: u32 = 1000;
const I_MAX_MS: u32 = I_MIN_MS << 6;
const K: u32 = 1;
const PUBLISHER: u32 = 0;
const FRAME_BYTES: u32 = 4;

enum Timer {
  Transmit = 0,
  IntervalEnd = 1,
}

let version: u32 = 0;
let intervalMs: u32 = 0;
let consistentHeard: u32 = 0;

/** Rule 2: the first half of an interval is for listening only. */
function beginInterval(lengthMs: u32): void {
  intervalMs = lengthMs;
  consistentHeard = 0;
  arm(Timer.Transmit, lengthMs / 2 + randomUpTo(lengthMs / 2 - 1));
  arm(Timer.IntervalEnd, lengthMs);
}

/** Rule 6. */
function reset(): void {
  if (intervalMs > I_MIN_MS) beginInterval(I_MIN_MS);
}

function adopt(newer: u32): void {
  version = newer;
  log("has version", version);
  report("version", version);
}

/** Rule 1 allows any first interval from Imin to Imax. */
export function init(timeMs: u32): i32 {
  start(timeMs);
  report("version", version);
  beginInterval(I_MIN_MS + randomUpTo(I_MAX_MS - I_MIN_MS));
  return nextWakeMs();
}

export function receive(timeMs: u32, bytes: u32): i32 {
  advanceClock(timeMs);
  if (bytes !== FRAME_BYTES) return nextWakeMs();
  const heard = load<u32>(input);
  // Rule 3.
  if (heard === version) consistentHeard++;
  else reset();
  if (i32(heard - version) > 0) adopt(heard);
  return nextWakeMs();
}

export function wake(timeMs: u32): i32 {
  advanceClock(timeMs);
  // Rule 4.
  if (fired(Timer.Transmit) && consistentHeard < K) {
    store<u32>(scratch, version);
    radio_send(scratch, FRAME_BYTES, BROADCAST);
  }
  // Rule 5.
  if (fired(Timer.IntervalEnd)) beginInterval(min(2 * intervalMs, I_MAX_MS));
  return nextWakeMs();
}

/** Each of the publisher's records stands for a new version. */
export function append(timeMs: u32): i32 {
  advanceClock(timeMs);
  if (config.id === PUBLISHER) {
    adopt(version + 1);
    reset();
  }
  return nextWakeMs();
}
