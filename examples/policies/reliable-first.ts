// The most reliable peers first, however far away they are.
// Try it with: pirrus sim paper --policy lean,examples/policies/reliable-first.ts

import { Candidate, Peers } from "pirrus/policy";

/** A holder counts double, since moving a window costs far more than keeping one up to date. */
function merit(peer: Candidate): u32 {
  return peer.isHolder ? 2 * peer.gain : peer.gain;
}

export function chooseHolders(peers: Peers): void {
  while (!peers.isTargetMet) {
    let best: Candidate | null = null;
    for (let index = 0; index < peers.length; index++) {
      const peer = peers.at(index);
      if (!peer.isChosen && (!best || merit(peer) > merit(best))) best = peer;
    }
    if (!best || !peers.choose(best)) return;
  }
}
