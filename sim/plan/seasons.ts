// What some simulated seasons of one draft say together.

import { US_PER_HOUR } from "../../common/time.js";
import { TROUBLED_SHARE } from "../report/causes.js";
import type { NodeOutcome } from "../run/outcomes.js";
import type { RecordedRun } from "../run/run.js";
import { estimateOf } from "../sweep/statistics.js";
import { costOf, LEAST_SHARE_AT_TARGET } from "./cost.js";
import type { Draft } from "./draft.js";

/** One season in which a source is troubled may be luck. */
const TROUBLED_SEASONS_SHARE = 1 / 3;
const HOURS_PER_DAY = 24;

/** A mean, and the range in which one season lies 19 times in 20. */
export interface Spread {
  mean: number;
  low: number;
  high: number;
}

/** Student's prediction interval. Tails are long, so it is widened to every value that was seen. */
export function spreadOf(values: readonly number[], most = Infinity): Spread {
  const { mean, margin } = estimateOf(values) ?? { mean: 0, margin: null };
  const reach = (margin ?? 0) * Math.sqrt(values.length + 1);
  return {
    mean,
    low: Math.max(0, Math.min(mean - reach, ...values)),
    high: Math.min(most, Math.max(mean + reach, ...values)),
  };
}

export function meanOf(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function readingsBack({ readings: { taken, recoverable } }: RecordedRun): number {
  return taken > 0 ? recoverable / taken : 1;
}

export function shareAtTarget(run: RecordedRun): number {
  return run.shareAtTarget ?? 0;
}

/** Infinite if every node is on mains, or has sun enough. */
export function firstFlatDays({ perNode }: RecordedRun): number {
  return perNode.reduce((least, { batteryDays }) => Math.min(least, batteryDays ?? Infinity), Infinity);
}

export class Seasons {
  readonly days: number;

  constructor(
    readonly draft: Draft,
    readonly runs: readonly RecordedRun[],
  ) {
    this.days = draft.scenario.duration / US_PER_HOUR / HOURS_PER_DAY;
  }

  get readingsBack(): number {
    return meanOf(this.runs.map(readingsBack));
  }

  get shareAtTarget(): number {
    return meanOf(this.runs.map(shareAtTarget));
  }

  /** In any season. */
  get flatNodes(): number[] {
    return this.nodesWhere(({ flatAtHours }) => flatAtHours !== null, 1);
  }

  /** Those that often miss the target. */
  get troubledNodes(): number[] {
    const leastSeasons = Math.max(Math.min(2, this.runs.length), TROUBLED_SEASONS_SHARE * this.runs.length);
    return this.nodesWhere((node) => this.isTroubled(node), leastSeasons);
  }

  get meetsTargetOnAverage(): boolean {
    return this.readingsBack >= this.draft.scenario.target && this.shareAtTarget >= LEAST_SHARE_AT_TARGET;
  }

  get meetsTarget(): boolean {
    return this.meetsTargetOnAverage && this.flatNodes.length + this.troubledNodes.length === 0;
  }

  /** By more than a few seasons' luck could explain. */
  get failsPlainly(): boolean {
    const missesAlways = this.runs.every((run) => shareAtTarget(run) < LEAST_SHARE_AT_TARGET);
    return missesAlways || this.flatNodes.length > 0;
  }

  /** How far it is from working, whatever it costs. */
  get shortfall(): number {
    return 2 - this.readingsBack - this.shareAtTarget;
  }

  get cost(): number {
    const uses = this.runs.map(({ perNode }) =>
      perNode.map(({ batteryDays }) => this.days / (batteryDays ?? Infinity)),
    );
    return costOf(this.draft, {
      missShare: 1 - this.shareAtTarget,
      lostShare: 1 - this.readingsBack,
      meanBatteryUse: meanOf(uses.flat()),
      hungriestBatteryUse: this.days / Math.min(...this.runs.map(firstFlatDays)),
    });
  }

  hoursLived({ diedAtHours }: NodeOutcome): number {
    return diedAtHours ?? HOURS_PER_DAY * this.days;
  }

  /** A node that dies young is judged by the season, as its first hours are all under the target. */
  isTroubled({ hoursUnderTarget }: NodeOutcome): boolean {
    return hoursUnderTarget > TROUBLED_SHARE * HOURS_PER_DAY * this.days;
  }

  nodesWhere(holds: (node: NodeOutcome) => boolean, leastSeasons: number): number[] {
    return [...this.draft.ids.keys()].filter(
      (node) => this.runs.filter(({ perNode }) => holds(perNode[node])).length >= leastSeasons,
    );
  }
}
