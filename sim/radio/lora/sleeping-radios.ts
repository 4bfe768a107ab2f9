// Puts an instance of lora.wasm between each node and its radio.

import { BROADCAST, type LoraConfig, LoraHeader, LoraKind, LoraStatus, Order, RadioMode } from "#layout";
import { bytesAt } from "../../../common/bytes.js";
import type { Kernel, TimerGroup } from "../../../common/kernel/kernel.js";
import { Random } from "../../../common/random.js";
import { US_PER_MS } from "../../../common/time.js";
import type { LoadedModule } from "../../../host/engines/engine.js";
import type { Instances } from "../../../host/engines/instances.js";
import { LoraLink } from "../../../host/module/lora-link.js";
import type { Links } from "../links.js";
import type { RadioListener, Radios } from "../radios.js";
import { type AirListener, type AirSettings, LoraAir } from "./air.js";

export interface LinkListener extends RadioListener {
  /** Comes just before `onReceive`. */
  onRated(receiver: number, quality: number, sender: number): void;
  /** With true, it may come while the node is sending, and must not call the node. */
  onBusy(node: number, isBusy: boolean): void;
}

export interface SleepingSettings {
  /** Each radio gets an id and a seed of its own. */
  config: LoraConfig;
  air: AirSettings;
  /** For each radio, 1 if its clock is true. */
  clockRateOf(node: number): number;
  /** Its number unless given. */
  idOf?(node: number): number;
}

class Station {
  link: LoraLink | undefined;
  orderNumber = 0;
  isBusy = 0;
  clockRate = 1;
  id = 0;
}

const RECEIVER_OFFSET = LoraHeader.fields.receiver.offset;

function receiverOf(frame: Uint8Array): number {
  return frame[RECEIVER_OFFSET] | (frame[RECEIVER_OFFSET + 1] << 8);
}

export class SleepingRadios implements Radios, AirListener {
  readonly channel: LoraAir;
  framesSent = 0;
  framesReceived = 0;
  framesCollided = 0;
  private droppedInPastBoots = 0;
  private readonly stations: Station[];
  private readonly timers: TimerGroup;
  private readonly seeds: Random;

  /** Every radio starts off. */
  constructor(
    private readonly kernel: Kernel,
    links: Links,
    private readonly module: LoadedModule | Instances,
    private readonly settings: SleepingSettings,
    random: Random,
    private readonly listener: LinkListener,
  ) {
    this.seeds = new Random(random.uint32(), "links");
    this.channel = new LoraAir(kernel, links, settings.air, random, this);
    this.stations = Array.from({ length: links.firstLink.length - 1 }, () => new Station());
    this.timers = kernel.addTimers(this.stations.length, (node) => {
      const { link } = this.stations[node];
      if (link) this.follow(node, link, link.wake(this.clockMs(node) | 0));
    });
  }

  get framesDropped(): number {
    return this.stations.reduce((sum, { link }) => sum + (link?.status().droppedFrames ?? 0), this.droppedInPastBoots);
  }

  isShortOfAirtime(node: number): boolean {
    return this.stations[node].link?.statusField(LoraStatus.fields.isShortOfAirtime) === 1;
  }

  isBusy(node: number): boolean {
    return this.stations[node].isBusy === 1;
  }

  setPower(node: number, isOn: boolean): void {
    const { config, clockRateOf, idOf } = this.settings;
    this.droppedInPastBoots += this.stations[node].link?.status().droppedFrames ?? 0;
    const station = new Station();
    this.stations[node] = station;
    this.timers.cancel(node);
    this.channel.stop(node);
    if (!isOn) return;
    const link = new LoraLink(this.module, node);
    Object.assign(station, { link, clockRate: clockRateOf(node), id: idOf?.(node) ?? node });
    this.follow(
      node,
      link,
      link.init(this.clockMs(node) | 0, { ...config, id: station.id, seed: this.seeds.uint32() }),
    );
  }

  send(node: number, words: Int32Array, firstWord: number, bytes: number, receiver: number): void {
    const { link } = this.stations[node];
    const frame = bytesAt(words, firstWord, bytes);
    // The node is running, so it is told of a free link by the timer, and not now.
    if (link) this.follow(node, link, link.send(this.clockMs(node) | 0, frame, receiver), true);
  }

  onAir(sender: number, frame: Uint8Array, preambleSymbols: number): void {
    if (frame[0] === LoraKind.Frame) this.framesSent++;
    this.listener.onTransmit(sender, new Int32Array(frame.buffer), 0, frame.length, preambleSymbols, receiverOf(frame));
  }

  onDone(node: number, result: number): void {
    const { link } = this.stations[node];
    if (link) this.follow(node, link, link.done(this.clockMs(node) | 0, result));
  }

  onReceived(node: number, frame: Uint8Array, snrDb: number, sender: number): void {
    const { link } = this.stations[node];
    if (!link) return;
    this.follow(node, link, link.received(this.clockMs(node) | 0, frame, snrDb));
    const bytes = link.statusField(LoraStatus.fields.deliveredBytes);
    if (bytes === 0) return;
    this.framesReceived++;
    this.listener.onRated(node, link.statusField(LoraStatus.fields.quality), sender);
    this.listener.onReceive(node, link.words, link.deliveredWord, bytes);
  }

  onCollision(node: number, frame: Uint8Array): void {
    const receiver = receiverOf(frame);
    if (frame[0] === LoraKind.Frame && (receiver === BROADCAST || receiver === this.stations[node].id))
      this.framesCollided++;
  }

  private clockMs(node: number): number {
    return Math.floor((this.kernel.nowUs * this.stations[node].clockRate) / US_PER_MS);
  }

  /** The extra microsecond covers rounding, so that the clock has reached it. */
  private trueUs(node: number, laterByMs: number): number {
    return Math.ceil(((this.clockMs(node) + laterByMs) * US_PER_MS) / this.stations[node].clockRate) + 1;
  }

  /** Carries out what a call has left to do. */
  private follow(node: number, link: LoraLink, delayMs: number, isNodeRunning = false): void {
    const station = this.stations[node];
    const isBusy = link.statusField(LoraStatus.fields.isBusy);
    const isPutOff = isNodeRunning && isBusy < station.isBusy;
    this.timers.arm(node, this.trueUs(node, isPutOff ? 0 : delayMs));
    if (link.orderField(Order.fields.number) !== station.orderNumber) this.obey(node, link);
    if (isBusy === station.isBusy || isPutOff) return;
    station.isBusy = isBusy;
    this.listener.onBusy(node, isBusy === 1);
  }

  private obey(node: number, link: LoraLink): void {
    const { channel } = this;
    const { fields } = Order;
    const station = this.stations[node];
    station.orderNumber = link.orderField(fields.number);
    const [mode, waitMs] = [link.orderField(fields.mode), link.orderField(fields.waitMs)];
    if (mode === RadioMode.Sniff) {
      channel.sniff(node, this.trueUs(node, waitMs), (this.settings.config.wakeMs * US_PER_MS) / station.clockRate);
    } else if (mode === RadioMode.Check) {
      channel.check(node);
    } else if (mode === RadioMode.Listen) {
      channel.listen(node, waitMs * US_PER_MS);
    } else {
      const start = link.orderField(fields.frame);
      const frame = link.memory.subarray(start, start + link.orderField(fields.bytes));
      channel.send(node, frame, link.orderField(fields.preambleSymbols));
    }
  }
}
