// The state of every node at a bounded number of hours, for the report's map.

import { PPM } from "#layout";
import type { SourceSafety } from "./availability.js";

const MAX_FRAMES = 240;
/** Nodes times frames, which sets the size of a report. */
export const MAX_NODE_FRAMES = 200_000;

export interface TimelineFrame {
  hour: number;
  /** For each node, its true failure probability in thousandths. */
  failurePermille: number[];
  /** Rounded down, so that a source under its target never seems to meet it. */
  availabilityPpm: number[];
  /** For each node, what a user's module has reported. */
  reported?: Record<string, number>[];
}

export interface Timeline {
  frames: TimelineFrame[];
  /** For each source, its holders from each hour at which they differ from the frame before. */
  holders: [fromHour: number, nodes: number[]][][];
  /** The nodes that write no records. */
  stations: number[];
}

export class TimelineRecorder {
  readonly timeline: Timeline;
  private readonly stepHours: number;

  constructor(
    nodes: readonly { readonly isSource: boolean }[],
    private readonly lastHour: number,
    private readonly failureProbability: (node: number) => number,
  ) {
    const stations = [...nodes.keys()].filter((node) => !nodes[node].isSource);
    this.timeline = { frames: [], holders: nodes.map(() => []), stations };
    this.stepHours = Math.ceil(lastHour / Math.min(MAX_FRAMES, MAX_NODE_FRAMES / nodes.length));
  }

  /** Keeps evenly spaced hours, the first and the last, and the one that ends the lifetime. */
  offer(hour: number, safety: readonly SourceSafety[], endsLifetime: boolean): void {
    if (hour % this.stepHours !== 0 && hour !== 1 && hour !== this.lastHour && !endsLifetime) return;
    this.timeline.frames.push({
      hour,
      failurePermille: safety.map(({ source }) => Math.round(1000 * this.failureProbability(source))),
      availabilityPpm: safety.map(({ availability }) => Math.floor(availability * PPM)),
    });
    for (const { source, holders } of safety) {
      const changes = this.timeline.holders[source];
      if (holders.join() !== (changes.at(-1)?.[1] ?? []).join()) changes.push([hour, holders]);
    }
  }
}
