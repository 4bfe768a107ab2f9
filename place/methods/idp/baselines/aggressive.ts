// Aggressive replication: a host keeps a copy of whatever it fetches from other hosts to answer a query.

import type { Host } from "../model/host.js";
import { directRoute } from "../model/network.js";
import { nearestHolder, type Policy, type Strategy, type World } from "../model/policy.js";

/** Freed beyond what is needed, so that a full host does not sort its copies at every read. */
const SPARE_SHARE = 1 / 20;

interface Use {
  lastReadUs: number;
}

/** Deletes spare copies, least recently read first. */
function makeRoom({ database }: World<Use>, host: Host<Use>, wanted: readonly number[]): void {
  const neededSlots = database.slotsWith(host, wanted) - host.usedSlots;
  if (host.usedSlots + neededSlots <= host.slots) return;
  for (const { object } of [...host.replicas.values()].sort((a, b) => a.notes.lastReadUs - b.notes.lastReadUs)) {
    if (host.usedSlots + neededSlots <= Math.ceil((1 - SPARE_SHARE) * host.slots)) return;
    database.delete(host, object);
  }
}

/** The answer brought the objects, so they need not be sent again. */
function keep(world: World<Use>, host: Host<Use>, root: number): void {
  const { database, kernel } = world;
  const objects = Array.from({ length: database.hierarchy.ends[root] - root }, (_, index) => root + index);
  makeRoom(world, host, objects);
  for (const object of objects) {
    if (database.slotsWith(host, [object]) > host.slots) return;
    database.coalesce(host, [object]);
    const replica = host.replicas.get(object);
    if (replica) replica.notes.lastReadUs = kernel.nowUs;
  }
}

export const aggressiveReplication: Strategy<Use> = {
  newNotes: () => ({ lastReadUs: 0 }),
  start(world): Policy<Use> {
    const { kernel, network } = world;
    return {
      choose: (from, object) => nearestHolder(world, from, object),
      route: (from, host) => directRoute(network, from, host),
      onRead({ notes }) {
        notes.lastReadUs = kernel.nowUs;
      },
      onAnswer({ parent, object }) {
        if (parent) keep(world, parent.host, object);
      },
    };
  },
};
