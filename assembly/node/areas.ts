import { config } from "../abi/config";
import { MAX_HOLDERS, MAX_REPLICAS } from "../abi/limits";
import { Area, status } from "../abi/status";
import { input } from "../base/buffers";
import { peerAt, peerCount } from "../heartbeat/peers";
import { holderAt } from "../transfer/holders";
import { replicaAt } from "../transfer/replicas";

/** Where an area, or row `index` of a table, is in linear memory; 0 past the end. */
export function address_of(area: Area, index: u32): usize {
  switch (area) {
    case Area.Config:
      return changetype<usize>(config);
    case Area.Status:
      return changetype<usize>(status);
    case Area.Input:
      return input;
    case Area.Peer:
      return index < peerCount ? changetype<usize>(peerAt(index)) : 0;
    case Area.Holder:
      return index < MAX_HOLDERS ? changetype<usize>(holderAt(index)) : 0;
    case Area.Replica:
      return index < MAX_REPLICAS ? changetype<usize>(replicaAt(index)) : 0;
    default:
      return 0;
  }
}
