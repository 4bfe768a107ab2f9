// What a group of items would lose at each site: the waiting of all who talk to it, and the cost of moving it there.

import { learningSpan } from "../../problem.js";
import type { Setting } from "./setting.js";

const MS_PER_SECOND = 1000;
/** A message between two sites that store is traffic to pay for, however near they are. It counts as this much waiting. */
const CROSSING_MS = 20;
const OUTAGE_SHARE = 0.01;

export class Appraisal {
  /** The messages that the group can expect over the scored time, by the site that they come from. */
  private readonly messages = new Map<number, number>();

  /** `homes` has the site of every item, for those outside the group that it talks to. */
  constructor(
    private readonly setting: Setting,
    private readonly items: readonly number[],
    homes: readonly number[],
  ) {
    const { starts, peers, weights, messagesPerWeight } = setting.traffic;
    const { scored } = setting.problem;
    const scale = (messagesPerWeight * (scored.endUs - scored.startUs)) / learningSpan(setting.problem).endUs;
    for (const item of items) {
      for (let edge = starts[item]; edge < starts[item + 1]; edge++) {
        const peer = peers[edge];
        if (peer < 0 && items.includes(~peer)) continue;
        const from = peer >= 0 ? peer : homes[~peer];
        this.messages.set(from, (this.messages.get(from) ?? 0) + scale * weights[edge]);
      }
    }
  }

  private burdenMs(from: number, to: number): number {
    const { network, slots } = this.setting.problem;
    return network.latencyMs(from, to) + (from !== to && slots[from] > 0 ? CROSSING_MS : 0);
  }

  /**
   * For each item. A message goes to the nearest of the site and those that `held` copies already. A further copy may
   * save nothing while the others are up, so a little weight goes to how well it would serve without them.
   */
  lossMs(site: number, held: readonly number[] = []): number {
    const { current, problem } = this.setting;
    const { costs, volley } = problem.study;
    let totalMs = 0;
    for (const [from, count] of this.messages) {
      const aloneMs = this.burdenMs(from, site);
      let ms = aloneMs;
      for (const other of held) ms = Math.min(ms, this.burdenMs(from, other));
      totalMs += count * (ms + OUTAGE_SHARE * (aloneMs - ms));
    }
    const moveMs = (MS_PER_SECOND * costs.creation) / volley.waitingCost;
    for (const item of this.items) if (!current[item].includes(site)) totalMs += moveMs;
    return totalMs / this.items.length;
  }
}
