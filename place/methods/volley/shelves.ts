// Puts each item's copies on the sites that it likes best, within their capacity and far enough apart.

import { InputError } from "../../../common/errors.js";
import { counted, quote } from "../../../common/input/remarks.js";
import { sortedBy } from "../../../common/sorting.js";
import { distanceKm } from "../../network/sphere.js";
import type { Problem } from "../../problem.js";

const METRES_PER_KM = 1000;

/** An item's allowed sites, the best first for a copy beside those that are `held`. */
export type Preferences = (item: number, held: readonly number[]) => Iterable<number>;

class Shelves {
  readonly holders: number[][];
  /** Each site's items, in the order in which they came. */
  private readonly held: number[][];

  constructor(
    private readonly slots: readonly number[],
    items: number,
    private readonly preferences: Preferences,
  ) {
    this.holders = Array.from({ length: items }, () => []);
    this.held = slots.map(() => []);
  }

  private hasRoom(site: number): boolean {
    return this.held[site].length < this.slots[site];
  }

  private put(item: number, site: number): void {
    this.holders[item].push(site);
    this.held[site].push(item);
  }

  /**
   * With pins or several copies, every site left to an item may be full while others have room. A breadth-first search
   * then finds the shortest chain of moves that frees one. If there is none, no placement exists.
   */
  addCopy(item: number): boolean {
    const arrivals = new Map<number, { item: number; from?: number }>();
    const offer = (mover: number, from?: number): number | undefined => {
      const staying = this.holders[mover].filter((site) => site !== from);
      for (const site of this.preferences(mover, staying)) {
        if (arrivals.has(site) || staying.includes(site)) continue;
        arrivals.set(site, { item: mover, from });
        if (this.hasRoom(site)) return site;
      }
      return undefined;
    };
    let free = offer(item);
    for (const site of arrivals.keys()) {
      if (free !== undefined) break;
      for (let at = this.held[site].length - 1; at >= 0 && free === undefined; at--)
        free = offer(this.held[site][at], site);
    }
    if (free === undefined) return false;
    for (let [site, move] = [free, arrivals.get(free)]; move; move = arrivals.get(site)) {
      this.put(move.item, site);
      if (move.from === undefined) break;
      site = move.from;
      this.holders[move.item].splice(this.holders[move.item].indexOf(site), 1);
      this.held[site].splice(this.held[site].lastIndexOf(move.item), 1);
    }
    return true;
  }
}

/** Sites too near another copy go last, since one flood or power cut could take both. */
function keptApart({ study, network: { sites } }: Problem, preferences: Preferences): Preferences {
  const apartKm = study.volley.apart / METRES_PER_KM;
  return (item, held) => {
    const shortfallKm = (site: number): number =>
      Math.max(0, ...held.map((other) => apartKm - distanceKm(sites[site].point, sites[other].point)));
    return held.length > 0 ? sortedBy([...preferences(item, held)], shortfallKm) : preferences(item, held);
  };
}

/** Each item's sites. Items are served in `order`, and all have one copy before any has two. */
export function shelve(problem: Problem, order: readonly number[], preferences: Preferences): number[][] {
  const { study, workload, slots } = problem;
  const { items } = workload;
  const { copies } = study.volley;
  const room = slots.reduce((sum, count) => sum + count);
  if (room < copies * items.length) {
    throw new InputError(
      `capacity: the sites have room for ${counted(room, "copy")} in all, and the items need ${copies * items.length}`,
    );
  }
  const shelves = new Shelves(slots, items.length, keptApart(problem, preferences));
  for (let copy = 0; copy < copies; copy++) {
    for (const item of order) {
      if (!shelves.addCopy(item))
        throw new InputError(`capacity: there is no room for ${quote(items[item])} on the sites that it may be on`);
    }
  }
  return shelves.holders;
}
