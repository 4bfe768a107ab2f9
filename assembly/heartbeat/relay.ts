// Carries frames between sources and holders: requests along the routes that heartbeats made, and
// replies back the way their request came.

import { MAX_HOPS } from "../abi/limits";
import { transmit } from "../link/link";
import { BROADCAST, FrameType, isRequest, Routed } from "../wire/frames";
import { findPeer, PIN_BEATS, reservePeer, SOURCE_PIN_BEATS } from "./peers";

/** A reply follows its request within a round trip, so overwriting the oldest is enough. */
const WAYS_BACK: u32 = 16;

@unmanaged
class WayBack {
  origin: u16;
  previousHop: u16;
}

const waysBack = memory.data(WAYS_BACK * offsetof<WayBack>(), 2);
let waysRemembered: u32 = 0;

function wayBackAt(index: u32): WayBack {
  return changetype<WayBack>(waysBack + (index % WAYS_BACK) * offsetof<WayBack>());
}

function findWayBack(origin: u16): WayBack | null {
  for (let index = min(waysRemembered, WAYS_BACK); index > 0; index--) {
    if (wayBackAt(index - 1).origin === origin) return wayBackAt(index - 1);
  }
  return null;
}

function rememberWayBack(request: Routed): void {
  let way = findWayBack(request.origin);
  if (!way) way = wayBackAt(waysRemembered++);
  way.origin = request.origin;
  way.previousHop = request.sender;
}

function pinRoute(id: u16, beats: u8): u16 {
  const peer = findPeer(id);
  if (!peer || peer.hops === 0) return BROADCAST;
  peer.pinnedBeats = max(peer.pinnedBeats, beats);
  return peer.nextHop;
}

/** The next hop towards a peer, or `BROADCAST` if there is none. Keeps the peer in the table. */
export function useRoute(id: u16): u16 {
  return pinRoute(id, PIN_BEATS);
}

export function relay(frame: Routed, bytes: u32): void {
  let nextHop = pinRoute(frame.destination, isRequest(frame) ? PIN_BEATS : SOURCE_PIN_BEATS);
  if (isRequest(frame)) {
    pinRoute(frame.origin, SOURCE_PIN_BEATS);
    rememberWayBack(frame);
  } else if (frame.type === u8(FrameType.Offer)) {
    useRoute(frame.origin);
    reservePeer(frame.origin);
    reservePeer(frame.destination);
  } else {
    const way = findWayBack(frame.destination);
    if (way) nextHop = way.previousHop;
  }
  // Routes can loop for one beat while they change.
  if (nextHop === BROADCAST || nextHop === frame.sender || u32(frame.hops) >= MAX_HOPS) return;
  frame.hops++;
  transmit(frame, bytes, nextHop);
}
