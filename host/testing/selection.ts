// The select module has no frames and no clock, so it gets a harness of its own.

import { type Config, Peer, type Role } from "#layout";
import type { EngineName } from "../engines/engine.js";
import { writeStruct } from "../module/struct.js";
import { testNetwork } from "./test-network.js";

export interface Selector {
  /** The module's own conversion of a failure probability, in parts per million, to a gain. */
  gainOf(failurePpm: number): number;
  /** Runs one selection on a fresh peer table, and returns each peer's role by id. */
  select(
    ownGain: number,
    peers: readonly (Partial<Peer> & { id: number })[],
    config?: Partial<Config>,
  ): Map<number, Role>;
}

/** Peers are one hop away and have a free slot unless they say otherwise. */
export async function selector(engine?: EngineName): Promise<Selector> {
  const network = await testNetwork({ module: "select", engine });
  const node = network.add(0);
  const initialConfig = { ...node.config };
  return {
    gainOf: (failurePpm) => node.running.call("gain_of", failurePpm),
    select(ownGain, peers, config = {}) {
      Object.assign(node.config, initialConfig, config);
      node.boot();
      const { running } = node;
      running.setStatus({ gain: ownGain });
      for (const peer of peers) {
        const address = running.call("peer_row", peer.id);
        if (address === 0) throw new RangeError(`The peer table has no row left for peer ${peer.id}`);
        writeStruct(Peer, { hops: 1, freeSlots: 1, ...peer }, running.view, address);
      }
      running.call("select_holders");
      return new Map(running.peers().map(({ id, role }) => [id, role]));
    },
  };
}
