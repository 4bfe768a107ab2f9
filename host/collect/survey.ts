// Finds the nodes in reach, and the cheapest route to each. This is Dijkstra's algorithm, in which a
// call from each node that has been met reveals its links to those that have not.

import { MAX_HOPS, MAX_SPREAD_FRAMES, type Report } from "#layout";
import type { Collector, Route } from "./collector.js";

export interface Contact extends Route {
  /** Expected transmissions, in quarters. */
  cost: number;
  report: Report;
  /** Unix milliseconds. */
  metAtMs: number;
}

const PERFECT_LINK_COST = 4;
/** No node has heard the collector long enough to judge the link. */
const FIRST_LINK_COST = 8;
const FAILED_LINK_COST = 16;
const FIRST_SPREAD_FRAMES = 4;
/** Calls and their answers can be lost, so a caller goes on until this many in a row bring nothing new. */
const QUIET_CALLS = 3;
const MAX_CALLS = 24;

/** Remembers the links of routes that failed, so that a later survey prefers others. */
export class Detours {
  private readonly failures = new Map<string, number>();

  blame({ node, relays }: Route): void {
    for (const [index, to] of [...relays, node].entries()) {
      this.failures.set(`${relays[index - 1]}>${to}`, this.failuresOf(relays[index - 1], to) + 1);
    }
  }

  failuresOf(from: number | undefined, to: number): number {
    return this.failures.get(`${from}>${to}`) ?? 0;
  }
}

export interface SurveyOptions {
  /** Must differ from the last survey's. */
  round: number;
  detours: Detours;
  /** Nodes that need no meeting, and through which no route is sought. */
  ignored: ReadonlySet<number>;
  nowMs: () => number;
}

interface Calls {
  caller: Contact | undefined;
  heard: Set<number>;
  spreadFrames: number;
  made: number;
  quiet: number;
}

export class Survey {
  /** Nearest first. */
  readonly contacts = new Map<number, Contact>();
  /** Nodes that answered a call, whether or not they could then be met. */
  readonly heard = new Set<number>();
  /** Nodes that stopped answering before their neighbours were known. */
  readonly lostCallers = new Set<number>();
  private readonly tasks: { cost: number; run: () => Promise<void> }[] = [];

  constructor(
    private readonly collector: Collector,
    private readonly options: SurveyOptions,
  ) {}

  async run(): Promise<void> {
    this.startCalls(undefined);
    for (let task = this.tasks.shift(); task && !this.collector.signal?.aborted; task = this.tasks.shift()) {
      await task.run();
    }
  }

  private schedule(cost: number, run: () => Promise<void>): void {
    this.tasks.splice(this.tasks.findLastIndex((task) => task.cost <= cost) + 1, 0, { cost, run });
  }

  private startCalls(caller: Contact | undefined): void {
    this.scheduleCall({ caller, heard: new Set(), spreadFrames: FIRST_SPREAD_FRAMES, made: 0, quiet: 0 });
  }

  /** After the meetings that it could not make cheaper, since a node that has been met stops answering. */
  private scheduleCall(calls: Calls): void {
    const cost = calls.caller ? calls.caller.cost + PERFECT_LINK_COST : FIRST_LINK_COST;
    this.schedule(cost, () => this.call(calls));
  }

  private async call(calls: Calls): Promise<void> {
    const { caller, heard } = calls;
    const { detours, ignored, round } = this.options;
    const unprovenBefore = this.collector.refusedFrames().unproven;
    const answers = await this.collector.call(caller, round, calls.spreadFrames);
    if (!answers) {
      if (caller) this.lostCallers.add(caller.node);
      if (caller) detours.blame(caller);
      return;
    }
    const heardBefore = heard.size;
    for (const { node, cost } of answers) {
      if (heard.has(node)) continue;
      heard.add(node);
      if (ignored.has(node)) continue;
      this.heard.add(node);
      const routeCost = caller ? caller.cost + cost : FIRST_LINK_COST;
      const total = routeCost + FAILED_LINK_COST * detours.failuresOf(caller?.node, node);
      const relays = caller ? [...caller.relays, caller.node] : [];
      this.schedule(total, () => this.meet({ node, relays }, total));
    }
    const isQuiet = heard.size === heardBefore && this.collector.refusedFrames().unproven === unprovenBefore;
    calls.quiet = isQuiet ? calls.quiet + 1 : 0;
    // Answers that cannot hear each other collide unless most of the time is free.
    calls.spreadFrames = Math.min(Math.max(calls.spreadFrames, 4 * answers.length), MAX_SPREAD_FRAMES);
    if (calls.quiet < QUIET_CALLS && ++calls.made < MAX_CALLS) this.scheduleCall(calls);
  }

  private async meet(route: Route, cost: number): Promise<void> {
    if (this.contacts.has(route.node)) return;
    const meeting = await this.collector.inquire(route, this.options.round);
    if (!meeting) return this.options.detours.blame(route);
    const { report, tries } = meeting;
    const contact = { ...route, report, cost: cost + PERFECT_LINK_COST * (tries - 1), metAtMs: this.options.nowMs() };
    this.contacts.set(route.node, contact);
    if (route.relays.length + 1 < MAX_HOPS) this.startCalls(contact);
  }
}
