// LoRa radios and the channel between them. A radio does what it is ordered to, and reports how that ended.
//
// A sleeping radio's checks are no events: only one that meets a signal is ever worked out.

import { LOCK_SYMBOLS, MAX_LORA_FRAME_BYTES } from "#layout";
import type { Kernel, TimerGroup } from "../../../common/kernel/kernel.js";
import type { Random } from "../../../common/random.js";
import { ZERO_US } from "../../../common/time.js";
import { DutyMeter } from "../duty-meter.js";
import type { Links } from "../links.js";
import type { RadioMeter } from "../radios.js";
import { replayChanges } from "../trace.js";
import { FadingLink } from "./fading.js";
import { checkUs, leastSnrDb, loraAirtimeUs, type Modulation, START_US, symbolUs } from "./modulation.js";

export interface AirSettings extends Modulation {
  /** The standard deviation of each frame's strength, on each link. */
  fadingDb: number;
  /** A frame survives another that is this much weaker. */
  captureDb: number;
  /** The share of checks that miss a signal which is strong enough. */
  missedChecks: number;
  /** The share of frames lost on every link, on top of all else. */
  loss: number;
}

/** Frames are valid only during the call. */
export interface AirListener {
  onAir(sender: number, frame: Uint8Array, preambleSymbols: number): void;
  /** The end of any order but a reception. A check that found a signal gives 1. */
  onDone(node: number, result: number): void;
  onReceived(node: number, frame: Uint8Array, snrDb: number, sender: number): void;
  onCollision(node: number, frame: Uint8Array): void;
}

enum Mode {
  Idle,
  Sniffing,
  Checking,
  Listening,
  Starting,
  Sending,
}

/** Links that have no strength of their own are this far above the least. */
const PLAIN_MARGIN_DB = 20;
/** Of a preamble, what a listener must have heard before its wait is over. */
const DETECTION_SYMBOLS = 4;
const NEVER = Number.POSITIVE_INFINITY;

/** One transmission, as one node hears it. */
interface Signal {
  readonly sender: Transceiver;
  readonly receiver: Transceiver;
  readonly link: number;
  readonly strength: FadingLink;
}

class Transceiver {
  mode = Mode.Idle;
  orderedAtUs = ZERO_US;
  /** The end of a listener's wait, or the time of a sleeper's next look. */
  deadlineUs = NEVER;
  firstCheckUs = ZERO_US;
  checkPeriodUs = ZERO_US;
  /** What is on the air around it. */
  readonly heard: Signal[] = [];
  locked: Signal | undefined;
  strongestOtherDb = 0;

  readonly outgoing: Signal[] = [];
  readonly buffer = new Uint8Array(MAX_LORA_FRAME_BYTES + 1);
  frame = this.buffer;
  preambleSymbols = 0;
  startUs = ZERO_US;
  /** A receiver that is not listening by then misses the frame, and interference until then does it no harm. */
  lockByUs = ZERO_US;
  endUs = ZERO_US;

  sendingUs = ZERO_US;
  receivingUs = ZERO_US;
  busyUs = ZERO_US;
  busyUntilUs = ZERO_US;

  constructor(readonly node: number) {}
}

export class LoraAir implements RadioMeter {
  readonly duty: DutyMeter;
  /** By link. A test may change it as the run goes. */
  readonly delivery: Float64Array;
  private readonly radios: Transceiver[];
  private readonly timers: TimerGroup;
  private readonly symbolUs: number;
  private readonly checkUs: number;

  constructor(
    private readonly kernel: Kernel,
    private readonly links: Links,
    private readonly settings: AirSettings,
    private readonly random: Random,
    private readonly listener: AirListener,
  ) {
    const { firstLink, receiver, snrDb, changes } = links;
    this.radios = Array.from({ length: firstLink.length - 1 }, (_, node) => new Transceiver(node));
    const leastDb = leastSnrDb(settings);
    for (const sender of this.radios) {
      for (let link = firstLink[sender.node]; link < firstLink[sender.node + 1]; link++) {
        const strength = new FadingLink(snrDb?.[link] ?? leastDb + PLAIN_MARGIN_DB, settings.fadingDb, leastDb);
        sender.outgoing.push({ sender, receiver: this.radios[receiver[link]], link, strength });
      }
    }
    this.duty = new DutyMeter(this.radios.length, 0);
    // Where links have a strength, fading decides, and their delivery only sums that up.
    this.delivery = snrDb ? new Float64Array(snrDb.length).fill(1) : links.delivery.slice();
    this.symbolUs = symbolUs(settings);
    this.checkUs = checkUs(settings);
    this.timers = kernel.addTimers(this.radios.length, (node) => this.onTimer(this.radios[node]));
    if (changes) replayChanges(kernel, this.delivery, changes);
  }

