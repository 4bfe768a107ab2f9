// MC-PERF as a linear or integer program. Numbers in brackets are the paper's.
//
// A request that takes no offer goes to the origin, so (8) is an inequality. Servers whose offers are worth the same
// share one variable: with a share as the goal and no penalty, that variable is `covered`, and otherwise it is `route`.
// Penalty (11) is a product in the paper, and is linear here because a route's lateness is known.

import { InputError } from "../../../common/errors.js";
import { formatCount } from "../../../common/format.js";
import { Program, type Solution, type Term } from "../../../common/solver.js";
import { US_PER_HOUR, US_PER_SECOND } from "../../../common/time.js";
import type { Model, Offer } from "./model.js";

const MAX_VARIABLES = 500_000;

export interface Relaxation {
  status: Solution["status"];
  /** Null unless one was proved. */
  lowerBound: number | null;
  /** By cell, from 0 to 1. All 0 if there is no solution. */
  stored: Float64Array;
}

function levelsOf(offers: readonly Offer[]): Offer[][] {
  const levels: Offer[][] = [];
  for (const offer of offers) {
    const last = levels.at(-1);
    if (last && last[0].gain === offer.gain && last[0].saving === offer.saving) last.push(offer);
    else levels.push([offer]);
  }
  return levels;
}

class Builder {
  readonly program = new Program();
  /** By cell, its `store` variable, or -1 where a copy cannot be or would do no good. */
  readonly stores: Int32Array;

  constructor(private readonly model: Model) {
    this.stores = new Int32Array(model.demand.cells).fill(-1);
  }

  private store(server: number, item: number, interval: number): number {
    return this.stores[this.model.demand.cell(server, item, interval)];
  }

  private checkSize(): void {
    if (this.program.variableCount <= MAX_VARIABLES) return;
    throw new InputError(
      `a bound has a limit of ${formatCount(MAX_VARIABLES)} variables. Lengthen mcperf.interval, or use fewer items or sites`,
    );
  }

  /** (1), (3), (4), (12) and (20), for one item on one server. */
  addCopies(server: number, item: number): void {
    const { model, program } = this;
    const { demand } = model;
    const { costs, mcperf } = demand.problem.study;
    const intervals = [...Array(demand.intervals).keys()];
    const useful = intervals.filter((interval) =>
      model.offersFrom[server].some(({ asker }) => demand.requests(interval, item, asker) > 0),
    );
    const creatable = intervals.filter((interval) => model.mayCreate(server, item, interval));
    const first = creatable.findLast((interval) => interval <= useful[0]) ?? creatable[0];
    let before = -1;
    for (let interval = first; interval <= useful[useful.length - 1]; interval++) {
      const cost = model.holdingCost(server, item, interval) + (before < 0 ? costs.creation : 0);
      const store = program.addVariable({ cost, max: 1, integer: mcperf.exact });
      this.stores[demand.cell(server, item, interval)] = store;
      if (before >= 0) {
        const create: Term[] = model.mayCreate(server, item, interval)
          ? [[program.addVariable({ cost: costs.creation, max: 1 }), -1]]
          : [];
        program.addRow([[store, 1], [before, -1], ...create], { max: 0 });
      }
      before = store;
    }
    this.checkSize();
  }

  /** (5), (8), (9), (11), (18) and (19). Returns the terms of the gain from one asker's requests for an item. */
  private addRoutes(levels: readonly Offer[][], item: number, interval: number, requests: number): Term[] {
    const open = levels
      .map((offers) => ({
        ...offers[0],
        stores: offers.map(({ server }) => this.store(server, item, interval)).filter((store) => store >= 0),
      }))
      .filter(({ stores }) => stores.length > 0);
    if (open.length === 1 && open[0].stores.length === 1 && open[0].saving === 0)
      return [[open[0].stores[0], requests * open[0].gain]];
    const routes = open.map(({ stores, saving }) => {
      const route = this.program.addVariable({ cost: -requests * saving, max: 1 });
      this.program.addRow([[route, 1], ...stores.map((store): Term => [store, -1])], { max: 0 });
      return route;
    });
    if (routes.length > 1)
      this.program.addRow(
        routes.map((route) => [route, 1]),
        { max: 1 },
      );
    return routes.map((route, level) => [route, requests * open[level].gain]);
  }

