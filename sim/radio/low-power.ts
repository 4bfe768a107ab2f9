// Low-power listening. Radios sleep, and wake now and then to check the channel, so a sender
// repeats its frame until the receiver has woken: for a broadcast, until every neighbour has.

import { BROADCAST } from "#layout";
import type { Random } from "../../host/random.js";
import { Channel } from "./channel.js";
import type { Links } from "./links.js";

/** A node that wakes in the middle of a repeat waits for the next to start, and hears that one. */
const FRAMES_HEARD = 1.5;

export class LowPowerChannel extends Channel {
  private readonly phasesUs: Float64Array;
  private readonly awakeUs: Float64Array;

  constructor(
    links: Links,
    private readonly wakeIntervalUs: number,
    random: Random,
  ) {
    super(links);
    this.phasesUs = this.busyUntilUs.map(() => random.below(wakeIntervalUs));
    this.awakeUs = new Float64Array(this.phasesUs.length);
  }

  override sendFrame(sender: number, addressee: number, nowUs: number, frameUs: number): number {
    const { wakeIntervalUs } = this;
    const isKnown = addressee !== BROADCAST && addressee < this.phasesUs.length;
    const repeatsUs = isKnown ? wakeIntervalUs - ((nowUs + this.phasesUs[addressee]) % wakeIntervalUs) : wakeIntervalUs;
    const { firstLink, receiver } = this.links;
    for (let link = firstLink[sender]; link < firstLink[sender + 1]; link++) {
      const wokenShare = receiver[link] === addressee ? 1 : repeatsUs / wakeIntervalUs;
      this.awakeUs[receiver[link]] += Math.round(FRAMES_HEARD * frameUs * wokenShare);
    }
    return super.sendFrame(sender, addressee, nowUs, repeatsUs + frameUs);
  }

  override timeReceivingUs(node: number, nowUs: number): number {
    return Math.min(this.awakeUs[node], super.timeReceivingUs(node, nowUs));
  }
}
