// A schedule being mended by local moves, each of which keeps to its class.

import { type Move, makeBestMoves } from "./greedy.js";
import type { Model } from "./model.js";
import type { Schedule } from "./schedule.js";

export interface Limits {
  /** Items on each server, and copies of each item, in any interval. */
  bySite: number[];
  byItem: number[];
}

/** Keeps a ratio finite where a move is free. */
const TINY_COST = 1e-6;

export class Draft {
  readonly schedule: Schedule;
  /** What each group still lacks of the goal. Negative where it has some to spare. */
  private readonly lacks: number[];
  private groupsLacking: number;
  private readonly loads: Int32Array[];
  private readonly copies: Int32Array[];

  constructor(
    private readonly model: Model,
    private readonly limits: Limits,
  ) {
    const { demand } = model;
    this.schedule = new Uint8Array(demand.cells);
    this.lacks = [...model.needs];
    this.groupsLacking = this.lacks.filter((lack) => lack > 0).length;
    this.loads = demand.servers.map(() => new Int32Array(demand.intervals));
    this.copies = limits.byItem.map(() => new Int32Array(demand.intervals));
  }

  get meetsGoal(): boolean {
    return this.groupsLacking === 0;
  }

  private holds(server: number, item: number, interval: number): boolean {
    const { demand } = this.model;
    return interval >= 0 && interval < demand.intervals && this.schedule[demand.cell(server, item, interval)] === 1;
  }

  private hasRoom(server: number, item: number, interval: number): boolean {
    return (
      this.loads[server][interval] < this.limits.bySite[server] &&
      this.copies[item][interval] < this.limits.byItem[item]
    );
  }

  private mayStart(server: number, item: number, interval: number): boolean {
    return this.holds(server, item, interval - 1) || this.model.mayCreate(server, item, interval);
  }

  /** Adds to `gains` what the copy gives beyond all the others. Returns the penalty that it saves. */
  private worth(server: number, item: number, interval: number, gains: Map<number, number>): number {
    const { demand, offersFrom, offersTo } = this.model;
    let saved = 0;
    for (const { asker, gain, saving } of offersFrom[server]) {
      const requests = demand.requests(interval, item, asker);
      if (requests === 0) continue;
      const rival = offersTo[asker].find(
        (offer) => offer.server !== server && this.holds(offer.server, item, interval),
      );
      const extra = gain - (rival?.gain ?? 0);
      const group = this.model.groupOf(asker, item);
      if (extra > 0) gains.set(group, (gains.get(group) ?? 0) + requests * extra);
      saved += requests * Math.max(0, saving - (rival?.saving ?? 0));
    }
    return saved;
  }

  private set(server: number, item: number, [first, last]: number[], change: 1 | -1): void {
    const gains = new Map<number, number>();
    for (let interval = first; interval <= last; interval++) {
      this.worth(server, item, interval, gains);
      this.schedule[this.model.demand.cell(server, item, interval)] = change > 0 ? 1 : 0;
      this.loads[server][interval] += change;
      this.copies[item][interval] += change;
    }
    for (const [group, gain] of gains) {
      const lack = this.lacks[group] - change * gain;
      this.groupsLacking += Number(lack > 0) - Number(this.lacks[group] > 0);
      this.lacks[group] = lack;
    }
  }

  tryToAdd(server: number, item: number, interval: number): void {
    if (this.hasRoom(server, item, interval) && this.mayStart(server, item, interval))
      this.set(server, item, [interval, interval], 1);
  }

  /** Calls `visit` for each run of intervals in which the copy `isHeld`, with what that run gives and costs. */
  private forEachRun(
    track: number,
    isHeld: boolean,
    visit: (run: number[], gains: Map<number, number>, cost: number) => void,
  ): void {
    const { model } = this;
    const { items, intervals, problem } = model.demand;
    const [server, item] = [Math.floor(track / items), track % items];
    const fits = (interval: number): boolean =>
      isHeld
        ? this.holds(server, item, interval)
        : !this.holds(server, item, interval) && this.hasRoom(server, item, interval);
    for (let first = 0; first < intervals; first++) {
      if (!fits(first) || !this.mayStart(server, item, first)) continue;
      const gains = new Map<number, number>();
      for (let [last, cost] = [first, 0]; last < intervals && fits(last); last++) {
        cost += model.holdingCost(server, item, last) - this.worth(server, item, last, gains);
        const goesOn = this.holds(server, item, last + 1);
        // Taking the run away would leave the rest of the copy to be made afresh.
        if (isHeld && goesOn && !model.mayCreate(server, item, last + 1)) continue;
        const creations = 1 - Number(this.holds(server, item, first - 1)) - Number(goesOn);
        visit([first, last], gains, cost + creations * problem.study.costs.creation);
      }
    }
  }

  private improve(isHeld: boolean, meritOf: (gains: Map<number, number>, cost: number) => number): void {
    const { items, servers } = this.model.demand;
    makeBestMoves(servers.length * items, (track) => {
      let best: Move | undefined;
      if (!isHeld && this.meetsGoal) return best;
      this.forEachRun(track, isHeld, (run, gains, cost) => {
        const merit = meritOf(gains, cost);
        if (merit > (best?.merit ?? 0))
          best = { merit, make: () => this.set(Math.floor(track / items), track % items, run, isHeld ? -1 : 1) };
      });
      return best;
    });
  }

  /** Adds the runs that give most towards the goal for their cost, until it is met or nothing helps. */
  repair(): void {
    this.improve(false, (gains, cost) => {
      let useful = 0;
      for (const [group, gain] of gains) useful += Math.min(gain, Math.max(0, this.lacks[group]));
      return useful / Math.max(cost, TINY_COST);
    });
  }

  /** Takes away the runs that cost most for what they give, while the goal can spare them. */
  prune(): void {
    this.improve(true, (gains, cost) => {
      let lost = 0;
      for (const [group, gain] of gains) {
        if (this.lacks[group] + gain > 0) return 0;
        lost += gain;
      }
      return cost / (lost + TINY_COST);
    });
  }
}
