// What a host knows of its own load: rates that decay from one review to the next.

import { US_PER_SECOND } from "../../../../common/time.js";
import { addScaled, DIMENSIONS, origin, type Point } from "../model/coordinates.js";

export const PERIOD_SECONDS = 10;
export const PERIOD_US = PERIOD_SECONDS * US_PER_SECOND;
/** The weight of the latest period in every average. */
export const GAIN = 1 / 4;
/** What one event adds to an average rate per second. */
const ONE_EVENT = GAIN / PERIOD_SECONDS;

/** Averages are decayed when they are next used, so an object that nobody touches costs nothing. */
abstract class Decaying {
  private period = 0;

  at(period: number): this {
    if (period !== this.period) this.scale((1 - GAIN) ** (period - this.period));
    this.period = period;
    return this;
  }

  protected abstract scale(factor: number): void;
}

export class Rate extends Decaying {
  perSecond = 0;
  /** In this period alone. */
  latestPerSecond = 0;

  count(): void {
    this.perSecond += ONE_EVENT;
    this.latestPerSecond += 1 / PERIOD_SECONDS;
  }

  protected scale(factor: number): void {
    this.perSecond *= factor;
    this.latestPerSecond = 0;
  }
}

/** One replica's rates, per second. */
export class ObjectStatistics extends Decaying {
  /** Reads that follow a read of the parent on the same host. */
  internalReads = 0;
  /** Reads that come from a user or from another host. */
  externalReads = 0;
  writes = 0;
  /** The period of its last read, or else the one in which it was first looked at. */
  usedPeriod?: number;
  private readonly sourceSum = origin();

  get reads(): number {
    return this.internalReads + this.externalReads;
  }

  countRead(source: Point, isExternal: boolean): void {
    if (isExternal) this.externalReads += ONE_EVENT;
    else this.internalReads += ONE_EVENT;
    addScaled(this.sourceSum, source, ONE_EVENT);
  }

  countWrite(source: Point): void {
    this.writes += ONE_EVENT;
    addScaled(this.sourceSum, source, ONE_EVENT);
  }

  /** The mean place of its readers and that of its writers, weighted by their rates. Undefined if it has neither. */
  midpoint(): Point | undefined {
    const rate = this.reads + this.writes;
    return rate > 0 ? this.sourceSum.map((sum) => sum / rate) : undefined;
  }

  protected scale(factor: number): void {
    this.internalReads *= factor;
    this.externalReads *= factor;
    this.writes *= factor;
    for (let axis = 0; axis < DIMENSIONS; axis++) this.sourceSum[axis] *= factor;
  }
}
