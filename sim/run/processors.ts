// Runs each node's module when a frame arrives or its timer is due.

import type { LoadedModule } from "../../host/engines/engine.js";
import { Fleet, type Transmitter } from "../../host/module/fleet.js";
import type { Kernel, TimerGroup } from "../kernel/kernel.js";
import { US_PER_MS } from "../kernel/time.js";

export class Processors {
  readonly fleet: Fleet;
  private readonly wakeTimers: TimerGroup;
  /** Most frames leave it as it is. */
  private readonly wakeAtMs: Int32Array;

  constructor(
    private readonly kernel: Kernel,
    module: LoadedModule,
    nodes: number,
    radio: Transmitter,
  ) {
    this.fleet = new Fleet(module, nodes, radio);
    this.wakeTimers = kernel.addTimers(nodes, (node) => this.sleep(node, this.fleet.wake(node, this.clockMs())));
    this.wakeAtMs = new Int32Array(nodes);
  }

  /** The time as modules see it, which wraps. */
  clockMs(): number {
    return Math.floor(this.kernel.nowUs / US_PER_MS) | 0;
  }

  stop(node: number): void {
    this.wakeTimers.cancel(node);
  }

  receive(node: number, words: Int32Array, firstWord: number, wordCount: number): void {
    const timeMs = this.clockMs();
    const delayMs = this.fleet.receive(node, timeMs, words, firstWord, wordCount);
    if (this.wakeAtMs[node] !== ((timeMs + delayMs) | 0)) this.sleep(node, delayMs);
  }

  sleep(node: number, delayMs: number): void {
    const atMs = Math.floor(this.kernel.nowUs / US_PER_MS) + delayMs;
    this.wakeAtMs[node] = atMs;
    this.wakeTimers.arm(node, atMs * US_PER_MS);
  }
}
