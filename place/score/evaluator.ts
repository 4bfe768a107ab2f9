// The one judge of every method. A method changes `copies`, and has its requests served or records them itself.

import { quote } from "../../common/input/remarks.js";
import type { Problem } from "../problem.js";
import { FOLLOWS, firstRowAt, type Span, WRITE } from "../workload/workload.js";
import { Copies, type Holders } from "./copies.js";
import { Histogram } from "./histogram.js";

export interface Score {
  cost: number;
  costs: { storage: number; creation: number; migration: number; penalty: number; write: number; opening: number };
  /** The most copies that were held at once, of all items together. */
  replicas: number;
  requests: number;
  meanLatencyMs: number;
  p50LatencyMs: number;
  p75LatencyMs: number;
  p95LatencyMs: number;
  p99LatencyMs: number;
  withinDeadline: number;
  /** The goal's figure, which is a share or a mean: over all requests, or for the worst-off site or item. */
  achieved: number;
  meetsGoal: boolean;
  /** Between sites that store: messages, writes passed on to other copies, and new copies. */
  interSiteBytes: number;
  /** The share of messages that go between sites that store. */
  interSiteShare: number;
  /** The fullest site's items, over the mean of the sites that store. */
  capacitySkew: number;
  withinCapacity: boolean;
}

export interface Scored {
  score: Score;
  /** The 1st to the 100th. */
  percentilesMs: number[];
  /** For each item, its sites at the end. */
  holders: Holders;
  /** True if no copy came or went after the start. */
  isFixed: boolean;
  /** For each site, the most items that it held. */
  peakLoads: Int32Array;
}

/** Absorbs the rounding in sums, where a goal is met exactly. */
export const GOAL_TOLERANCE = 1e-9;

/** The site that answers a request from `site`. */
export type Route = (site: number, item: number) => number;

interface Tally {
  requests: number;
  timely: number;
  totalMs: number;
}

/** Numbers the sets of requests that must each meet the goal: all together, or by asker, by item or by both. */
export function goalGroup({ study: { goal }, workload }: Problem, asker: number, item: number): number {
  const part = goal.perSite ? asker : 0;
  return goal.perItem ? part * workload.items.length + item : part;
}

export class Evaluator {
  readonly copies: Copies;
  private readonly histogram = new Histogram();
  private readonly byGroup = new Map<number, Tally>();
  private readonly isStore: Uint8Array;
  private readonly sums = { lateMs: 0, updates: 0, messages: 0, crossings: 0, crossedBytes: 0 };
  /** For each item, the last request that reached it, at which site, and how long after it began. */
  private readonly reached: { row: Int32Array; site: Int32Array; ms: Float64Array };

  constructor(
    private readonly problem: Problem,
    private readonly span: Span = problem.scored,
    before?: Holders,
  ) {
    const { network, workload } = problem;
    const items = workload.items.length;
    this.copies = new Copies(problem, span, before);
    this.isStore = new Uint8Array(network.sites.length);
    for (const site of network.stores) this.isStore[site] = 1;
    this.reached = { row: new Int32Array(items).fill(-1), site: new Int32Array(items), ms: new Float64Array(items) };
  }

  readonly nearest: Route = (site, item) => {
    const { latencyMs } = this.problem.network;
    const holders = this.copies.holders[item];
    if (holders.length === 0) throw new Error(`${quote(this.problem.workload.items[item])} is on no site`);
    let best = holders[0];
    for (let at = 1; at < holders.length; at++)
      if (latencyMs(site, holders[at]) < latencyMs(site, best)) best = holders[at];
    return best;
  };

  /** A request from `site` for `item` took this long. */
  record(site: number, item: number, ms: number, isWrite = false): void {
    const { deadline, readsOnly } = this.problem.study.goal;
    if (isWrite && readsOnly) return;
    const group = goalGroup(this.problem, site, item);
    const tally = this.byGroup.get(group) ?? { requests: 0, timely: 0, totalMs: 0 };
    if (tally.requests++ === 0) this.byGroup.set(group, tally);
    tally.totalMs += ms;
    if (ms <= deadline) tally.timely++;
    else this.sums.lateMs += ms - deadline;
    this.histogram.add(ms);
  }

  send(from: number, to: number, bytes: number): void {
    this.sums.messages++;
    if (from === to || !this.isStore[from] || !this.isStore[to]) return;
    this.sums.crossings++;
    this.sums.crossedBytes += bytes;
  }

