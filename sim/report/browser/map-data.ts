// What the map is given, and what it says of one node at one moment.

import type { DeathCause } from "../../failure/model.js";
import type { Timeline, TimelineFrame } from "../../metrics/timeline.js";

export interface MapRun extends Timeline {
  policy: string;
  lifetimeHours: number | null;
  deaths: ({ hours: number; cause: DeathCause } | null)[];
}

export interface MapData {
  ids: string[];
  /** In metres if `isToScale`. */
  places: [x: number, y: number][];
  isToScale: boolean;
  /** Null for a protocol other than Pirrus, whose nodes are only alive or dead. */
  targetPpm: number | null;
  runs: MapRun[];
}

/** A node that is `dead` lives on in its holders, and one that is `gone` has none. */
export type Condition = "safe" | "short" | "dead" | "gone" | "station";

export class Moment {
  constructor(
    readonly map: MapData,
    readonly run: MapRun,
    readonly frame: TimelineFrame,
  ) {}

  death(node: number): MapRun["deaths"][number] {
    const death = this.run.deaths[node];
    return death && death.hours <= this.frame.hour ? death : null;
  }

  holders(source: number): number[] {
    return this.run.holders[source]?.findLast(([fromHour]) => fromHour <= this.frame.hour)?.[1] ?? [];
  }

  failureProbability(node: number): number {
    return this.frame.failurePermille[node] / 1000;
  }

  condition(node: number): Condition {
    if (this.map.targetPpm === null) return this.death(node) ? "dead" : "safe";
    if (this.death(node)) return this.holders(node).length > 0 ? "dead" : "gone";
    if (this.run.stations.includes(node)) return "station";
    return this.frame.availabilityPpm[node] < this.map.targetPpm ? "short" : "safe";
  }
}
