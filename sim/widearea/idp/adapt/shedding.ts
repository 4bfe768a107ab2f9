// How a host gets back under its low watermarks: reactions 2, 3 and 4 of section 4.2 of the paper.

import { type Fragment, LocalDatabase } from "./fragments.js";
import type { HostFinder } from "./placement.js";
import type { Partitioner } from "./post.js";
import type { IdpHost, IdpWorld, StatKeeper } from "./stat-keeper.js";

/** What is left after so many fragments waits for the next review. */
const MOST_ROUNDS = 32;
/** The load on a new host is a guess, so it is given no more than this share of its low watermark. */
const FILL = 3 / 4;

export class Shedder {
  /** The objects that were replicated in this review. */
  private readonly justCopied = new Set<number>();

  constructor(
    private readonly world: IdpWorld,
    private readonly keeper: StatKeeper,
    private readonly finder: HostFinder,
    private readonly partition: Partitioner,
  ) {}

  beginReview(): void {
    this.justCopied.clear();
  }

  /** Reads are shared with new replicas where that is enough. Writes reach every replica, so only a split sheds them. */
  shedLoad(host: IdpHost): void {
    const { keeper, partition } = this;
    const estimator = keeper.loads[host.id];
    let excess = estimator.estimate - keeper.lowLoad(host);
    for (let round = 0; round < MOST_ROUNDS && excess > 0; round++) {
      const local = new LocalDatabase(this.world, keeper, host);
      // Moving fragments is load too, but it passes by itself.
      excess = Math.min(excess, local.load - keeper.lowLoad(host));
      if (excess <= 0) break;
      const toCopy = (limit: number): Fragment[] => local.fragmentsByLoad(partition, limit, "most-external-cut");
      const toMove = (limit: number): Fragment[] => local.fragmentsByLoad(partition, limit, "least-internal-cut");
      const hasTooManyWrites = local.writeLoad > keeper.highLoad(host);
      // The host keeps a share of what it replicates, so it looks for twice what it must lose.
      if (!hasTooManyWrites && this.replicate(host, toCopy(2 * excess), excess, excess)) break;
      const mostLoad = FILL * keeper.lowLoad(host);
      const relief =
        this.splitForLoad(host, toMove(Math.min(2 * excess, mostLoad))) || this.splitForLoad(host, toMove(mostLoad));
      if (relief === 0) {
        this.replicate(host, toCopy(local.load), excess, 0);
        break;
      }
      excess -= relief;
    }
    estimator.noteShedding();
  }

  shedItems(host: IdpHost): void {
    const lowSlots = this.keeper.lowSlots(host);
    for (let round = 0; round < MOST_ROUNDS && host.usedSlots > lowSlots; round++) {
      const local = new LocalDatabase(this.world, this.keeper, host);
      const move = (limit: number): boolean =>
        local.fragmentsBySize(this.partition, limit).filter((fragment) => this.split(host, fragment)).length > 0;
      if (!move(host.usedSlots - lowSlots) && !move(1)) return;
    }
  }

  /** Returns the load that the host has lost. */
  private splitForLoad(host: IdpHost, fragments: readonly Fragment[]): number {
    const reliefOf = ({ load, internalCut }: Fragment): number => load - internalCut;
    const moved = fragments.filter((fragment) => reliefOf(fragment) > 0 && this.split(host, fragment));
    return moved.reduce((sum, fragment) => sum + reliefOf(fragment), 0);
  }

  private split(host: IdpHost, fragment: Fragment): boolean {
    const target = this.finder.find(host, fragment, fragment.load);
    if (!target) return false;
    this.world.database.split(host, target.host, fragment.objects);
    this.keeper.loads[target.host.id].expect(target.load);
    return true;
  }

  /** Does nothing unless replicas could draw more than `leastLoad`. Returns true if the fragments have new ones. */
  private replicate(host: IdpHost, fragments: readonly Fragment[], excess: number, leastLoad: number): boolean {
    const useful = fragments.filter(({ externalLoad, writeLoad }) => externalLoad / 2 > writeLoad);
    const externalLoad = useful.reduce((sum, fragment) => sum + fragment.externalLoad, 0);
    if (externalLoad <= leastLoad) return false;
    const keptShare = Math.max(1 - excess / externalLoad, Math.min(1 / 2, this.keeper.lowLoad(host) / externalLoad));
    return useful.filter((fragment) => this.spread(host, fragment, keptShare)).length > 0;
  }

  /** Adds enough copies that each, this one included, is left with `keptShare` of the reads that this one has. */
  private spread(host: IdpHost, fragment: Fragment, keptShare: number): boolean {
    const { database } = this.world;
    const [root] = fragment.objects;
    // Another holder has just done so, which relieves this one too.
    if (this.justCopied.has(root)) return true;
    const holders = database.copies[root].map((replica) => replica.host);
    const wanted = Math.ceil(holders.length / keptShare);
    const shareLoad = (fragment.externalLoad * holders.length) / wanted;
    const load = Math.min(shareLoad + fragment.writeLoad, FILL * this.keeper.lowLoad(host));
    while (database.copies[root].length < wanted) {
      const target = this.finder.find(host, fragment, load);
      if (!target) break;
      database.replicate(host, target.host, fragment.objects);
      this.keeper.loads[target.host.id].expect(target.load);
      this.justCopied.add(root);
    }
    if (!this.justCopied.has(root)) return false;
    for (const holder of holders) this.keeper.loads[holder.id].noteShedding();
    return true;
  }
}
