// The statistics of every host, and its watermarks.

import type { Host, Replica } from "../model/host.js";
import type { Request, World } from "../model/policy.js";
import { LoadEstimator } from "./load-estimator.js";
import { type ObjectStatistics, PERIOD_SECONDS, PERIOD_US, Rate } from "./statistics.js";

export type IdpHost = Host<ObjectStatistics>;
export type IdpWorld = World<ObjectStatistics>;

/** The low watermark, as a share of the high one. It holds for load and for storage. */
const LOW_WATERMARK = 4 / 5;
/** The high watermark of storage, as a share of a host's slots. */
const NEARLY_FULL = 9 / 10;
const FORGOTTEN_PER_SECOND = 1e-4;

export class StatKeeper {
  period = 0;
  /** For each host, in operations per second. */
  readonly loads: LoadEstimator[];
  private readonly subqueries: Map<number, Rate>[];
  private readonly sampledOperations: Float64Array;

  /** `highWatermark` is a share of a host's operations per second. */
  constructor(
    private readonly world: IdpWorld,
    private readonly highWatermark: number,
  ) {
    const { hosts } = world.database;
    this.loads = hosts.map(() => new LoadEstimator());
    this.subqueries = hosts.map(() => new Map());
    this.sampledOperations = new Float64Array(hosts.length);
  }

  of(replica: Replica<ObjectStatistics>): ObjectStatistics {
    return replica.notes.at(this.period);
  }

  highLoad(host: IdpHost): number {
    return this.highWatermark * host.operationsPerSecond;
  }

  lowLoad(host: IdpHost): number {
    return LOW_WATERMARK * this.highLoad(host);
  }

  highSlots(host: IdpHost): number {
    return Math.ceil(NEARLY_FULL * host.slots);
  }

  lowSlots(host: IdpHost): number {
    return Math.ceil(LOW_WATERMARK * this.highSlots(host));
  }

  /** The load that a host can take on. It goes by the average, since the estimate errs low on purpose. */
  spareLoad(host: IdpHost): number {
    return this.lowLoad(host) - this.loads[host.id].average;
  }

  subqueryRate(host: IdpHost, object: number): number {
    return this.subqueries[host.id].get(object)?.at(this.period).perSecond ?? 0;
  }

  /** The average outlasts a crowd by minutes, so the latest period must agree with it. */
  isAskingOften(host: IdpHost, object: number, leastPerSecond: number): boolean {
    const rate = this.subqueries[host.id].get(object)?.at(this.period);
    return rate !== undefined && Math.min(rate.perSecond, rate.latestPerSecond) >= leastPerSecond;
  }

  /** The objects that a host lacks and has lately asked others for. */
  objectsAskedFor(host: IdpHost): number[] {
    const rates = this.subqueries[host.id];
    for (const [object, rate] of rates) {
      if (host.replicas.has(object) || rate.at(this.period).perSecond < FORGOTTEN_PER_SECOND) rates.delete(object);
    }
    return rates.size === 0 ? [] : [...rates.keys()];
  }

  countRead(replica: Replica<ObjectStatistics>, { from, object }: Request<ObjectStatistics>): void {
    this.of(replica).countRead(this.world.coordinates.of(from), replica.object === object);
    replica.notes.usedPeriod = this.period;
  }

  /** How long a copy has gone unread, at least. */
  idleUs({ notes }: Replica<ObjectStatistics>): number {
    notes.usedPeriod ??= this.period;
    return (this.period - notes.usedPeriod) * PERIOD_US;
  }

  countWrite(replica: Replica<ObjectStatistics>, from: number): void {
    this.of(replica).countWrite(this.world.coordinates.of(from));
  }

  countSubquery(host: IdpHost, object: number): void {
    const rate = this.subqueries[host.id].get(object) ?? new Rate();
    this.subqueries[host.id].set(object, rate);
    rate.at(this.period).count();
  }

  sampleLoads(): void {
    for (const { id, offeredOperations } of this.world.database.hosts) {
      this.loads[id].sample((offeredOperations - this.sampledOperations[id]) / PERIOD_SECONDS);
      this.sampledOperations[id] = offeredOperations;
    }
  }
}