  /** (2) or (7). */
  addGoal(): void {
    const { demand, offersTo, needs } = this.model;
    const gains = needs.map(() => new Map<number, number>());
    for (const [asker, offers] of offersTo.entries()) {
      const levels = levelsOf(offers);
      for (let item = 0; item < demand.items; item++) {
        const sums = gains[this.model.groupOf(asker, item)];
        for (let interval = 0; interval < demand.intervals; interval++) {
          const requests = demand.requests(interval, item, asker);
          if (requests === 0) continue;
          for (const [variable, gain] of this.addRoutes(levels, item, interval, requests))
            sums.set(variable, (sums.get(variable) ?? 0) + gain);
        }
        this.checkSize();
      }
    }
    for (const [group, need] of needs.entries()) if (need > 0) this.program.addRow(gains[group], { min: need });
  }

  private addLimit(stores: number[], size: number | undefined, most: number): void {
    const terms = stores.filter((store) => store >= 0).map((store): Term => [store, 1]);
    if (size !== undefined) this.program.addRow([...terms, [size, -1]], { max: 0 });
    else if (terms.length > most) this.program.addRow(terms, { max: most });
  }

  /** One variable for all, one for each, or none. */
  private sizes(sharing: string, costs: number[], most: (index: number) => number): (number | undefined)[] {
    if (sharing === "free" || costs.length === 0) return costs.map(() => undefined);
    if (sharing !== "same") return costs.map((cost, index) => this.program.addVariable({ cost, max: most(index) }));
    const size = this.program.addVariable({ cost: costs.reduce((sum, cost) => sum + cost), max: most(0) });
    return costs.map(() => size);
  }

  /**
   * (16) and (17), and the sites' capacities. The paper has equalities, which no class with a history could meet before
   * its items were first asked for. Here the fixed amount is paid for, and at most that much is used.
   */
  addSizes(): void {
    const { model } = this;
    const { demand, kind } = model;
    const { scored, study } = demand.problem;
    const hours = (scored.endUs - scored.startUs) / US_PER_HOUR;
    const [servers, items] = [[...demand.servers.keys()], [...Array(demand.items).keys()]];
    const siteSizes = this.sizes(
      kind.storage,
      servers.map((server) => hours * model.hourlyCost(server)),
      (server) => model.room(server),
    );
    const copyCounts = this.sizes(
      kind.replicas,
      items.map(() => hours * study.costs.storage * model.cheapestSite),
      () => servers.length,
    );
    for (let interval = 0; interval < demand.intervals; interval++) {
      for (const server of servers)
        this.addLimit(
          items.map((item) => this.store(server, item, interval)),
          siteSizes[server],
          model.room(server),
        );
      for (const item of items)
        this.addLimit(
          servers.map((server) => this.store(server, item, interval)),
          copyCounts[item],
          servers.length,
        );
    }
  }

  /** (13) to (15). */
  addOpening(): void {
    const { demand } = this.model;
    const { costs, mcperf } = demand.problem.study;
    for (const server of costs.opening > 0 ? demand.servers.keys() : []) {
      const open = this.program.addVariable({ cost: costs.opening, max: 1, integer: mcperf.exact });
      for (const store of this.stores.subarray(demand.cell(server, 0, 0), demand.cell(server + 1, 0, 0))) {
        if (store >= 0)
          this.program.addRow(
            [
              [store, 1],
              [open, -1],
            ],
            { max: 0 },
          );
      }
    }
  }
}

export async function solveProgram(model: Model): Promise<Relaxation> {
  const { demand } = model;
  const builder = new Builder(model);
  for (const server of demand.servers.keys())
    for (let item = 0; item < demand.items; item++) builder.addCopies(server, item);
  builder.addGoal();
  builder.addSizes();
  builder.addOpening();
  const timeLimitSeconds = demand.problem.study.mcperf.timeLimit / US_PER_SECOND;
  // A fixed number of copies ties every item to every other, which slows the simplex method several times over.
  const isTangled = model.kind.replicas === "same" && !demand.problem.study.mcperf.exact;
  const highs = isTangled ? { solver: "ipm" } : undefined;
  const { status, bound, values } = await builder.program.solve({ timeLimitSeconds, highs });
  const stored = Float64Array.from(builder.stores, (store) => values[store] ?? 0);
  return { status, lowerBound: bound === null ? null : bound + model.baseCost, stored };
}
