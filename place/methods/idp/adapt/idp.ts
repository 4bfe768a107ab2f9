// IDP (Nath, Gibbons and Seshan): every ten seconds, each host reacts to the five conditions of section 4.2.

import { US_PER_SECOND } from "../../../../common/time.js";
import type { Replica } from "../model/host.js";
import { nearestHolder, type Policy, type Strategy } from "../model/policy.js";
import { Backoff } from "./backoff.js";
import { HostFinder, type Placement } from "./placement.js";
import type { Partitioner } from "./post.js";
import { type Selection, selector } from "./selection.js";
import { Shedder } from "./shedding.js";
import { type IdpHost, type IdpWorld, StatKeeper } from "./stat-keeper.js";
import { ObjectStatistics, PERIOD_US } from "./statistics.js";

export interface IdpOptions {
  /** The share of a host's operations per second above which it sheds load. */
  highWatermark: number;
  /** The deletion threshold: a spare copy that is unread for this long goes. */
  deletionGapUs: number;
  /** No host reacts after this. Static-POST stops at the end of the training. */
  untilUs: number;
  partition: Partitioner;
  placement: Placement;
  selection: Selection;
}

/** Idle copies are looked for once a minute. */
const SWEEP_PERIODS = 6;
/** What counts as a lot of subqueries for one object. */
const OFTEN_PER_SECOND = 1;

class Reactions {
  readonly keeper: StatKeeper;
  private readonly finder: HostFinder;
  private readonly shedder: Shedder;
  private readonly backoffs: Record<"items" | "load", Backoff>[];

  constructor(
    private readonly world: IdpWorld,
    private readonly options: IdpOptions,
  ) {
    this.keeper = new StatKeeper(world, options.highWatermark);
    this.finder = new HostFinder(world, this.keeper, options.placement);
    this.shedder = new Shedder(world, this.keeper, this.finder, options.partition);
    this.backoffs = world.database.hosts.map(() => ({ items: new Backoff(), load: new Backoff() }));
  }

  review(): void {
    const { keeper, shedder } = this;
    if (this.world.kernel.nowUs > this.options.untilUs) return;
    keeper.sampleLoads();
    shedder.beginReview();
    if (keeper.period % SWEEP_PERIODS === 0) this.sweep();
    for (const host of this.world.database.hosts) this.react(host);
    keeper.period++;
  }

  private react(host: IdpHost): void {
    const { keeper, shedder } = this;
    const { items, load } = this.backoffs[host.id];
    const isTooLarge = host.usedSlots > keeper.highSlots(host);
    const isOverloaded = keeper.loads[host.id].estimate > keeper.highLoad(host);
    items.run(isTooLarge, () => shedder.shedItems(host));
    load.run(isOverloaded, () => shedder.shedLoad(host));
    if (!isTooLarge && !isOverloaded) this.coalesceProactively(host);
  }

  /** Reaction 1. Parents are settled first, and of a child's idle copies, those beside a parent are the last to go. */
  private sweep(): void {
    const { keeper } = this;
    const { database } = this.world;
    for (const object of Int32Array.from(database.replicated).sort()) {
      const hasParent = ({ host }: Replica): number => Number(host.replicas.has(database.hierarchy.parents[object]));
      const idle = database.copies[object].filter((replica) => keeper.idleUs(replica) >= this.options.deletionGapUs);
      idle.sort((a, b) => hasParent(a) - hasParent(b) || keeper.idleUs(b) - keeper.idleUs(a));
      for (const { host } of idle) database.delete(host, object);
    }
  }

  /** Reaction 5: fetches what the host keeps asking for, if that saves more reads than it adds writes. */
  private coalesceProactively(host: IdpHost): void {
    const { keeper, world } = this;
    const { database } = world;
    // It must not fetch what the next sweep would delete.
    const oftenPerSecond = Math.max(OFTEN_PER_SECOND, (2 * US_PER_SECOND) / this.options.deletionGapUs);
    for (const root of keeper.objectsAskedFor(host)) {
      if (!keeper.isAskingOften(host, root, oftenPerSecond)) continue;
      const owner = nearestHolder(world, host.id, root);
      const replicas = this.heldSubtree(owner, root);
      const objects = replicas.map(({ object }) => object);
      const readLoad = keeper.subqueryRate(host, root) * objects.length;
      const writeLoad = replicas.reduce((sum, replica) => sum + keeper.of(replica).writes, 0);
      if (readLoad <= writeLoad || !this.finder.canTake(host, objects, readLoad + writeLoad)) continue;
      database.replicate(owner, host, objects);
      keeper.loads[host.id].expect(readLoad + writeLoad);
    }
  }

  private heldSubtree(host: IdpHost, root: number): Replica<ObjectStatistics>[] {
    const { ends } = this.world.database.hierarchy;
    const held: Replica<ObjectStatistics>[] = [];
    for (let object = root; object < ends[root]; ) {
      const replica = host.replicas.get(object);
      if (replica) held.push(replica);
      object = replica ? object + 1 : ends[object];
    }
    return held;
  }
}

export function idp(options: IdpOptions): Strategy<ObjectStatistics> {
  return {
    newNotes: () => new ObjectStatistics(),
    start(world): Policy<ObjectStatistics> {
      const reactions = new Reactions(world, options);
      const { keeper } = reactions;
      return {
        ...selector(world, options.selection),
        onRead: (replica, request) => keeper.countRead(replica, request),
        onWrite: (replica, from) => keeper.countWrite(replica, from),
        onSubquery: (host, object) => keeper.countSubquery(host, object),
        review: { periodUs: PERIOD_US, run: () => reactions.review() },
      };
    },
  };
}
