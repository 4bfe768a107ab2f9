// Runs each node's module when a frame arrives or its timer is due. Each has a clock of its own.

import { copyWords, wordsFor } from "../../common/bytes.js";
import type { Kernel, TimerGroup } from "../../common/kernel/kernel.js";
import { US_PER_MS } from "../../common/time.js";
import type { ExportedFunction } from "../../host/engines/engine.js";
import type { Instances } from "../../host/engines/instances.js";
import { checked, type Hardware, WasmNode } from "../../host/module/wasm-node.js";

export class Processors {
  /** For each node, the calls into its module so far. */
  readonly calls: Float64Array;
  private readonly wakeTimers: TimerGroup;
  /** By the node's clock. Most frames leave it as it is. */
  private readonly wakeAtMs: Float64Array;
  private readonly entries: Record<"receive" | "wake" | "append" | "resume", ExportedFunction>;
  private inputWord = 0;

  constructor(
    private readonly kernel: Kernel,
    readonly instances: Instances,
    /** For each node, 1 if its clock is true. */
    readonly clockRates: Float64Array,
  ) {
    const nodes = clockRates.length;
    const [receive, wake, append, resume] = ["receive", "wake", "append", "resume"].map((name) =>
      instances.entry(name),
    );
    this.entries = { receive, wake, append, resume };
    this.wakeTimers = kernel.addTimers(nodes, (node) => {
      this.calls[node]++;
      this.sleep(node, checked(wake(node, this.clockMs(node))));
    });
    this.calls = new Float64Array(nodes);
    this.wakeAtMs = new Float64Array(nodes);
  }

  /** The time as a node's module sees it, which wraps. */
  clockMs(node: number): number {
    return this.nowMs(node) | 0;
  }

  /** In place of any earlier instance of the node. */
  instantiate(node: number, hardware: Hardware): WasmNode {
    const instance = new WasmNode({ instantiate: (imports) => this.instances.start(node, imports) }, hardware);
    this.inputWord = instance.inputAddress >> 2;
    return instance;
  }

  /** Of what is in the node's input area. */
  append(node: number, bytes: number): void {
    this.sleep(node, checked(this.entries.append(node, this.clockMs(node), bytes)));
  }

  resume(node: number): void {
    this.sleep(node, checked(this.entries.resume(node, this.clockMs(node))));
  }

  stop(node: number): void {
    this.wakeTimers.cancel(node);
  }

  receive(node: number, words: Int32Array, firstWord: number, bytes: number): void {
    const nowMs = this.nowMs(node);
    this.calls[node]++;
    const { instances } = this;
    copyWords(words, firstWord, instances.wordsOf(node), instances.originOf(node) + this.inputWord, wordsFor(bytes));
    const delayMs = checked(this.entries.receive(node, nowMs | 0, bytes));
    if (this.wakeAtMs[node] !== nowMs + delayMs) this.sleep(node, delayMs);
  }

  sleep(node: number, delayMs: number): void {
    const rate = this.clockRates[node];
    // Read back as a double. V8 would compile the arithmetic for integers, and again once it overflowed.
    this.wakeAtMs[node] = this.nowMs(node);
    this.wakeAtMs[node] += delayMs;
    const dueUs = this.wakeAtMs[node] * US_PER_MS;
    // The extra microsecond covers rounding, so that the clock has reached the deadline.
    this.wakeTimers.arm(node, rate === 1 ? dueUs : Math.ceil(dueUs / rate) + 1);
  }

  private nowMs(node: number): number {
    return Math.floor((this.kernel.nowUs * this.clockRates[node]) / US_PER_MS);
  }
}
