// What a class of heuristics may do with a demand, and what it gains and pays. The program and its rounding both read it.

import { GOAL_TOLERANCE, goalGroup } from "../../score/evaluator.js";
import type { HeuristicClass } from "../../study/heuristic-classes.js";
import type { Demand } from "./demand.js";

/** What one request gets from a server that it would not get from the origin. */
export interface Offer {
  asker: number;
  server: number;
  /** Towards the goal: 1 for coming within the deadline, or milliseconds if the goal is a mean. */
  gain: number;
  /** Of the penalty. */
  saving: number;
}

export class Model {
  /** The nearest server first. */
  readonly offersTo: Offer[][];
  readonly offersFrom: Offer[][];
  /** By `groupOf`, the gain that meets the goal. */
  readonly needs: number[];
  /** With everything at the origin, and nothing elsewhere. */
  readonly baseCost: number;
  /** What a copy that is paid for, and not there, costs. */
  readonly cheapestSite: number;
  private readonly creatable: Uint8Array;

  constructor(
    readonly demand: Demand,
    readonly kind: HeuristicClass,
  ) {
    const { network } = demand.problem;
    this.offersTo = demand.askers.map((_, asker) => this.offers(asker));
    this.offersFrom = demand.servers.map(() => []);
    for (const offer of this.offersTo.flat()) this.offersFrom[offer.server].push(offer);
    this.cheapestSite = Math.min(...network.stores.map((site) => network.sites[site].cost));
    const totals = demand.askers.map((_, asker) =>
      this.overAll((interval, item) => demand.requests(interval, item, asker)),
    );
    this.needs = this.needsOfGroups();
    this.baseCost = this.costAtOrigin(totals);
    this.creatable = this.creatableCells();
  }

  /** Which of `needs` an asker's requests for an item count towards. */
  groupOf(asker: number, item: number): number {
    return goalGroup(this.demand.problem, asker, item);
  }

  private overAll(count: (interval: number, item: number) => number): number {
    let total = 0;
    for (let interval = 0; interval < this.demand.intervals; interval++) {
      for (let item = 0; item < this.demand.items; item++) total += count(interval, item);
    }
    return total;
  }

  private originMs(asker: number): number {
    const { network, origin } = this.demand.problem;
    return network.latencyMs(this.demand.askers[asker], origin);
  }

  private penalty(ms: number): number {
    const { costs, goal } = this.demand.problem.study;
    return costs.penalty * Math.max(0, ms - goal.deadline);
  }

  /** How far a request that takes this long goes towards the goal. They must add up to 0 or more. */
  private merit(ms: number): number {
    const { deadline, share, mean } = this.demand.problem.study.goal;
    return mean === undefined ? Number(ms <= deadline) - share : mean - ms;
  }

  private offers(asker: number): Offer[] {
    const { servers, askers, homes, problem } = this.demand;
    const originMs = this.originMs(asker);
    const isMean = problem.study.goal.mean !== undefined;
    return servers
      .map((site, server) => ({ server, ms: problem.network.latencyMs(askers[asker], site) }))
      .filter(({ server }) => this.kind.routing === "global" || server === homes[asker])
      .sort((a, b) => a.ms - b.ms)
      .map(({ server, ms }) => {
        const gain = this.merit(ms) - this.merit(originMs);
        return {
          asker,
          server,
          gain: isMean ? gain : Math.round(gain),
          saving: this.penalty(originMs) - this.penalty(ms),
        };
      })
      .filter(({ gain, saving }) => gain > 0 || saving > 0);
  }

  private needsOfGroups(): number[] {
    const { demand } = this;
    const { mean } = demand.problem.study.goal;
    const tolerance = GOAL_TOLERANCE * (mean ?? 1);
    const needs: number[] = [];
    for (const asker of demand.askers.keys()) {
      const shortfall = -(this.merit(this.originMs(asker)) + tolerance / 2);
      for (let item = 0; item < demand.items; item++) {
        const group = this.groupOf(asker, item);
        let requests = 0;
        for (let interval = 0; interval < demand.intervals; interval++)
          requests += demand.requests(interval, item, asker);
        needs[group] = (needs[group] ?? 0) + requests * shortfall;
      }
    }
    // Requests are whole, which tightens the relaxation.
    return mean === undefined ? needs.map(Math.ceil) : needs;
  }

  private costAtOrigin(totals: readonly number[]): number {
    const { demand } = this;
    const { study, network, origin } = demand.problem;
    const { storage, creation, write, opening } = study.costs;
    const held = this.overAll(
      (interval, item) =>
        storage * network.sites[origin].cost * demand.hours(interval) + write * demand.writes(interval, item),
    );
    return totals.reduce(
      (sum, total, asker) => sum + total * this.penalty(this.originMs(asker)),
      held + creation * demand.items + opening,
    );
  }

  private creatableCells(): Uint8Array {
    const { demand } = this;
    const { history, reactive, knowledge } = this.kind;
    const creatable = new Uint8Array(demand.cells);
    if (history === undefined) return creatable.fill(1);
    for (const server of demand.servers.keys()) {
      const sphere = [...demand.askers.keys()].filter(
        (asker) => knowledge === "global" || demand.homes[asker] === server,
      );
      for (let item = 0; item < demand.items; item++) {
        let lastAsked = Number.NEGATIVE_INFINITY;
        for (let known = demand.first; known < demand.intervals - Number(reactive); known++) {
          if (sphere.some((asker) => demand.requests(known, item, asker) > 0)) lastAsked = known;
          const interval = known + Number(reactive);
          if (interval >= 0 && known - lastAsked < history) creatable[demand.cell(server, item, interval)] = 1;
        }
      }
    }
    return creatable;
  }

  mayCreate(server: number, item: number, interval: number): boolean {
    return this.creatable[this.demand.cell(server, item, interval)] === 1;
  }

  /** Of a slot on the server, for an hour. */
  hourlyCost(server: number): number {
    const { study, network } = this.demand.problem;
    return study.costs.storage * network.sites[this.demand.servers[server]].cost;
  }

  /** Beyond what a fixed size or number of copies has paid for already. */
  holdingCost(server: number, item: number, interval: number): number {
    const { storage, write } = this.demand.problem.study.costs;
    const prepaid =
      this.kind.storage !== "free"
        ? this.hourlyCost(server)
        : this.kind.replicas !== "free"
          ? storage * this.cheapestSite
          : 0;
    return (
      (this.hourlyCost(server) - prepaid) * this.demand.hours(interval) + write * this.demand.writes(interval, item)
    );
  }

  /** Sites that are all of one size are no larger than the smallest. */
  room(server: number): number {
    const { servers, problem } = this.demand;
    return this.kind.storage === "same"
      ? Math.min(...servers.map((site) => problem.slots[site]))
      : problem.slots[servers[server]];
  }
}
