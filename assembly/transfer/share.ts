// Two ways to send a long record over fewer hops. Both are shortcuts: whatever they fail to deliver,
// the holder reports missing and selective repeat sends in full.
//
//   - One broadcast serves every holder that is a neighbour.
//   - A data frame may leave without its payload if its first relay is a holder, which fills it in.

import { config, isLean } from "../abi/config";
import { flash_read } from "../abi/host";
import { status } from "../abi/status";
import { divideRoundingUp, lesser } from "../base/arithmetic";
import { beginFrame, transmit } from "../link/link";
import { windowId } from "../store/format";
import { slotAddress, verify } from "../store/ring";
import { ownRing } from "../store/window";
import { BROADCAST, Data, FrameType, payloadOf } from "../wire/frames";
import { fragmentBytes } from "./fragments";
import { findHolder, Holder, HolderState, holderAt, holderRows, isIn } from "./holders";
import { onData } from "./receiver";
import { findReplica } from "./replicas";
import { enter } from "./sender";

/** For shorter records, the extra polls and the risk of a repeat outweigh the saving. */
const MIN_SHARED_BYTES: u32 = 256;
/** A broadcast's fragments go to the radio together, and must fit its queue. */
const MAX_BROADCAST_FRAGMENTS: u32 = 4;

/** Returns the payload's length. */
function fill(data: Data, entryAddress: u32, entryBytes: u32): u32 {
  const offset = data.fragment * fragmentBytes;
  const bytes = lesser(entryBytes - offset, fragmentBytes);
  flash_read(entryAddress + offset, payloadOf(data), bytes);
  return bytes;
}

function lacksOnlyNewest(holder: Holder): bool {
  return isIn(holder, HolderState.Sending) && holder.next + 1 === status.head && holder.have === 0;
}

function broadcastRecord(sequence: u32, entryBytes: u32, fragments: u32): void {
  for (let fragment: u32 = 0; fragment < fragments; fragment++) {
    const data = changetype<Data>(beginFrame(FrameType.Data));
    data.origin = u16(config.id);
    data.destination = BROADCAST;
    data.sequence = sequence;
    data.incarnation = status.incarnation;
    data.fragment = u8(fragment);
    data.fragments = u16(fragments);
    transmit(data, offsetof<Data>() + fill(data, slotAddress(ownRing, sequence), entryBytes), BROADCAST);
  }
}

/** Called before the sender's first turn after an append. Far holders wait until their first relay is likely to have the record. */
export function shareNewestRecord(): void {
  let neighbours: u32 = 0;
  for (let index: u32 = 0; index < holderRows(); index++) {
    if (lacksOnlyNewest(holderAt(index)) && holderAt(index).hops === 1) neighbours++;
  }
  const entryBytes = isLean() && neighbours > 0 ? verify(ownRing, status.head - 1) : 0;
  if (entryBytes < MIN_SHARED_BYTES) return;
  const fragments = divideRoundingUp(entryBytes, fragmentBytes);
  const broadcasts = neighbours > 1 && fragments <= MAX_BROADCAST_FRAGMENTS;
  if (broadcasts) broadcastRecord(status.head - 1, entryBytes, fragments);

  for (let index: u32 = 0; index < holderRows(); index++) {
    const holder = holderAt(index);
    if (!lacksOnlyNewest(holder)) continue;
    if (holder.hops > 1) {
      holder.dueMs += 4 * neighbours * fragments * config.frameMs;
    } else if (broadcasts) {
      enter(holder, HolderState.Polling);
      holder.dueMs += fragments * config.frameMs;
    }
  }
}

/** It leaves `idleBeats` alone: a holder that its source has forgotten must still come to offer itself. */
export function onBroadcastData(data: Data, bytes: u32): void {
  const replica = data.incarnation !== 0 ? findReplica(windowId(data.origin, data.incarnation)) : null;
  if (replica && replica.isOpen) onData(replica, data, bytes - offsetof<Data>());
}

/** A transfer that has stalled stops relying on its relay. */
export function firstRelayHas(holder: Holder, sequence: u32, entryBytes: u32): bool {
  if (!isLean() || holder.hops < 2 || holder.stalls > 1 || entryBytes < MIN_SHARED_BYTES) return false;
  const relay = findHolder(holder.nextHop);
  return relay !== null && relay.accepted && relay.next > sequence && !isIn(relay, HolderState.Releasing);
}

/** Gives a data frame with no payload its fragment, if this node has it. Returns the frame's length. */
export function fillFromReplica(data: Data): u32 {
  const replica = data.incarnation !== 0 ? findReplica(windowId(data.origin, data.incarnation)) : null;
  if (!replica) return offsetof<Data>();
  const entryBytes = verify(replica, data.sequence);
  const fits =
    u16(data.fragment) < data.fragments && divideRoundingUp(entryBytes, fragmentBytes) === u32(data.fragments);
  return offsetof<Data>() + (fits ? fill(data, slotAddress(replica, data.sequence), entryBytes) : 0);
}
