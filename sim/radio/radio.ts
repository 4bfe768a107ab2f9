// Every node's radio: queue a frame, wait for a clear channel, send it, and deliver it.

import { BROADCAST } from "#layout";
import { wordsFor } from "../../common/bytes.js";
import type { Kernel, TimerGroup } from "../../common/kernel/kernel.js";
import type { Random } from "../../common/random.js";
import { Channel } from "./channel.js";
import { findLink, type Links } from "./links.js";
import { LowPowerChannel } from "./low-power.js";
import {
  ACK_BYTES,
  ACK_US,
  ACK_WAIT_US,
  airtimeUs,
  type MacRules,
  macRules,
  type RadioSettings,
  TURNAROUND_US,
} from "./mac.js";
import type { RadioListener, Radios } from "./radios.js";
import { SendQueues } from "./send-queues.js";
import { replayChanges } from "./trace.js";

export class Radio implements Radios {
  readonly channel: Channel;
  framesSent = 0;
  framesReceived = 0;
  framesCollided = 0;
  framesDropped = 0;

  private readonly rules: MacRules;
  private readonly queues: SendQueues;
  private readonly delivery: Float64Array;
  private readonly airtimesUs: Float64Array;
  private readonly isOn: Uint8Array;
  // The progress of each node's oldest frame.
  private readonly backoffs: Int32Array;
  private readonly retries: Uint8Array;
  private readonly wasDelivered: Uint8Array;
  private readonly isAcknowledged: Uint8Array;

  private readonly frameEnds: TimerGroup;
  private readonly ackEnds: TimerGroup;
  private readonly ackStarts: TimerGroup;
  private readonly attempts: TimerGroup;

  constructor(
    private readonly kernel: Kernel,
    private readonly links: Links,
    private readonly settings: RadioSettings,
    private readonly random: Random,
    private readonly listener: RadioListener,
  ) {
    const nodes = links.firstLink.length - 1;
    const { wakeIntervalUs } = settings;
    this.channel = wakeIntervalUs > 0 ? new LowPowerChannel(links, wakeIntervalUs, random) : new Channel(links);
    this.rules = macRules(settings);
    this.queues = new SendQueues(nodes, settings.queueFrames, wordsFor(settings.mtuBytes));
    this.delivery = links.delivery.slice();
    this.airtimesUs = Float64Array.from({ length: settings.mtuBytes + 1 }, (_, bytes) => airtimeUs(settings, bytes));
    this.isOn = new Uint8Array(nodes).fill(1);
    this.backoffs = new Int32Array(nodes);
    this.retries = new Uint8Array(nodes);
    this.wasDelivered = new Uint8Array(nodes);
    this.isAcknowledged = new Uint8Array(nodes);
    // Ends first: a frame that starts as another ends does not overlap it.
    this.frameEnds = kernel.addTimers(nodes, (node) => this.finishFrame(node));
    this.ackEnds = kernel.addTimers(nodes, (node) => this.finishAck(node));
    this.ackStarts = kernel.addTimers(nodes, (node) => this.startAck(node));
    this.attempts = kernel.addTimers(nodes, (node) => this.attempt(node));
    if (links.changes) replayChanges(kernel, this.delivery, links.changes);
  }

  send(node: number, words: Int32Array, firstWord: number, bytes: number, receiver: number): void {
    if (!this.queues.push(node, words, firstWord, bytes, receiver)) this.framesDropped++;
    else if (this.queues.length(node) === 1) this.beginFrame(node);
  }

  setPower(node: number, isOn: boolean): void {
    this.isOn[node] = Number(isOn);
    this.queues.clear(node);
    for (const timers of [this.attempts, this.frameEnds, this.ackStarts, this.ackEnds]) timers.cancel(node);
    this.channel.interrupt(node);
  }

  private beginFrame(node: number): void {
    this.retries[node] = 0;
    this.wasDelivered[node] = 0;
    this.contend(node, 0, this.kernel.nowUs);
  }

  private nextFrame(node: number): void {
    this.queues.pop(node);
    if (this.queues.length(node) > 0) this.beginFrame(node);
  }

