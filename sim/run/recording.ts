// The application on every source: it takes a reading at each interval, by its own clock.

import type { Kernel } from "../../common/kernel/kernel.js";
import { Random } from "../../common/random.js";
import { US_PER_HOUR } from "../../common/time.js";
import { dataShape, packsReadings } from "../scenario/data-shape.js";
import type { Scenario } from "../scenario/schema.js";
import { type Maker, ReadingMaker, RecordMaker } from "./records.js";
import type { SimNode } from "./sim-node.js";

export function makerFor({ data }: Scenario): Maker {
  return data.fields ? new ReadingMaker(data.fields, (24 * US_PER_HOUR) / data.interval) : new RecordMaker(data.record);
}

export class Recording {
  private readonly initialRecords: number;
  /** By node. Each keeps its own phase, as boards that were switched on one by one would. */
  private readonly firstUs: number[];
  private readonly periodsUs: number[];

  constructor(
    kernel: Kernel,
    scenario: Scenario,
    private readonly nodes: readonly SimNode[],
    maker: Maker,
    clockRates: ArrayLike<number>,
    isOver: () => boolean,
    hasWindows: boolean,
  ) {
    const { interval, startFull } = scenario.data;
    const phases = new Random(scenario.seed, "records");
    this.initialRecords = hasWindows && startFull && !packsReadings(scenario) ? dataShape(scenario).windowRecords : 0;
    this.firstUs = nodes.map(() => 1 + phases.below(interval));
    this.periodsUs = nodes.map(({ id }) => Math.round(interval / clockRates[id]));

    const record = (node: SimNode): void => node.append(maker.make(node.id, node.readingsTaken));
    const timers = kernel.addTimers(nodes.length, (id) => {
      if (isOver()) return;
      if (nodes[id].isAlive) record(nodes[id]);
      timers.arm(id, kernel.nowUs + this.periodsUs[id]);
    });
    for (const node of nodes.filter(({ isSource, instance }) => isSource && instance.has("append"))) {
      while (node.readingsTaken < this.initialRecords) record(node);
      timers.arm(node.id, this.firstUs[node.id]);
    }
  }

  /** How many there would have been by then, had no node died. */
  plannedBy(timeUs: number): number {
    const countOf = (id: number): number =>
      Math.max(0, Math.floor((timeUs - this.firstUs[id]) / this.periodsUs[id]) + 1);
    return this.nodes.reduce((sum, { id, isSource }) => sum + (isSource ? this.initialRecords + countOf(id) : 0), 0);
  }
}
