// Tells the evaluator that scores every method what a run does, and keeps the paper's own measure of traffic.

import type { Kernel } from "../../../../common/kernel/kernel.js";
import { US_PER_SECOND } from "../../../../common/time.js";
import { Evaluator } from "../../../score/evaluator.js";
import type { Route } from "./network.js";
import type { Setup } from "./setup.js";

export class Accounts {
  readonly evaluator: Evaluator;
  /** Objects carried, times the one-way delay over which they were carried. */
  readonly objectSeconds = { reads: 0, writes: 0, moves: 0 };
  subqueries = 0;

  constructor(
    private readonly setup: Setup,
    private readonly kernel: Kernel,
  ) {
    this.evaluator = new Evaluator(setup.problem);
  }

  private get isScoring(): boolean {
    return this.kernel.nowUs >= this.setup.problem.scored.startUs;
  }

  noteCopy(object: number, host: number, change: "add" | "remove"): void {
    const { copies } = this.evaluator;
    copies.advance(this.kernel.nowUs);
    for (const item of this.setup.items[object]) copies[change](item, this.setup.sites[host]);
  }

  noteSubqueries(count: number): void {
    if (this.isScoring) this.subqueries += count;
  }

  /** As in the paper, moves count from the very start, and the rest only after the training. */
  noteCarried(purpose: keyof Accounts["objectSeconds"], objects: number, delayUs: number): void {
    if (this.isScoring || purpose === "moves") this.objectSeconds[purpose] += (objects * delayUs) / US_PER_SECOND;
  }

  noteMessage({ from, to, hops }: Route, bytes: number): void {
    if (this.isScoring) this.evaluator.send(this.setup.sites[from], this.setup.sites[to], hops * bytes);
  }

  /** A write goes on from `host` to the other copies. */
  noteUpdate(object: number, host: number, bytes: number): void {
    if (this.isScoring) this.evaluator.update(this.setup.items[object][0], this.setup.sites[host], bytes);
  }
}
