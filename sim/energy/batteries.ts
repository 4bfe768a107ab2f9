// Energy is time in each radio state and a count of each kind of work, turned into joules only when someone asks.

import type { Kernel, TimerGroup } from "../../common/kernel/kernel.js";
import { US_PER_HOUR, US_PER_MS, US_PER_SECOND } from "../../common/time.js";
import type { Temperatures } from "../failure/heat.js";
import type { RadioMeter } from "../radio/radios.js";
import { type Chemistry, cellMillivolts, usableShare } from "./chemistry.js";

export interface PowerDraw {
  idleWatts: number;
  sendWatts: number;
  receiveWatts: number;
  /** What a node has spent so far on flash, sensing and computing. */
  workJoules(node: number): number;
}

/** What every node's battery is like. */
export interface Supply {
  chemistry: Chemistry;
  /** In series. */
  cells: number;
  capacityJoules: number;
  selfDischargeWatts: number;
  celsiusAt: Temperatures;
  panelWatts?(timeUs: number): number;
}

export interface StateTimes {
  idleUs: number;
  sendUs: number;
  receiveUs: number;
}

export interface BatteryListener {
  onFlat(node: number): void;
  /** It goes on being told, each hour, until the node is connected again. */
  onCharged?(node: number): void;
}

/** A node dies at most this long after its battery is empty. */
const DEATH_PRECISION_US = US_PER_MS;
/** The copies of the first hours are no guide to a battery's life. */
const MIN_DRAIN_US = 24 * US_PER_HOUR;
/** A flat node waits for this much charge, or it would stop again at once. */
export const RESTART_CHARGE = 0.05;
const HARVEST_STEP_US = US_PER_HOUR / 4;
/** Lithium cells must not be charged below this. */
const FREEZING_CELSIUS = 0;

const NO_TIME: StateTimes = { idleUs: 0, sendUs: 0, receiveUs: 0 };

class Battery {
  /** While the node is off. */
  stoppedAt: StateTimes | undefined;
  /** What passed while it was off. */
  unmetered = NO_TIME;
  harvestedJoules = 0;
  /** Whether or not there was room for it. */
  offeredJoules = 0;
  mostHeldBackJoules = 0;
  firstFlatUs: number | undefined;

  constructor(readonly startJoules: number) {}
}

export class Batteries {
  private readonly checks: TimerGroup;
  private readonly batteries: Battery[];

  /** A charge of `Infinity` is mains power. */
  constructor(
    private readonly kernel: Kernel,
    private readonly meter: RadioMeter,
    private readonly draw: PowerDraw,
    private readonly supply: Supply,
    chargesJoules: readonly number[],
    private readonly listener: BatteryListener,
  ) {
    this.batteries = chargesJoules.map((joules) => new Battery(joules));
    this.checks = kernel.addTimers(chargesJoules.length, (node) => this.check(node));
    for (const node of chargesJoules.keys()) this.checks.arm(node, 0);
    if (supply.panelWatts) this.startHarvest(supply.panelWatts);
  }

  stateTimes(node: number): StateTimes {
    const { stoppedAt, unmetered } = this.batteries[node];
    return stoppedAt ?? this.timesBeyond(node, unmetered);
  }

  radioJoules(node: number): number {
    const { sendUs, receiveUs } = this.stateTimes(node);
    return (sendUs * this.draw.sendWatts + receiveUs * this.draw.receiveWatts) / US_PER_SECOND;
  }

  /** What it could give now, at its present temperature. */
  remainingJoules(node: number): number {
    return Math.max(0, this.storedJoules(node) - this.heldBackJoules(node));
  }

  /** The share of a full battery that is left. */
  charge(node: number): number {
    return Math.min(1, this.remainingJoules(node) / this.supply.capacityJoules);
  }

  millivoltsAt(charge: number): number {
    return Math.round(this.supply.cells * cellMillivolts(this.supply.chemistry, charge));
  }

  /** While the node was on, and without self-discharge. */
  meanWatts(node: number): number {
    const { idleUs, sendUs, receiveUs } = this.stateTimes(node);
    const onUs = idleUs + sendUs + receiveUs;
    return onUs > 0 ? ((this.idleJoules(node) + this.activeJoules(node)) * US_PER_SECOND) / onUs : 0;
  }

  /** At the node's mean power so far. */
  willBeEmptyBy(node: number, timeUs: number): boolean {
    const { nowUs } = this.kernel;
    const activeWatts = (this.activeJoules(node) * US_PER_SECOND) / Math.max(nowUs, MIN_DRAIN_US);
    const watts = this.draw.idleWatts + activeWatts + this.ownLossWatts(node);
    return (watts * (timeUs - nowUs)) / US_PER_SECOND > this.remainingJoules(node);
  }