  /** A write that arrived at `site` goes on to the other copies. */
  update(item: number, site: number, bytes: number): void {
    const holders = this.copies.holders[item];
    this.sums.updates += holders.length;
    for (const holder of holders) if (holder !== site) this.send(site, holder, bytes);
  }

  /**
   * Serves the span's requests. One takes as long as the slowest chain of round trips in its call tree.
   * `before` is called with each request's row, and may change the copies.
   */
  replay(route: Route = this.nearest, before?: (row: number) => void): void {
    const { workload, network } = this.problem;
    const { timesUs, sources, targets, bytes, flags } = workload;
    const { reached } = this;
    const end = firstRowAt(workload, this.span.endUs);
    for (let row = firstRowAt(workload, this.span.startUs); row < end; ) {
      const first = row;
      before?.(first);
      this.copies.advance(timesUs[first]);
      let slowestMs = 0;
      do {
        const source = sources[row];
        const isReached = source < 0 && reached.row[~source] === first;
        const from = source >= 0 ? source : isReached ? reached.site[~source] : this.copies.holders[~source][0];
        const item = targets[row];
        const to = route(from, item);
        const ms =
          (isReached ? reached.ms[~source] : row === first ? 0 : reached.ms[targets[first]]) +
          network.latencyMs(from, to);
        reached.row[item] = first;
        reached.site[item] = to;
        reached.ms[item] = ms;
        slowestMs = Math.max(slowestMs, ms);
        this.send(from, to, bytes[row]);
        if (flags[row] & WRITE) this.update(item, to, bytes[row]);
      } while (++row < end && flags[row] & FOLLOWS);
      if (sources[first] >= 0) this.record(sources[first], targets[first], slowestMs, (flags[first] & WRITE) !== 0);
    }
  }

  private costs(): Score["costs"] {
    const { copies, sums } = this;
    const prices = this.problem.study.costs;
    return {
      storage: prices.storage * copies.paidHours(),
      creation: prices.creation * copies.made,
      migration: prices.creation * copies.migrated,
      penalty: prices.penalty * sums.lateMs,
      write: prices.write * sums.updates,
      opening: prices.opening * copies.peakLoads.filter((load) => load > 0).length,
    };
  }

  finish(): Scored {
    const { copies, sums } = this;
    const { study, network, workload, slots } = this.problem;
    copies.advance(Number.POSITIVE_INFINITY);
    const groups = [...this.byGroup.values()];
    const sum = (key: keyof Tally): number => groups.reduce((total, tally) => total + tally[key], 0);
    const requests = sum("requests");
    const [meanLatencyMs, withinDeadline] =
      requests > 0 ? [sum("totalMs") / requests, sum("timely") / requests] : [0, 1];
    const { mean, share } = study.goal;
    const achieved =
      mean === undefined
        ? groups.reduce((worst, tally) => Math.min(worst, tally.timely / tally.requests), 1)
        : groups.reduce((worst, tally) => Math.max(worst, tally.totalMs / tally.requests), 0);
    const [costs, percentilesMs, { holders, isFixed, peakLoads }] = [
      this.costs(),
      this.histogram.percentilesMs(),
      copies,
    ];
    const score: Score = {
      cost: Object.values(costs).reduce((total, cost) => total + cost),
      costs,
      replicas: copies.peakTotal,
      requests,
      meanLatencyMs,
      p50LatencyMs: percentilesMs[49],
      p75LatencyMs: percentilesMs[74],
      p95LatencyMs: percentilesMs[94],
      p99LatencyMs: percentilesMs[98],
      withinDeadline,
      achieved,
      meetsGoal: mean === undefined ? achieved >= share - GOAL_TOLERANCE : achieved <= mean * (1 + GOAL_TOLERANCE),
      interSiteBytes: sums.crossedBytes + copies.transferred * workload.itemBytes,
      interSiteShare: sums.crossings / Math.max(1, sums.messages),
      capacitySkew:
        (Math.max(...peakLoads) * network.stores.length) /
        Math.max(
          1,
          peakLoads.reduce((total, load) => total + load),
        ),
      withinCapacity: peakLoads.every((load, site) => load <= slots[site]),
    };
    return { score, percentilesMs, holders, isFixed, peakLoads };
  }
}

/** For a placement that never changes. Moves are counted from `before`, or else from the origin. */
export function scorePlacement(problem: Problem, holders: Holders, span?: Span, before?: Holders): Scored {
  const evaluator = new Evaluator(problem, span, before);
  for (const [item, sites] of holders.entries()) evaluator.copies.set(item, sites);
  evaluator.replay();
  return evaluator.finish();
}
