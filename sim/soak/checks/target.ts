// Whether each source has met its target, and whether it could: from flash, the true topology and
// true failure probabilities, never from what a node believes.

import { type Config, GAIN_PER_BIT, MAX_HOLDERS, MAX_HOPS, Policy, PPM } from "#layout";
import type { StoredRing } from "../../../host/flash/store-reader.js";
import type { TestNode } from "../../../host/testing/test-node.js";
import type { FlashView } from "../flash-view.js";
import type { Ledger } from "../ledger.js";
import { within } from "../topology.js";
import type { World } from "../world.js";

interface Goal {
  needed: number;
  worthOf(node: TestNode): number;
  hopLimit: number;
  /** A node rounds against itself, so it cannot tell that it would meet its target by less than this a copy. */
  rounding: number;
}

function goalOf({ policy, fixedReplicas, baseStationId, allowedLossPpm, hopLimit }: Config): Goal {
  switch (policy) {
    case Policy.None:
      return { needed: 0, worthOf: () => 0, hopLimit, rounding: 0 };
    case Policy.Fixed:
      return { needed: fixedReplicas + 1, worthOf: () => 1, hopLimit, rounding: 0 };
    case Policy.BaseStation:
      return { needed: 1, worthOf: ({ id }) => Number(id === baseStationId), hopLimit: MAX_HOPS, rounding: 0 };
    default:
      return {
        needed: -Math.log2(allowedLossPpm / PPM),
        worthOf: ({ health }) => -Math.log2(1 - health.chargePpm / PPM),
        hopLimit,
        rounding: 2 / GAIN_PER_BIT,
      };
  }
}

export class TargetCheck {
  private readonly goal: Goal;

  constructor(
    private readonly world: World,
    private readonly views: FlashView[],
    private readonly ledger: Ledger,
  ) {
    this.goal = goalOf(world.plan.config);
  }

  /** Says which source, if any, is short of a target that it could reach. */
  findShortSource(): string | undefined {
    const live = this.views.filter(({ node }) => node.isOn);
    for (const source of live) {
      const ring = source.ownRing();
      const records = this.recordsOf(source, ring);
      const holders = live.filter((view) => this.holdsAll(view, ring.window, records));
      if (this.worthWith(source, holders) >= this.goal.needed) continue;
      const usable = this.bestUsable(source, ring.window);
      if (this.worthWith(source, usable) - (usable.length + 2) * this.goal.rounding < this.goal.needed) continue;
      const ids = (views: FlashView[]): string => `[${views.map(({ node }) => node.id).join(", ")}]`;
      return `node ${source.node.id} has whole copies on ${ids(holders)}, and could meet its target with ${ids(usable)}`;
    }
    return undefined;
  }

  /** The records of the window that the source still has, but for the newest: a copy may be one update behind. */
  private recordsOf(source: FlashView, ring: StoredRing): number[] {
    const head = this.ledger.head(ring.window);
    const records: number[] = [];
    for (let sequence = Math.max(0, head - source.node.config.windowRecords); sequence < head - 1; sequence++) {
      if (source.presence(ring, sequence) === "record") records.push(sequence);
    }
    return records;
  }

  private holdsAll(view: FlashView, window: number, records: number[]): boolean {
    const ring = view.replicaOf(window);
    return ring !== undefined && records.every((sequence) => view.presence(ring, sequence) === "record");
  }

  /** The best of the nodes in reach that have a slot for this window, or a free one. */
  private bestUsable(source: FlashView, window: number): FlashView[] {
    const { plan, nodes } = this.world;
    const { worthOf, hopLimit } = this.goal;
    return within(plan.topology, source.node.id, hopLimit, (id) => nodes[id].isOn)
      .map((id) => this.views[id])
      .filter((view) => worthOf(view.node) > 0 && (view.replicaOf(window) || view.replicaOf(0)))
      .sort((a, b) => worthOf(b.node) - worthOf(a.node))
      .slice(0, MAX_HOLDERS);
  }

  private worthWith(source: FlashView, holders: FlashView[]): number {
    return holders.reduce((sum, { node }) => sum + this.goal.worthOf(node), this.goal.worthOf(source.node));
  }
}
