// Every node's CSMA radio: queue a frame, wait for a clear channel, send it, and deliver it.

import { BROADCAST } from "#layout";
import type { Random } from "../../host/random.js";
import type { Kernel, TimerGroup } from "../kernel/kernel.js";
import { US_PER_SECOND } from "../kernel/time.js";
import { Channel } from "./channel.js";
import type { Links } from "./links.js";
import { SendQueues } from "./send-queues.js";

export interface RadioSettings {
  bitsPerSecond: number;
  preambleUs: number;
  /** Sent with every frame, on top of the MTU. */
  headerBytes: number;
  mtuBytes: number;
  queueFrames: number;
}

/** The words are valid only during each call. */
export interface RadioListener {
  onTransmit(sender: number, words: Int32Array, firstWord: number, wordCount: number): void;
  onReceive(receiver: number, words: Int32Array, firstWord: number, wordCount: number): void;
}

// The contention of 802.11's DSSS layer, without its acknowledgements and retries.
const DIFS_US = 50;
const SLOT_US = 20;
const FIRST_WINDOW_SLOTS = 32;
const LAST_WINDOW_SLOTS = 1024;

export function airtimeUs(settings: RadioSettings, frameBytes: number): number {
  const bits = (frameBytes + settings.headerBytes) * 8;
  return settings.preambleUs + Math.ceil((bits * US_PER_SECOND) / settings.bitsPerSecond);
}

export class Radio {
  readonly channel: Channel;
  framesSent = 0;
  framesReceived = 0;
  /** Frames that another spoiled, counted at each node that they were meant for. */
  framesCollided = 0;
  /** Frames that found their sender's queue full. */
  framesDropped = 0;

  private readonly queues: SendQueues;
  private readonly isOn: Uint8Array;
  private readonly windowSlots: Int32Array;
  private readonly airtimesUs: Float64Array;
  private readonly frameEnds: TimerGroup;
  private readonly attempts: TimerGroup;

  constructor(
    private readonly kernel: Kernel,
    private readonly links: Links,
    settings: RadioSettings,
    private readonly random: Random,
    private readonly listener: RadioListener,
  ) {
    const nodes = links.firstLink.length - 1;
    const mtuWords = settings.mtuBytes >> 2;
    this.channel = new Channel(links);
    this.queues = new SendQueues(nodes, settings.queueFrames, mtuWords);
    this.isOn = new Uint8Array(nodes).fill(1);
    this.windowSlots = new Int32Array(nodes);
    this.airtimesUs = Float64Array.from({ length: mtuWords + 1 }, (_, words) => airtimeUs(settings, words * 4));
    // Ends first: a frame that starts as another ends does not overlap it.
    this.frameEnds = kernel.addTimers(nodes, (node) => this.finish(node));
    this.attempts = kernel.addTimers(nodes, (node) => this.attempt(node));
  }

  send(node: number, words: Int32Array, firstWord: number, wordCount: number, receiver: number): void {
    if (!this.queues.push(node, words, firstWord, wordCount, receiver)) this.framesDropped++;
    else if (this.queues.length(node) === 1) this.contend(node, FIRST_WINDOW_SLOTS);
  }

  /** Either way, the radio loses its queue and any frame that it was sending or receiving. */
  setPower(node: number, isOn: boolean): void {
    this.isOn[node] = Number(isOn);
    this.queues.clear(node);
    this.attempts.cancel(node);
    this.frameEnds.cancel(node);
    this.channel.interrupt(node);
  }

  private contend(node: number, windowSlots: number): void {
    this.windowSlots[node] = windowSlots;
    const clearAtUs = Math.max(this.kernel.nowUs, this.channel.busyUntilUs[node]);
    this.attempts.arm(node, clearAtUs + DIFS_US + this.random.below(windowSlots) * SLOT_US);
  }

  private attempt(node: number): void {
    const { nowUs } = this.kernel;
    if (this.channel.sensesCarrier(node, nowUs, SLOT_US)) {
      this.contend(node, Math.min(2 * this.windowSlots[node], LAST_WINDOW_SLOTS));
      return;
    }
    const wordCount = this.queues.wordCount(node);
    const endUs = nowUs + this.airtimesUs[wordCount];
    this.channel.transmit(node, nowUs, endUs);
    this.frameEnds.arm(node, endUs);
    this.framesSent++;
    this.listener.onTransmit(node, this.queues.words, this.queues.firstWord(node), wordCount);
  }

  private finish(sender: number): void {
    const { queues, channel } = this;
    const { firstLink, receiver, delivery } = this.links;
    const addressee = queues.receiver(sender);
    const firstWord = queues.firstWord(sender);
    const wordCount = queues.wordCount(sender);
    for (let link = firstLink[sender]; link < firstLink[sender + 1]; link++) {
      const node = receiver[link];
      if ((addressee !== BROADCAST && addressee !== node) || this.isOn[node] === 0) continue;
      if (!channel.heardCleanly(node, sender)) {
        this.framesCollided++;
      } else if (delivery[link] === 1 || this.random.fraction() < delivery[link]) {
        this.framesReceived++;
        this.listener.onReceive(node, queues.words, firstWord, wordCount);
      }
    }
    queues.pop(sender);
    if (queues.length(sender) > 0) this.contend(sender, FIRST_WINDOW_SLOTS);
  }
}
