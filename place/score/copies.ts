// Which sites hold which items as time goes by, and what that adds up to. Nothing counts before the span starts.

import { US_PER_HOUR } from "../../common/time.js";
import type { Problem } from "../problem.js";
import type { Span } from "../workload/workload.js";

/** For each item, its sites. */
export type Holders = readonly (readonly number[])[];

export class Copies {
  /** For each item, its sites. */
  readonly holders: number[][];
  /** For each site, its items now, and at most. */
  readonly loads: Int32Array;
  readonly peakLoads: Int32Array;
  total = 0;
  peakTotal = 0;
  /** Copies that were there at the start count as made then. */
  made = 0;
  /** Those made from another copy, after the start. */
  transferred = 0;
  /** Those that had to leave where they were, and be made again elsewhere, for the placement at the start. */
  migrated = 0;
  /** False once any has come or gone after the start. */
  isFixed = true;
  private nowUs: number;
  /** Each copy adds the time left when it comes, and takes off the time left when it goes. */
  private readonly heldUs: Float64Array;
  private readonly reservedSlots: Float64Array;
  private reservedTotal = 0;
  private readonly changed = new Set<number>();

  constructor(
    private readonly problem: Problem,
    private readonly span: Span,
    /** Where the items are before the span, if not at the origin. */
    private readonly before?: Holders,
  ) {
    const sites = problem.network.sites.length;
    this.holders = problem.workload.items.map(() => []);
    [this.loads, this.peakLoads] = [new Int32Array(sites), new Int32Array(sites)];
    [this.heldUs, this.reservedSlots] = [new Float64Array(sites), new Float64Array(sites)];
    this.nowUs = span.startUs;
  }

  /** Changes at one moment are one step, so a move does not count as two copies. */
  advance(timeUs: number): void {
    if (timeUs <= this.nowUs) return;
    if (this.nowUs === this.span.startUs) this.migrated = this.countMoves();
    if (this.changed.size > 0) {
      for (const site of this.changed) this.peakLoads[site] = Math.max(this.peakLoads[site], this.loads[site]);
      this.peakTotal = Math.max(this.peakTotal, this.total);
      this.changed.clear();
    }
    this.nowUs = Math.min(timeUs, this.span.endUs);
  }

  /** A copy beyond those that an item had is no move, and is paid for as one that is made. */
  private countMoves(): number {
    return this.holders.reduce((moves, sites, item) => {
      const earlier = this.before?.[item] ?? [this.problem.origin];
      return moves + Math.min(earlier.length, sites.length) - earlier.filter((site) => sites.includes(site)).length;
    }, 0);
  }

  has(item: number, site: number): boolean {
    return this.holders[item].includes(site);
  }

  add(item: number, site: number): void {
    if (this.has(item, site)) return;
    this.holders[item].push(site);
    this.made++;
    if (this.nowUs > this.span.startUs) this.transferred++;
    this.count(site, 1);
  }

  remove(item: number, site: number): void {
    if (!this.has(item, site)) return;
    this.holders[item].splice(this.holders[item].indexOf(site), 1);
    if (this.nowUs === this.span.startUs) this.made--;
    this.count(site, -1);
  }

  /** Leaves the item on just these sites. */
  set(item: number, sites: readonly number[]): void {
    for (const site of sites) this.add(item, site);
    for (const site of this.holders[item].filter((holder) => !sites.includes(holder))) this.remove(item, site);
  }

  private count(site: number, change: number): void {
    this.loads[site] += change;
    this.total += change;
    this.heldUs[site] += change * (this.span.endUs - this.nowUs);
    this.changed.add(site);
    if (this.nowUs > this.span.startUs) this.isFixed = false;
  }

  /** A cache of a fixed size is paid for, whether it is full or not. */
  reserveAt(site: number, slots: number): void {
    this.reservedSlots[site] = slots;
  }

  /** So is a fixed number of copies. Those that are not there cost what they would at the cheapest site. */
  reserveTotal(copies: number): void {
    this.reservedTotal = copies;
  }

  /** Over the whole span, and weighted by the sites' costs. */
  paidHours(): number {
    const { sites, stores } = this.problem.network;
    const spanUs = this.span.endUs - this.span.startUs;
    const paidUs = sites.reduce(
      (sum, { cost }, site) => sum + cost * Math.max(this.heldUs[site], this.reservedSlots[site] * spanUs),
      0,
    );
    const idleUs = Math.max(
      0,
      this.heldUs.reduce((left, us) => left - us, this.reservedTotal * spanUs),
    );
    return (paidUs + idleUs * Math.min(...stores.map((site) => sites[site].cost))) / US_PER_HOUR;
  }
}
