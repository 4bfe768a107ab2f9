// Phase 3: from the globe onto sites, within their capacity.
//
// As in the paper, every item starts at its nearest site, and full sites pass items on. Which go, and where, is ours:
// linked items go together, a full site has a price, and sites are judged by latency and by the cost of the move.

import { sortedBy } from "../../../common/sorting.js";
import { angleBetween } from "../../network/sphere.js";
import type { Holders } from "../../score/copies.js";
import { Appraisal } from "./appraisal.js";
import { linkedGroups } from "./groups.js";
import type { Positions } from "./positions.js";
import { allot, type Bid, choiceAt, settlePrices } from "./prices.js";
import type { Setting } from "./setting.js";
import { shelve } from "./shelves.js";

/** Sharing links nearly everything in the end, and a group must stay a small part of a site. */
const GROUP_ITEMS = 16;
/** The largest group of each round. A round of single items frees those that were carried along to the wrong site. */
const ROUNDS = [GROUP_ITEMS, 1, GROUP_ITEMS, 1, GROUP_ITEMS];
/** Of many sites, only so many of those nearest to a group are appraised. */
const SHORTLIST = 32;

function isSame(a: readonly number[], b: readonly number[]): boolean {
  return a === b || (a.length === b.length && a.every((site, at) => site === b[at]));
}

class Collapse {
  private readonly leastRoom: number;
  /** By site, once they have been needed. */
  private readonly nearestStores = new Map<number, number[]>();

  /** `homes` has each item's site so far. */
  constructor(
    private readonly setting: Setting,
    private readonly homes: number[],
  ) {
    this.leastRoom = Math.min(...setting.problem.slots.filter((room) => room > 0));
  }

  private byDistance(item: number): number[] {
    const { problem, allowed } = this.setting;
    const { sites } = problem.network;
    return sortedBy(allowed[item], (site) => angleBetween(sites[this.homes[item]].point, sites[site].point));
  }

  private shortlist(item: number): readonly number[] {
    const { problem, allowed, current } = this.setting;
    if (allowed[item].length <= SHORTLIST) return allowed[item];
    const unpinned = allowed[item] === problem.network.stores ? this.nearestStores : undefined;
    const nearest = unpinned?.get(this.homes[item]) ?? this.byDistance(item).slice(0, SHORTLIST);
    unpinned?.set(this.homes[item], nearest);
    return [...new Set([...nearest, ...current[item].filter((site) => allowed[item].includes(site))])];
  }

  private bidOf(items: readonly number[], sites = this.shortlist(items[0]), held: readonly number[] = []): Bid {
    const appraisal = new Appraisal(this.setting, items, this.homes);
    return { items, sites, lossesMs: sites.map((site) => appraisal.lossMs(site, held)) };
  }

  private auction(mostItems: number): { bids: Bid[]; pricesMs: Float64Array } {
    const { homes } = this;
    const { problem, traffic, allowed, current } = this.setting;
    // Items that are now apart stay in separate groups, so that each is free to find its move too dear.
    const mayJoin = (a: number, b: number): boolean =>
      homes[a] === homes[b] && isSame(allowed[a], allowed[b]) && isSame(current[a], current[b]);
    const bids = linkedGroups(traffic, Math.min(mostItems, this.leastRoom), mayJoin).map((items) => this.bidOf(items));
    return { bids, pricesMs: settlePrices(bids, problem.slots) };
  }

  /** Groups move one at a time, or two that talk to each other would only swap sites. */
  round(mostItems: number): void {
    const { bids, pricesMs } = this.auction(mostItems);
    for (const { items, sites } of bids) {
      const { site } = choiceAt(this.bidOf(items, sites), pricesMs);
      for (const item of items) this.homes[item] = site;
    }
  }

  private *preferences(bid: Bid, allotted: number | undefined, held: readonly number[]): Iterable<number> {
    const { items, sites } = bid;
    if (held.length === 0 && allotted !== undefined) yield allotted;
    const { lossesMs } = held.length === 0 ? bid : this.bidOf(items, sites, held);
    yield* sortedBy(sites, (_, at) => lossesMs[at]);
    if (sites.length < this.setting.allowed[items[0]].length) yield* this.byDistance(items[0]);
  }

  /** A group that no one site has room for is shelved last, item by item. */
  finish(): number[][] {
    const { problem } = this.setting;
    const { bids, pricesMs } = this.auction(GROUP_ITEMS);
    const allotted = allot(bids, pricesMs, problem.slots);
    const bidOf: Bid[] = Array(this.homes.length);
    for (const bid of bids) for (const item of bid.items) bidOf[item] = bid;
    const order = [...new Set([...allotted.keys(), ...bids])].flatMap(({ items }) => items);
    return shelve(problem, order, (item, held) => this.preferences(bidOf[item], allotted.get(bidOf[item]), held));
  }
}

/** An item with no position starts where it is now. */
function collapseFrom(setting: Setting, positions: Positions): number[][] {
  const { problem, allowed, current } = setting;
  const { sites } = problem.network;
  const homes = current.map(([now], item) => {
    const point = positions[item] ?? sites[now].point;
    const angles = allowed[item].map((site) => angleBetween(point, sites[site].point));
    return allowed[item][angles.indexOf(Math.min(...angles))];
  });
  const phase = new Collapse(setting, homes);
  for (const mostItems of ROUNDS) phase.round(mostItems);
  return phase.finish();
}

function totalLossMs(setting: Setting, holders: Holders): number {
  const homes = holders.map(([first]) => first);
  return holders.reduce(
    (sum, [first, ...others], item) => sum + new Appraisal(setting, [item], homes).lossMs(first, others),
    0,
  );
}

/**
 * Each item's sites. A fresh start can end in a placement that is different from today's and no better. So today's is
 * also improved as it stands, and is itself a candidate, with only the changes that pins and capacity force.
 */
export function collapse(setting: Setting, positions: Positions): number[][] {
  const { problem, allowed, current } = setting;
  const fresh = collapseFrom(setting, positions);
  if (problem.study.volley.current === undefined) return fresh;
  const improved = collapseFrom(setting, []);
  const kept = shelve(problem, [...current.keys()], (item) => [
    ...current[item].filter((site) => allowed[item].includes(site)),
    ...improved[item],
    ...allowed[item],
  ]);
  const candidates = [kept, improved, fresh];
  const losses = candidates.map((holders) => totalLossMs(setting, holders));
  return candidates[losses.indexOf(Math.min(...losses))];
}
