// The steps by which a draft's readings, flash and battery are changed.

import { MAX_REPLICAS } from "#layout";
import { US_PER_HOUR, US_PER_SECOND } from "../../common/time.js";
import type { LoadedModule } from "../../host/engines/engine.js";
import { flashNeededBytes } from "../../host/module/flash-size.js";
import { nodeConfig } from "../scenario/node-config.js";
import { timeSetting } from "./brief.js";
import type { Draft } from "./draft.js";

const INTERVALS_US = [
  ...[1, 2, 5, 10, 15, 20, 30],
  ...[1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 30].map((minutes) => 60 * minutes),
  ...[1, 2, 3, 4, 6, 12, 24].map((hours) => 3600 * hours),
].map((seconds) => seconds * US_PER_SECOND);
const ROUND_SIZES = [1, 1.2, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 8, 10];
/** A visit may be this much late. */
const WINDOW_MARGIN = 1.1;

/** The shortest longer interval that is enough. Undefined if a reading a day is still too many. */
export function slowerUntil(draft: Draft, isEnough: (draft: Draft) => boolean): Draft | undefined {
  let intervalsUs = INTERVALS_US.filter((each) => each > draft.scenario.data.interval);
  let enough: Draft | undefined;
  while (intervalsUs.length > 0) {
    const middle = intervalsUs.length >> 1;
    const slower = draft.ifAllowed({ "data.interval": timeSetting(intervalsUs[middle]) });
    if (slower && isEnough(slower)) [enough, intervalsUs] = [slower, intervalsUs.slice(0, middle)];
    else intervalsUs = intervalsUs.slice(middle + 1);
  }
  return enough;
}

/** To a round size, in the unit that it had. */
export function withBatteryScaled(draft: Draft, factor: number): Draft | undefined {
  const { capacity } = draft.scenario.battery;
  const [size, unit] = typeof capacity === "number" ? [capacity, "J"] : [capacity.coulombs / 3.6, "mAh"];
  const decade = 10 ** Math.floor(Math.log10(size * factor));
  const round = decade * (ROUND_SIZES.find((each) => each * decade >= size * factor) ?? 10);
  return draft.ifAllowed({ "battery.capacity": `${Number(round.toPrecision(3))}${unit}` });
}

export function seasonWindowUs({ brief: { visitUs } }: Draft): number {
  const stepUs = visitUs >= 10 * 24 * US_PER_HOUR ? 24 * US_PER_HOUR : US_PER_HOUR;
  return stepUs * Math.max(Math.round((WINDOW_MARGIN * visitUs) / stepUs), Math.ceil(visitUs / stepUs));
}

/** Twice what a node holds on average. */
export function easySlots({ holders }: Draft): number {
  return Math.min(2 * holders, MAX_REPLICAS);
}

export class FlashPlanner {
  constructor(private readonly module: LoadedModule) {}

  neededBytes({ scenario }: Draft, replicaSlots: number): number {
    return flashNeededBytes(this.module, { ...nodeConfig(scenario, scenario.policies[0]), replicaSlots });
  }

  fits(draft: Draft, slots = this.leastSlots(draft)): boolean {
    return this.neededBytes(draft, slots) <= (draft.scenario.storage.flash ?? Infinity);
  }

  /** With none to spare, the dead nodes' replicas leave no room for a repair. */
  leastSlots({ brief, scenario, holders }: Draft): number {
    if (brief.isUsers("storage.replicas")) return scenario.storage.replicas;
    return holders === 0 ? 0 : Math.min(holders + 1, MAX_REPLICAS);
  }

  /** As many as fit and are of use. */
  withSlots(draft: Draft): Draft {
    if (draft.brief.isUsers("storage.replicas")) return draft;
    let slots = easySlots(draft);
    while (slots > 0 && !this.fits(draft, slots)) slots--;
    return draft.with({ "storage.replicas": slots });
  }
}
