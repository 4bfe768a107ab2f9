// What the nodes' modules log and report in one run.

import type { Kernel } from "../../common/kernel/kernel.js";
import { US_PER_SECOND } from "../../common/time.js";
import type { Observer } from "../../host/engines/engine.js";
import { Misbehaviour } from "../../host/module/own/guard.js";

export const MAX_LOG_LINES = 10_000;
/** Each is a column and a chart. */
const MAX_NAMES = 32;

/** Over the latest value of each node that has reported the name, dead or alive. */
export interface Summary {
  nodes: number;
  mean: number;
  min: number;
  max: number;
  sum: number;
}

export interface LogLine {
  seconds: number;
  /** As the user spells it. */
  node: string;
  text: string;
}

/** What a run of a user's module adds to its measurements. */
export interface Output {
  /** By name, at the end. */
  reported: Record<string, Summary>;
  /** The same at evenly spaced times. A name is left out until a node has reported it. */
  reportedOverTime: { seconds: number; reported: Record<string, Summary> }[];
  /** The first `MAX_LOG_LINES`. */
  log: LogLine[];
  logLinesDropped: number;
}

export type LineListener = (node: number, line: LogLine) => void;

function summaryOf(values: Iterable<number>): Summary {
  const summary = { nodes: 0, mean: 0, min: Number.POSITIVE_INFINITY, max: Number.NEGATIVE_INFINITY, sum: 0 };
  for (const value of values) {
    summary.nodes++;
    summary.sum += value;
    summary.min = Math.min(summary.min, value);
    summary.max = Math.max(summary.max, value);
  }
  return { ...summary, mean: summary.sum / summary.nodes };
}

export class ModuleOutput {
  private onLine: LineListener | undefined;
  /** By name, and then by node. */
  private readonly values = new Map<string, Map<number, number>>();
  private readonly samples: Output["reportedOverTime"] = [];
  private readonly lines: LogLine[] = [];
  private droppedLines = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly ids: readonly string[],
  ) {}

  /** It is told the lines so far, and then every one, those past `MAX_LOG_LINES` too. */
  listen(onLine: LineListener): void {
    for (const line of this.lines) onLine(this.ids.indexOf(line.node), line);
    this.onLine = onLine;
  }

  observerOf(node: number): Observer {
    return {
      log: (text) => {
        const line = { seconds: this.seconds, node: this.ids[node], text };
        if (this.lines.length < MAX_LOG_LINES) this.lines.push(line);
        else this.droppedLines++;
        this.onLine?.(node, line);
      },
      report: (name, value) => {
        if (!this.values.has(name) && this.values.size === MAX_NAMES) {
          throw new Misbehaviour(`reported "${name}", but a run has at most ${MAX_NAMES} names`);
        }
        if (!this.values.get(name)?.set(node, value)) this.values.set(name, new Map([[node, value]]));
      },
      whereabouts: () => `node ${this.ids[node]} at ${this.seconds} s`,
    };
  }

  /** The latest of each name that the node has reported. */
  reportedBy(node: number): Record<string, number> {
    return this.byName((values) => values.get(node));
  }

  sample(): void {
    this.samples.push({ seconds: this.seconds, reported: this.summaries() });
  }

  soFar(): Output {
    const { samples, lines, droppedLines } = this;
    return { reported: this.summaries(), reportedOverTime: samples, log: lines, logLinesDropped: droppedLines };
  }

  private get seconds(): number {
    return this.kernel.nowUs / US_PER_SECOND;
  }

  private summaries(): Record<string, Summary> {
    return this.byName((values) => summaryOf(values.values()));
  }

  private byName<Value>(valueFor: (values: Map<number, number>) => Value | undefined): Record<string, Value> {
    const entries = [...this.values].map(([name, values]) => [name, valueFor(values)] as const);
    return Object.fromEntries(entries.filter((entry): entry is [string, Value] => entry[1] !== undefined));
  }
}

/** A name is the user's own, and may be such as "constructor". */
export function named<Value>(record: Record<string, Value> | undefined, name: string): Value | undefined {
  return record && Object.hasOwn(record, name) ? record[name] : undefined;
}

/** Of all the runs, in alphabetical order. */
export function namesIn(runs: readonly Partial<Output>[]): string[] {
  return [...new Set(runs.flatMap(({ reported = {} }) => Object.keys(reported)))].sort();
}