  firstFlatUs(node: number): number | undefined {
    return this.batteries[node].firstFlatUs;
  }

  /** How long it lasted, or would last at its mean power and its coldest so far. Infinite on mains or with sun enough. */
  lifeUs(node: number): number {
    const { firstFlatUs, startJoules, mostHeldBackJoules } = this.batteries[node];
    const watts = Math.max(0, this.meanWatts(node) + this.ownLossWatts(node));
    return firstFlatUs ?? ((startJoules - mostHeldBackJoules) / watts) * US_PER_SECOND;
  }

  /** Stops the meter of a node that is off. */
  disconnect(node: number): void {
    this.batteries[node].stoppedAt = this.stateTimes(node);
  }

  connect(node: number): void {
    const battery = this.batteries[node];
    battery.unmetered = this.timesBeyond(node, this.stateTimes(node));
    battery.stoppedAt = undefined;
  }

  private timesBeyond(node: number, earlier: StateTimes): StateTimes {
    const { nowUs } = this.kernel;
    const sendUs = this.meter.timeSendingUs(node, nowUs);
    const receiveUs = this.meter.timeReceivingUs(node, nowUs);
    return {
      idleUs: nowUs - sendUs - receiveUs - earlier.idleUs,
      sendUs: sendUs - earlier.sendUs,
      receiveUs: receiveUs - earlier.receiveUs,
    };
  }

  private idleJoules(node: number): number {
    return (this.stateTimes(node).idleUs * this.draw.idleWatts) / US_PER_SECOND;
  }

  private activeJoules(node: number): number {
    return this.radioJoules(node) + this.draw.workJoules(node);
  }

  /** Self-discharge, less the mean that its panel has offered. */
  private ownLossWatts(node: number): number {
    const offeredWatts = (this.batteries[node].offeredJoules * US_PER_SECOND) / Math.max(this.kernel.nowUs, 1);
    return this.supply.selfDischargeWatts - offeredWatts;
  }

  private storedJoules(node: number): number {
    const { startJoules, harvestedJoules } = this.batteries[node];
    const leakedJoules = (this.supply.selfDischargeWatts * this.kernel.nowUs) / US_PER_SECOND;
    return startJoules - this.idleJoules(node) - this.activeJoules(node) - leakedJoules + harvestedJoules;
  }

  private heldBackJoules(node: number): number {
    const { chemistry, capacityJoules, celsiusAt } = this.supply;
    return capacityJoules * (1 - usableShare(chemistry, celsiusAt(node, this.kernel.nowUs)));
  }

  /** Looks again at the earliest time that the battery could be empty, so frames need no check. */
  private check(node: number): void {
    const battery = this.batteries[node];
    const { draw, supply, kernel } = this;
    battery.mostHeldBackJoules = Math.max(battery.mostHeldBackJoules, this.heldBackJoules(node));
    if (battery.stoppedAt) {
      if (this.charge(node) >= RESTART_CHARGE) this.listener.onCharged?.(node);
    } else if (this.remainingJoules(node) === 0) {
      battery.firstFlatUs ??= kernel.nowUs;
      this.listener.onFlat(node);
    }
    const mostWatts = Math.max(draw.idleWatts, draw.sendWatts, draw.receiveWatts) + supply.selfDischargeWatts;
    const remainingJoules = battery.stoppedAt ? 0 : this.remainingJoules(node);
    const safeUs = remainingJoules > 0 ? Math.floor((remainingJoules / mostWatts) * US_PER_SECOND) : US_PER_HOUR;
    // Work takes no time and so has no highest power, which the hourly look makes up for.
    this.checks.arm(node, kernel.nowUs + Math.min(Math.max(safeUs, DEATH_PRECISION_US), US_PER_HOUR));
  }

  private startHarvest(panelWatts: (timeUs: number) => number): void {
    const { kernel, supply } = this;
    const steps = kernel.addTimers(1, () => {
      const joules = (panelWatts(kernel.nowUs - HARVEST_STEP_US / 2) * HARVEST_STEP_US) / US_PER_SECOND;
      for (const [node, battery] of this.batteries.entries()) {
        const storedJoules = this.storedJoules(node);
        if (!Number.isFinite(storedJoules) || supply.celsiusAt(node, kernel.nowUs) < FREEZING_CELSIUS) continue;
        battery.offeredJoules += joules;
        // An empty battery has nothing left to lose by itself.
        battery.harvestedJoules += Math.min(Math.max(storedJoules, 0) + joules, supply.capacityJoules) - storedJoules;
      }
      steps.arm(0, kernel.nowUs + HARVEST_STEP_US);
    });
    steps.arm(0, HARVEST_STEP_US);
  }
}
