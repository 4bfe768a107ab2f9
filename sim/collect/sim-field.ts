// A simulated network with a collector in it. Until the first visit, it runs exactly as under `pirrus sim`.

import { setTimeout as sleep, setImmediate as yieldToEvents } from "node:timers/promises";
import { InputError } from "../../common/errors.js";
import { Random } from "../../common/random.js";
import { US_PER_HOUR, US_PER_MS, US_PER_SECOND } from "../../common/time.js";
import { type Air, Collector } from "../../host/collect/collector.js";
import type { Field, RecordStore, Visit, VisitOptions } from "../../host/collect/field.js";
import { Itinerary } from "../../host/collect/itinerary.js";
import type { LoadedModule } from "../../host/engines/engine.js";
import { loadModule } from "../../host/module/load.js";
import { patienceMs } from "../../host/module/lora-link.js";
import { distanceMetres } from "../radio/topology.js";
import { unixMsAt } from "../run/calendar.js";
import { checkStoreFits } from "../run/flash-room.js";
import { loadModules, type Modules } from "../run/modules.js";
import { Network } from "../run/network.js";
import { prepareScenario, type SimulateOptions } from "../run/simulate.js";
import { Site } from "../run/site.js";
import { windowTimeUs } from "../scenario/data-shape.js";
import { loraConfig } from "../scenario/lora.js";
import { nodeConfig, windowRecords } from "../scenario/node-config.js";
import type { Scenario, ScenarioInput } from "../scenario/schema.js";
import { stopsOf, withStops } from "./stops.js";

export interface SimFieldOptions extends Pick<SimulateOptions, "seed" | "set" | "positions" | "links" | "onWarning"> {
  /** The scenario's first unless given. */
  policy?: string;
  /** Simulated seconds in a real one. As fast as it goes unless given. */
  speed?: number;
}

/** In real time, signals and sockets get their turn at least this often. */
const TURN_MS = 50;
/** In real time, so that a paced run shows something. */
const PACED_VISIT_MS = 5000;

export class SimField implements Field, Air {
  readonly network: Network;
  private readonly stops: number[];
  private readonly random: Random;
  private readonly frameMs: number;
  private readonly startedAtMs = performance.now();
  private lastTurnMs = this.startedAtMs;
  private stop = 0;
  private collector: Collector | undefined;
  private unread: Uint8Array[] = [];

  constructor(
    modules: Modules,
    private readonly collectorModule: LoadedModule,
    readonly scenario: Scenario,
    private readonly speed = Number.POSITIVE_INFINITY,
  ) {
    const site = new Site(scenario);
    const [policy] = scenario.policies;
    this.stops = stopsOf(scenario, site);
    this.random = new Random(scenario.seed, "collector");
    this.frameMs = nodeConfig(scenario, policy).frameMs;
    this.network = new Network(modules, scenario, policy, undefined, {
      links: withStops(site.links, this.stops),
      onReceive: (words) => this.unread.push(new Uint8Array(words.slice().buffer)),
    });
    for (const stop of this.stops.keys()) this.network.radio.setPower(this.radioAt(stop), false);
  }

  /** Visits this far apart find every record before its window drops it. */
  get visitIntervalMs(): number {
    const windowMs = windowTimeUs(this.scenario, windowRecords(this.scenario)) / US_PER_MS;
    return Math.min(windowMs / 2, this.speed * PACED_VISIT_MS);
  }

  get expected(): number[] {
    return [...this.network.nodes.keys()];
  }

  nameOf(node: number): string {
    return this.network.site.ids[node];
  }

  nowMs(): number {
    return unixMsAt(this.network.kernel.nowUs);
  }

