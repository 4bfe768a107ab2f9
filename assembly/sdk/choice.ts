// Shows a user's rule the peers, and turns the set that it chooses into roles, as select/greedy.ts does for its own.

import { config } from "../abi/config";
import { MAX_HOLDERS, MAX_PEERS } from "../abi/limits";
import { status } from "../abi/status";
import { gainNeededFor } from "../failure/gain";
import { hasRole, isCandidate, isKept, Peer, peerAt, peerCount, Role } from "../heartbeat/peers";

/** The rows of the peer table that the rule may choose from. */
const rows = memory.data(MAX_PEERS);
let rowCount: u32 = 0;
/** A bit for each row of the peer table. */
let chosen: u64 = 0;
let chosenGain: u32 = 0;

function peerOf(candidate: Candidate): Peer {
  return changetype<Peer>(candidate);
}

function bitOf(peer: Peer): u64 {
  return u64(1) << u64((changetype<usize>(peer) - changetype<usize>(peerAt(0))) / offsetof<Peer>());
}

function isChosen(peer: Peer): bool {
  return (chosen & bitOf(peer)) !== 0;
}

function isTargetMet(): bool {
  return status.gain + chosenGain >= gainNeededFor(config.allowedLossPpm);
}

/** A peer that holds this node's window, or could. */
@unmanaged
export class Candidate {
  get id(): u32 {
    return peerOf(this).id;
  }

  /** -log2 of its chance of failure, in 2048ths. */
  get gain(): u32 {
    return peerOf(this).gain;
  }

  get hops(): u32 {
    return peerOf(this).hops;
  }

  get freeSlots(): u32 {
    return peerOf(this).freeSlots;
  }

  get isHolder(): bool {
    return isKept(peerOf(this));
  }

  get isChosen(): bool {
    return isChosen(peerOf(this));
  }
}

@unmanaged
export class Peers {
  get length(): i32 {
    return rowCount;
  }

  /** True once this node and those chosen so far are safe enough together. */
  get isTargetMet(): bool {
    return isTargetMet();
  }

  at(index: i32): Candidate {
    if (u32(index) >= rowCount) unreachable();
    return changetype<Candidate>(peerAt(load<u8>(rows + index)));
  }

  /** False if it is chosen already, or `MAX_HOLDERS` are. */
  choose(candidate: Candidate): bool {
    if (candidate.isChosen || popcnt(chosen) === MAX_HOLDERS) return false;
    chosen |= bitOf(peerOf(candidate));
    chosenGain += candidate.gain;
    return true;
  }
}

export function beginChoice(): Peers {
  rowCount = 0;
  chosen = 0;
  chosenGain = 0;
  for (let row: u32 = 0; row < peerCount; row++) {
    if (isKept(peerAt(row)) || isCandidate(peerAt(row))) store<u8>(rows + rowCount++, row);
  }
  return changetype<Peers>(rows);
}

/** A whole copy is released only once every chosen one is whole, or to make room for one. */
export function endChoice(): void {
  status.isBestEffort = u32(!isTargetMet());
  let freeRows = i32(MAX_HOLDERS);
  let leaving = 0;
  let areAllWhole = true;
  for (let row: u32 = 0; row < peerCount; row++) {
    if (!hasRole(peerAt(row), Role.None)) freeRows--;
    if (hasRole(peerAt(row), Role.Surplus)) leaving++;
  }
  for (let row: u32 = 0; row < peerCount; row++) {
    const peer = peerAt(row);
    if (!isChosen(peer) || hasRole(peer, Role.Whole)) continue;
    areAllWhole = false;
    if (hasRole(peer, Role.None) && freeRows-- > 0) peer.role = u8(Role.Pending);
  }
  for (let row: u32 = 0; row < peerCount; row++) {
    const peer = peerAt(row);
    if (isChosen(peer) || !isKept(peer)) continue;
    if (hasRole(peer, Role.Whole) && !areAllWhole && freeRows + leaving >= 0) continue;
    peer.role = u8(Role.Surplus);
    leaving++;
  }
}