  sniff(node: number, firstCheckUs: number, periodUs: number): void {
    const radio = this.begin(node, Mode.Sniffing);
    radio.firstCheckUs = firstCheckUs;
    radio.checkPeriodUs = periodUs;
    for (const signal of radio.heard) this.lookFor(signal);
  }

  check(node: number): void {
    this.begin(node, Mode.Checking);
    this.timers.arm(node, this.kernel.nowUs + this.checkUs);
  }

  listen(node: number, waitUs: number): void {
    const radio = this.begin(node, Mode.Listening);
    radio.deadlineUs = this.kernel.nowUs + START_US + waitUs;
    this.timers.arm(node, radio.deadlineUs);
    for (const signal of radio.heard) this.offer(signal);
  }

  send(node: number, frame: Uint8Array, preambleSymbols: number): void {
    const radio = this.begin(node, Mode.Starting);
    radio.buffer.set(frame);
    radio.frame = radio.buffer.subarray(0, frame.length);
    radio.preambleSymbols = preambleSymbols;
    this.timers.arm(node, this.kernel.nowUs + START_US);
  }

  stop(node: number): void {
    this.begin(node, Mode.Idle);
  }

  timeSendingUs(node: number, nowUs: number): number {
    const { sendingUs, mode, orderedAtUs } = this.radios[node];
    return sendingUs + (mode === Mode.Sending ? nowUs - orderedAtUs : 0);
  }

  /** Awake and not sending. A sleeper's checks are left out. */
  timeReceivingUs(node: number, nowUs: number): number {
    const { receivingUs, mode, orderedAtUs } = this.radios[node];
    return receivingUs + (mode > Mode.Sniffing && mode < Mode.Sending ? nowUs - orderedAtUs : 0);
  }

  timeBusyUs(node: number, nowUs: number): number {
    const { busyUs, busyUntilUs } = this.radios[node];
    return busyUs - Math.max(0, busyUntilUs - nowUs);
  }

  /** Ends what the radio was doing. A transmission that has not reached its end is cut short. */
  private begin(node: number, mode: Mode): Transceiver {
    const radio = this.radios[node];
    const { nowUs } = this.kernel;
    const wasSending = radio.mode === Mode.Sending;
    radio.sendingUs = this.timeSendingUs(node, nowUs);
    radio.receivingUs = this.timeReceivingUs(node, nowUs);
    radio.mode = mode;
    radio.orderedAtUs = nowUs;
    radio.deadlineUs = NEVER;
    radio.locked = undefined;
    this.timers.cancel(node);
    if (wasSending) this.leaveAir(radio);
    return radio;
  }

  private finish({ node }: Transceiver, result: number): void {
    this.stop(node);
    this.listener.onDone(node, result);
  }

  private onTimer(radio: Transceiver): void {
    if (radio.mode === Mode.Starting) {
      this.enterAir(radio);
    } else if (radio.mode > Mode.Checking) {
      this.finish(radio, 0);
    } else if (this.findsSignal(radio)) {
      this.finish(radio, 1);
    } else if (radio.mode === Mode.Checking) {
      this.finish(radio, 0);
    } else {
      radio.deadlineUs = NEVER;
      for (const signal of radio.heard) this.lookFor(signal);
    }
  }

  /** For the check that ends now. */
  private findsSignal({ heard }: Transceiver): boolean {
    const sinceUs = this.kernel.nowUs - this.checkUs + START_US;
    const isThere = heard.some(({ strength, sender }) => strength.isAudible && sender.startUs <= sinceUs);
    return isThere && this.random.fraction() >= this.settings.missedChecks;
  }