  private contend(node: number, backoffs: number, fromUs: number): void {
    const { gapUs, slotUs, firstWindowSlots, lastWindowSlots, defers } = this.rules;
    this.backoffs[node] = backoffs;
    const windowSlots = Math.min(firstWindowSlots << Math.min(backoffs, 16), lastWindowSlots);
    const startUs = defers ? Math.max(fromUs, this.channel.busyUntilUs[node]) : fromUs;
    this.attempts.arm(node, startUs + gapUs + this.random.below(windowSlots) * slotUs);
  }

  private attempt(node: number): void {
    const { queues, rules } = this;
    const { nowUs } = this.kernel;
    if (!this.channel.sensesCarrier(node, nowUs - rules.lookBackUs, nowUs - rules.senseUs)) {
      const bytes = queues.bytes(node);
      const receiver = queues.receiver(node);
      this.frameEnds.arm(node, this.channel.sendFrame(node, receiver, nowUs, this.airtimesUs[bytes]));
      this.framesSent++;
      this.listener.onTransmit(node, queues.words, queues.firstWord(node), bytes, 0, receiver);
    } else if (this.backoffs[node] < rules.maxBackoffs) {
      this.contend(node, this.backoffs[node] + 1, nowUs);
    } else {
      this.framesDropped++;
      this.nextFrame(node);
    }
  }

  private survivesNoise(link: number, airBytes: number): boolean {
    const { referenceBytes } = this.links;
    const delivery = this.delivery[link];
    const forLength =
      referenceBytes === undefined || delivery === 1 ? delivery : delivery ** (airBytes / referenceBytes);
    const chance = forLength * (1 - this.settings.loss);
    return chance === 1 || this.random.fraction() < chance;
  }

  private finishFrame(sender: number): void {
    const { queues, channel } = this;
    const { firstLink, receiver } = this.links;
    const addressee = queues.receiver(sender);
    const firstWord = queues.firstWord(sender);
    const bytes = queues.bytes(sender);
    let hasArrived = false;
    for (let link = firstLink[sender]; link < firstLink[sender + 1]; link++) {
      const node = receiver[link];
      if ((addressee !== BROADCAST && addressee !== node) || this.isOn[node] === 0) continue;
      if (!channel.heardCleanly(node, sender)) {
        this.framesCollided++;
      } else if (this.survivesNoise(link, bytes + this.settings.headerBytes)) {
        hasArrived = true;
        // The link layer drops a repeat whose acknowledgement was lost.
        if (this.wasDelivered[sender] === 1) continue;
        this.framesReceived++;
        this.listener.onReceive(node, queues.words, firstWord, bytes);
      }
    }
    if (addressee === BROADCAST || this.rules.retries === undefined) this.nextFrame(sender);
    else this.awaitAck(sender, hasArrived);
  }

  private awaitAck(sender: number, hasArrived: boolean): void {
    const { nowUs } = this.kernel;
    this.isAcknowledged[sender] = 0;
    this.ackEnds.arm(sender, nowUs + TURNAROUND_US + ACK_US);
    if (!hasArrived) return;
    this.wasDelivered[sender] = 1;
    this.ackStarts.arm(sender, nowUs + TURNAROUND_US);
  }

  private startAck(sender: number): void {
    const addressee = this.queues.receiver(sender);
    if (this.isOn[addressee] === 0) return;
    this.channel.transmit(addressee, this.kernel.nowUs, this.kernel.nowUs + ACK_US);
    const link = findLink(this.links, addressee, sender);
    this.isAcknowledged[sender] = Number(link !== undefined && this.survivesNoise(link, ACK_BYTES));
  }

  private finishAck(sender: number): void {
    const isDone = this.isAcknowledged[sender] === 1 && this.channel.heardCleanly(sender, this.queues.receiver(sender));
    if (isDone || this.retries[sender]++ === this.rules.retries) this.nextFrame(sender);
    else this.contend(sender, 0, this.kernel.nowUs + ACK_WAIT_US - TURNAROUND_US - ACK_US);
  }
}
