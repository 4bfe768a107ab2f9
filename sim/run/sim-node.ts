// One simulated board: a module instance and its flash.

import { type Config, type Health, Policy, PPM } from "#layout";
import type { Kernel } from "../../common/kernel/kernel.js";
import { US_PER_MS, US_PER_SECOND, ZERO_US } from "../../common/time.js";
import type { Sighting } from "../../host/collect/field.js";
import { sightingOf } from "../../host/collect/sighting.js";
import type { Arena } from "../../host/engines/arena.js";
import type { Observer } from "../../host/engines/engine.js";
import { NorFlash } from "../../host/flash/nor-flash.js";
import type { Hardware, WasmNode } from "../../host/module/wasm-node.js";
import { MS_PER_SECOND } from "../../host/readings/interval.js";
import type { Batteries } from "../energy/batteries.js";
import type { Temperatures } from "../failure/heat.js";
import type { DeathCause } from "../failure/model.js";
import type { NodeFacts } from "../metrics/availability.js";
import { FlashCensus } from "../metrics/census.js";
import type { Radios } from "../radio/radios.js";
import { unixMsAt } from "./calendar.js";
import type { ModuleOutput } from "./module-output.js";
import type { Processors } from "./processors.js";

/** What the nodes of a run share. */
export interface World {
  readonly kernel: Kernel;
  readonly arena: Arena;
  readonly radio: Radios;
  readonly batteries: Batteries;
  readonly celsiusAt: Temperatures;
  readonly processors: Processors;
  readonly observers: ModuleOutput | undefined;
}

export type Identity = Pick<Config, "id" | "zone" | "seed">;

export class SimNode implements Hardware, NodeFacts {
  readonly flash: NorFlash;
  readonly observer: Observer | undefined;
  readonly id: number;
  isAlive = true;
  death: { atUs: number; cause: DeathCause } | undefined;
  /** What the application has appended, which is its records unless they are packed. */
  readingsTaken = 0;
  /** When it appended each, if they are packed. */
  readonly readingTimesUs: number[] = [];
  instance: WasmNode;
  private bootedAtUs = ZERO_US;
  /** A flat node may come back, unless something else has happened to it too. */
  private isDestroyed = false;
  private flashCensus: FlashCensus | undefined;

  constructor(
    private readonly world: World,
    /** Most nodes share one. */
    private readonly config: Config,
    private readonly identity: Identity,
    readonly isSource: boolean,
  ) {
    this.id = identity.id;
    this.observer = world.observers?.observerOf(this.id);
    this.flash = new NorFlash(
      config.flashBytes,
      config.sectorBytes,
      world.arena.flashRoom(world.processors.instances, this.id, config.flashBytes),
    );
    this.instance = this.boot();
  }

  /** Only Pirrus keeps a store that this can read. */
  get census(): FlashCensus {
    this.flashCensus ??= new FlashCensus(this.flash);
    return this.flashCensus;
  }

  get recordsWritten(): number {
    return this.config.readingBytes > 0 ? this.instance.head() : this.readingsTaken;
  }

  get isBestEffort(): boolean {
    return this.isAlive && this.isSource && this.instance.status().isBestEffort === 1;
  }

  /** Loses everything but the flash. */
  reboot(): void {
    this.instance = this.boot();
  }

  die(cause: DeathCause): void {
    this.isDestroyed ||= cause !== "battery";
    if (!this.isAlive) return;
    this.isAlive = false;
    this.death = { atUs: this.world.kernel.nowUs, cause };
    this.world.batteries.disconnect(this.id);
    this.world.radio.setPower(this.id, false);
    this.world.processors.stop(this.id);
  }

  /** For a battery that has charge again. */
  revive(): void {
    if (this.isDestroyed) return;
    this.isAlive = true;
    this.death = undefined;
    this.world.batteries.connect(this.id);
    this.reboot();
  }

  setLinkBusy(isBusy: boolean): void {
    if (!this.isAlive) return;
    this.instance.setStatusField("isLinkBusy", Number(isBusy));
    if (!isBusy && this.instance.has("resume")) this.world.processors.resume(this.id);
  }

  append(record: Uint8Array): void {
    this.instance.memory.set(record, this.instance.inputAddress);
    this.world.processors.append(this.id, record.length);
    this.readingsTaken++;
    if (this.config.readingBytes > 0) this.readingTimesUs.push(this.world.kernel.nowUs);
  }

  /** As by a cable. */
  tellTime(): void {
    const unixSeconds = Math.floor(unixMsAt(this.world.kernel.nowUs) / MS_PER_SECOND);
    const { processors } = this.world;
    if (this.config.readingBytes > 0 && this.instance.has("set_time"))
      processors.sleep(this.id, this.instance.call("set_time", processors.clockMs(this.id), unixSeconds));
  }

  /** What a visitor who asks now would learn of its clock. */
  sighting(): Sighting {
    const { processors, kernel } = this.world;
    const uptimeMs = ((kernel.nowUs - this.bootedAtUs) * processors.clockRates[this.id]) / US_PER_MS;
    const nowMs = unixMsAt(kernel.nowUs);
    return sightingOf(this.instance.status().epoch, Math.floor(uptimeMs / MS_PER_SECOND), nowMs, nowMs);
  }

  send(words: Int32Array, firstWord: number, bytes: number, receiver: number): void {
    this.world.radio.send(this.id, words, firstWord, bytes, receiver);
  }

  readHealth(): Health {
    const { nowUs } = this.world.kernel;
    const charge = this.world.batteries.charge(this.id);
    return {
      chargePpm: Math.floor(charge * PPM),
      batteryMillivolts: this.world.batteries.millivoltsAt(charge),
      temperatureMilliCelsius: Math.round(this.world.celsiusAt(this.id, nowUs) * 1000),
      uptimeSeconds: Math.floor((nowUs - this.bootedAtUs) / US_PER_SECOND),
      custom: 0,
    };
  }

  private boot(): WasmNode {
    this.bootedAtUs = this.world.kernel.nowUs;
    const { processors, radio } = this.world;
    radio.setPower(this.id, this.config.policy !== Policy.Off);
    const instance = processors.instantiate(this.id, this);
    instance.setStatusField("isLinkBusy", Number(radio.isBusy?.(this.id) ?? false));
    processors.sleep(this.id, instance.init(processors.clockMs(this.id), { ...this.config, ...this.identity }));
    return instance;
  }
}