  /** Wakes a sleeper at the end of its first check that falls within the signal. */
  private lookFor({ receiver, sender, strength }: Signal): void {
    if (!strength.isAudible) return;
    const { firstCheckUs, checkPeriodUs } = receiver;
    const earliestUs = Math.max(sender.startUs - START_US, this.kernel.nowUs - this.checkUs + 1);
    const periods = Math.max(0, Math.ceil((earliestUs - firstCheckUs) / checkPeriodUs));
    const endUs = Math.ceil(firstCheckUs + periods * checkPeriodUs) + this.checkUs;
    if (endUs >= sender.endUs || endUs >= receiver.deadlineUs) return;
    receiver.deadlineUs = endUs;
    this.timers.arm(receiver.node, endUs);
  }

  /** A listener takes the first preamble that it hears, and leaves it only for one that will capture it. */
  private offer(signal: Signal): void {
    const { receiver, sender, strength } = signal;
    const { locked } = receiver;
    const fromUs = Math.max(receiver.orderedAtUs + START_US, this.kernel.nowUs);
    const isHeard = strength.isAudible && fromUs <= sender.lockByUs;
    const isTaken = locked
      ? strength.snrDb >= locked.strength.snrDb + this.settings.captureDb && fromUs <= locked.sender.lockByUs
      : fromUs + DETECTION_SYMBOLS * this.symbolUs <= receiver.deadlineUs;
    if (isHeard && isTaken) {
      receiver.locked = signal;
      receiver.strongestOtherDb = -NEVER;
      this.timers.cancel(receiver.node);
      for (const other of receiver.heard) this.disturb(other);
    } else {
      this.disturb(signal);
    }
  }

  private disturb(other: Signal): void {
    const { receiver, sender, strength } = other;
    if (receiver.locked && receiver.locked !== other && sender.endUs > receiver.locked.sender.lockByUs)
      receiver.strongestOtherDb = Math.max(receiver.strongestOtherDb, strength.snrDb);
  }

  private enterAir(radio: Transceiver): void {
    const { settings, links, random } = this;
    const { nowUs } = this.kernel;
    this.begin(radio.node, Mode.Sending);
    radio.startUs = nowUs;
    radio.lockByUs = nowUs + (radio.preambleSymbols - LOCK_SYMBOLS) * this.symbolUs;
    radio.endUs = nowUs + loraAirtimeUs(settings, radio.frame.length, radio.preambleSymbols);
    this.timers.arm(radio.node, radio.endUs);
    this.occupy(radio, radio.endUs);
    this.listener.onAir(radio.node, radio.frame, radio.preambleSymbols);
    for (const signal of radio.outgoing) {
      const { receiver, strength } = signal;
      if (links.snrDb) strength.nextFrame(random);
      receiver.heard.push(signal);
      if (strength.isAudible) this.occupy(receiver, radio.endUs);
      if (receiver.mode === Mode.Sniffing) this.lookFor(signal);
      else if (receiver.mode === Mode.Listening) this.offer(signal);
    }
  }

  private leaveAir(radio: Transceiver): void {
    const { nowUs } = this.kernel;
    this.duty.add(radio.node, radio.startUs, nowUs);
    for (const signal of radio.outgoing) {
      const { heard } = signal.receiver;
      const last = heard.pop() as Signal;
      if (last !== signal) heard[heard.indexOf(signal)] = last;
    }
    for (const signal of radio.outgoing)
      if (signal.receiver.locked === signal) this.arrive(signal, nowUs >= radio.endUs);
  }

  private arrive({ receiver, sender, strength: { snrDb }, link }: Signal, isWhole: boolean): void {
    const { settings, listener } = this;
    const isSpoiled = receiver.strongestOtherDb > snrDb - settings.captureDb;
    const chance = this.delivery[link] * (1 - settings.loss);
    this.stop(receiver.node);
    if (isSpoiled) listener.onCollision(receiver.node, sender.frame);
    if (isWhole && !isSpoiled && (chance === 1 || this.random.fraction() < chance))
      listener.onReceived(receiver.node, sender.frame, snrDb, sender.node);
    else listener.onDone(receiver.node, 0);
  }

  private occupy(radio: Transceiver, untilUs: number): void {
    radio.busyUs += Math.max(0, untilUs - Math.max(radio.busyUntilUs, this.kernel.nowUs));
    radio.busyUntilUs = Math.max(radio.busyUntilUs, untilUs);
  }
}