  async visit(store: RecordStore, options: VisitOptions = {}): Promise<Visit> {
    const itinerary = new Itinerary(this, () => this.random.uint32(), store, options);
    const { radio } = this.network;
    for (let stop = 0; stop < this.stops.length && !itinerary.isCutShort; stop++) {
      await this.walkTo(stop, options.signal);
      this.collector ??= this.startCollector();
      radio.setPower(this.radioAt(stop), true);
      await itinerary.collectWith(this.collector);
      radio.setPower(this.radioAt(stop), false);
    }
    return itinerary.result();
  }

  async pause(durationMs: number, signal?: AbortSignal): Promise<boolean> {
    const { kernel } = this.network;
    await this.runUntil(Math.min(kernel.nowUs + Math.ceil(durationMs * US_PER_MS), this.scenario.duration), signal);
    return kernel.nowUs < this.scenario.duration;
  }

  async close(): Promise<void> {
    this.collector = undefined;
  }

  send(frame: Uint8Array, receiver: number): void {
    const words = new Int32Array(frame.buffer, frame.byteOffset, frame.length / 4);
    this.network.radio.send(this.radioAt(this.stop), words, 0, frame.length, receiver);
  }

  async listen(waitMs: number): Promise<Uint8Array[]> {
    const { kernel } = this.network;
    const endUs = kernel.nowUs + waitMs * US_PER_MS;
    const stepUs = Math.ceil(this.frameMs / 8) * US_PER_MS;
    do kernel.runUntil(Math.min(kernel.nowUs + stepUs, endUs));
    while (this.unread.length === 0 && kernel.nowUs < endUs);
    await this.keepPace();
    return this.unread.splice(0);
  }

  private radioAt(stop: number): number {
    return this.network.nodes.length + stop;
  }

  private startCollector(): Collector {
    const { authenticate, networkName } = this.scenario.protocol;
    const key = authenticate ? this.network.key : undefined;
    const settings = {
      id: this.radioAt(this.stop),
      seed: this.random.uint32(),
      frameMs: this.frameMs,
      patienceMs: this.scenario.radio.mac === "lora" ? patienceMs(loraConfig(this.scenario), this.frameMs) : 0,
      key,
      networkName,
    };
    return new Collector(this.collectorModule, settings, this);
  }

  private async walkTo(stop: number, signal: AbortSignal | undefined): Promise<void> {
    if (stop === this.stop) return;
    const { kernel, site } = this.network;
    const [from, to] = [this.stop, stop].map((each) => site.positions[this.stops[each]]);
    const metres = site.hasPositions ? distanceMetres(from, to) : 0;
    await this.runUntil(kernel.nowUs + Math.ceil((metres / this.scenario.mule.speed) * US_PER_SECOND), signal);
    this.stop = stop;
    this.collector = undefined;
  }

  private async runUntil(endUs: number, signal: AbortSignal | undefined): Promise<void> {
    const { kernel } = this.network;
    const stepUs = Math.ceil(Math.min(US_PER_HOUR, this.speed * TURN_MS * US_PER_MS));
    while (kernel.nowUs < endUs && !signal?.aborted) {
      kernel.runUntil(Math.min(kernel.nowUs + stepUs, endUs));
      await this.keepPace();
    }
  }

  private async keepPace(): Promise<void> {
    const realMs = performance.now();
    const aheadMs = this.network.kernel.nowUs / US_PER_MS / this.speed - (realMs - this.startedAtMs);
    if (aheadMs < 1 && realMs - this.lastTurnMs < TURN_MS) return;
    await (aheadMs < 1 ? yieldToEvents() : sleep(aheadMs));
    this.lastTurnMs = performance.now();
  }
}

export async function simField(source: string | ScenarioInput, options: SimFieldOptions = {}): Promise<SimField> {
  const { scenario } = prepareScenario(source, { ...options, policies: options.policy });
  if (options.policy !== undefined && scenario.policies.length > 1) {
    throw new InputError("--policy: records are collected under one policy");
  }
  const modules = await loadModules();
  checkStoreFits(modules.node, scenario);
  return new SimField(modules, await loadModule("collector"), scenario, options.speed);
}
