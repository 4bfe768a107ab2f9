// Replay protection. A neighbour is believed only after it has answered a challenge from this
// boot, and from then on each of its counters is accepted once. Nothing needs to be in flash.

import { config } from "../abi/config";
import { MAX_PEERS } from "../abi/limits";
import { status } from "../abi/status";
import { arm, nowMs, Timer, untilMs } from "../base/clock";
import { randomUpTo } from "../base/random";
import { Beacon, BROADCAST, Frame, FrameType, Proof, Seal } from "../wire/frames";
import { beginFrame, transmit } from "./link";
import { sealCounter } from "./seal";

/** When full, the row longest without a unicast makes way. */
const MAX_NEIGHBOURS = MAX_PEERS;
/** Bounds the airtime that replayed frames can cause. Challenges and proofs each get this many. */
const HANDSHAKES_PER_BEAT = 2 * MAX_NEIGHBOURS;
/** A counter further than this from the last one belongs to another life of the sender. */
const MAX_COUNTER_STEP: u32 = 65536;
const SEEN_BITS: i32 = 16;

@unmanaged
class Neighbour {
  id: u16;
  epoch: u16;
  counter: u32;
  /** Bit n is set once `counter - n` has been accepted. */
  seen: u16;
  idleBeats: u16;
}

enum Handshake {
  None = 0,
  Scheduled = 1,
  Sent = 2,
}

const neighbours = memory.data(MAX_NEIGHBOURS * offsetof<Neighbour>(), 4);
let neighbourCount: u32 = 0;

// One challenge is open at a time.
// Globals start from literals: a named constant would give the module a start function.
let handshake: Handshake = 0;
let challengedId: u16 = 0;
let challengeCounter: u32 = 0;
let challengeExpiresMs: u32 = 0;

let challengesSent: u32 = 0;
let proofsSent: u32 = 0;
/** A full table admits one broadcasting stranger a beat, so it turns over without thrashing. */
let mayEvictForBroadcast = true;

function neighbourAt(index: u32): Neighbour {
  return changetype<Neighbour>(neighbours + index * offsetof<Neighbour>());
}

function findNeighbour(id: u16): Neighbour | null {
  for (let index: u32 = 0; index < neighbourCount; index++) {
    if (neighbourAt(index).id === id) return neighbourAt(index);
  }
  return null;
}

function claimNeighbour(): Neighbour {
  if (neighbourCount < MAX_NEIGHBOURS) return neighbourAt(neighbourCount++);
  let idlest = neighbourAt(0);
  for (let index: u32 = 1; index < MAX_NEIGHBOURS; index++) {
    if (neighbourAt(index).idleBeats > idlest.idleBeats) idlest = neighbourAt(index);
  }
  return idlest;
}

/** The sliding window of RFC 4303, so that reordered frames still get through. */
function markSeen(neighbour: Neighbour, counter: u32): bool {
  const ahead = i32(counter - neighbour.counter);
  if (ahead > 0) {
    neighbour.seen = u16((ahead < SEEN_BITS ? u32(neighbour.seen) << ahead : 0) | 1);
    neighbour.counter = counter;
    return true;
  }
  const bit = u16(u32(1) << u32(-ahead));
  if (ahead <= -SEEN_BITS || (neighbour.seen & bit) !== 0) return false;
  neighbour.seen |= bit;
  return true;
}

/** A search or a collector's call is not repeated every beat, as a heartbeat is. */
function isUrgent(frame: Frame): bool {
  const isSearch = frame.type === u8(FrameType.Beacon) && changetype<Beacon>(frame).hopLimit > 1;
  return isSearch || frame.type === u8(FrameType.Call);
}

function scheduleChallenge(frame: Frame, needsRow: bool): void {
  const busy = handshake !== Handshake.None && untilMs(challengeExpiresMs) > 0;
  if (busy || challengesSent === HANDSHAKES_PER_BEAT) return;
  if (needsRow && neighbourCount === MAX_NEIGHBOURS && frame.receiver === BROADCAST && !isUrgent(frame)) {
    if (!mayEvictForBroadcast) return;
    mayEvictForBroadcast = false;
  }
  challengesSent++;
  handshake = Handshake.Scheduled;
  challengedId = frame.sender;
  challengeExpiresMs = nowMs + 4 * (config.forwardJitterMs + config.frameMs);
  // Everyone who heard the same broadcast wants to challenge its sender.
  arm(Timer.Challenge, randomUpTo(config.forwardJitterMs));
}

export function sendChallenge(): void {
  if (handshake !== Handshake.Scheduled) return;
  transmit(changetype<Frame>(beginFrame(FrameType.Challenge)), offsetof<Frame>(), challengedId);
  challengeCounter = sealCounter;
  handshake = Handshake.Sent;
}

function answerChallenge(challenge: Frame, counter: u32): void {
  if (challenge.type !== u8(FrameType.Challenge) || proofsSent === HANDSHAKES_PER_BEAT) return;
  proofsSent++;
  const proof = changetype<Proof>(beginFrame(FrameType.Proof));
  proof.challengeCounter = counter;
  proof.challengeEpoch = challenge.senderEpoch;
  transmit(proof, offsetof<Proof>(), challenge.sender);
}

function answersOurChallenge(frame: Frame): bool {
  const proof = changetype<Proof>(frame);
  return (
    frame.type === u8(FrameType.Proof) &&
    handshake === Handshake.Sent &&
    frame.sender === challengedId &&
    proof.challengeCounter === challengeCounter &&
    proof.challengeEpoch === status.epoch
  );
}

/** Takes an authentic frame, plays any part it has in a handshake, and says if it is new. */
export function isFresh(frame: Frame, bytes: u32): bool {
  const counter = changetype<Seal>(changetype<usize>(frame) + bytes).counter;
  const known = findNeighbour(frame.sender);

  if (known && known.epoch === frame.senderEpoch && counter - known.counter + MAX_COUNTER_STEP < 2 * MAX_COUNTER_STEP) {
    if (markSeen(known, counter)) {
      // Left open, the challenge would let a withheld proof wind the counter back.
      if (frame.sender === challengedId) handshake = Handshake.None;
      if (frame.receiver !== BROADCAST) known.idleBeats = 0;
      answerChallenge(frame, counter);
      return true;
    }
  } else if (answersOurChallenge(frame)) {
    const neighbour = known ? known : claimNeighbour();
    neighbour.id = frame.sender;
    neighbour.epoch = frame.senderEpoch;
    neighbour.counter = counter;
    neighbour.seen = u16.MAX_VALUE;
    neighbour.idleBeats = 0;
    handshake = Handshake.None;
    return true;
  } else {
    // Two strangers must answer each other before either is believed.
    answerChallenge(frame, counter);
    scheduleChallenge(frame, !known);
  }
  status.staleFrames++;
  return false;
}

export function ageNeighbours(): void {
  for (let index: u32 = 0; index < neighbourCount; index++) {
    if (neighbourAt(index).idleBeats < u16.MAX_VALUE) neighbourAt(index).idleBeats++;
  }
  if (untilMs(challengeExpiresMs) === 0) handshake = Handshake.None;
  challengesSent = 0;
  proofsSent = 0;
  mayEvictForBroadcast = true;
}
