// One running collector.wasm, with its errands as calls that resolve when they end.

import {
  Answer,
  Area,
  CONDITIONS_OFFSET,
  Condition,
  Entry,
  Errand,
  Frame,
  FrameType,
  type Layout,
  Listing,
  MAX_MTU_BYTES,
  Outcome,
  RELAY_INCARNATIONS_OFFSET,
  Report,
  UNTOLD_INCARNATION,
} from "#layout";
import { bytesAt } from "../../common/bytes.js";
import type { LoadedModule } from "../engines/engine.js";
import { NorFlash } from "../flash/nor-flash.js";
import { DEFAULT_CONFIG } from "../module/config.js";
import type { NetworkKey } from "../module/key-file.js";
import { networkIdOf } from "../module/network-id.js";
import { readStruct, writeStruct } from "../module/struct.js";
import { WasmNode } from "../module/wasm-node.js";
import { widthOf } from "../readings/interval.js";
import type { Sighting } from "./field.js";
import type { Board } from "./roster.js";

/** The collector's radio. */
export interface Air {
  /** Never runs backwards. */
  nowMs(): number;
  send(frame: Uint8Array, receiver: number): void;
  /** The frames heard since the last call. Waits up to `waitMs` for the first. */
  listen(waitMs: number): Promise<Uint8Array[]>;
}

export interface CollectorSettings {
  id: number;
  /** Must differ from one collector to the next. */
  seed: number;
  /** A guess, until a node has said. */
  frameMs: number;
  /** How long a frame may be held up on the way, as by a duty cycle. */
  patienceMs?: number;
  /** True on a cable, which reaches one node and no further. */
  isWired?: boolean;
  key?: NetworkKey;
  networkName?: string;
}

export interface Route {
  board: Board;
  /** From the collector outwards. */
  relays: readonly Board[];
  /** Once the node has been met. */
  report?: Report;
}

export interface Meeting {
  report: Report;
  /** Undefined from a node of release b827f33. */
  condition: Condition | undefined;
  tries: number;
}

export interface CallResult {
  /** The caller's. */
  condition: Condition | undefined;
  answers: (Answer & { incarnation: number })[];
}

export interface Batch {
  entries: (Entry & { payload: Uint8Array })[];
  /** The next record to ask this node for; undefined if it stopped answering. */
  resume: number | undefined;
}

const MAX_TRIES = 12;

/** An aim takes the room of two relays in a frame, so it is left out where the id is enough. */
function aimAt({ sharesId, incarnation }: Board): number {
  return sharesId ? incarnation : 0;
}

export class Collector {
  /** Once aborted, every errand fails at once. */
  signal: AbortSignal | undefined;
  readonly networkName: string | undefined;
  readonly isWired: boolean;
  private readonly instance: WasmNode;
  private sentRequests = 0;
  private readonly counts = { errands: 0, repeated: 0 };

  constructor(
    module: LoadedModule,
    { key, networkName, patienceMs = 0, isWired = false, ...settings }: CollectorSettings,
    private readonly air: Air,
  ) {
    this.networkName = networkName;
    this.isWired = isWired;
    this.instance = new WasmNode(module, {
      flash: new NorFlash(0, DEFAULT_CONFIG.sectorBytes),
      send: (words, firstWord, bytes, receiver) => this.send(bytesAt(words, firstWord, bytes).slice(), receiver),
      readHealth: () => {
        throw new Error("A collector has no health to read");
      },
    });
    const fixed = { mtuBytes: MAX_MTU_BYTES, maxTries: MAX_TRIES, forwardJitterMs: 0, keyed: key ? 1 : 0 };
    writeStruct(
      Errand,
      { patienceMs, isWired: Number(isWired) },
      this.instance.view,
      this.instance.call("address_of", Area.Errand, 0),
    );
    this.instance.init(this.nowMs(), {
      ...DEFAULT_CONFIG,
      ...fixed,
      ...settings,
      ...key,
      networkId: networkIdOf(networkName),
    });
  }

  /** Frames with the wrong key or network name, and those of nodes that are still proving that they have the key. */
  refusedFrames(): { bad: number; unproven: number } {
    const { badFrames, staleFrames } = this.instance.status();
    return { bad: badFrames, unproven: staleFrames };
  }

  /** Errands so far, and those in which a request had to be repeated. */
  errandCounts(): { errands: number; repeated: number } {
    return { ...this.counts };
  }

  /** Asks the nodes around `caller`, or around the collector itself, to speak up. */
  async call(caller: Route | undefined, round: number, spreadFrames: number): Promise<CallResult | undefined> {
    const { outcome, answers: length } = await (caller
      ? this.runInquiry(caller, round, spreadFrames)
      : this.run(undefined, { type: FrameType.Call, round, spreadFrames }));
    if (outcome !== Outcome.Done) return undefined;
    const answers = Array.from({ length }, (_, index) => ({
      ...this.harvested(Answer, Report.bytes + index * Answer.bytes),
      incarnation: this.incarnationAt(1 + index),
    }));
    return { answers, condition: caller && this.conditionAt(0) };
  }

  async inquire(route: Route, round: number): Promise<Meeting | undefined> {
    const { outcome, tries } = await this.runInquiry(route, round, 0);
    if (outcome !== Outcome.Done) return undefined;
    return { report: this.harvested(Report), condition: this.conditionAt(0), tries };
  }

  /** Says what the time was when the node had an uptime. True once the node has answered. */
  async tell(route: Route, { epoch, uptimeSeconds, time }: Sighting): Promise<boolean> {
    const bounds = { earliestMs: BigInt(Math.floor(time.earliestMs)), widthMs: Math.ceil(widthOf(time)) + 1 };
    const { outcome } = await this.run(route, { type: FrameType.Tell, epoch, uptimeSeconds, ...bounds });
    return outcome === Outcome.Done;
  }

  async list(route: Route, ring: number): Promise<Listing | undefined> {
    return this.runListing(route, { type: FrameType.List, ring });
  }

  /** Gives the ring as it is afterwards. */
  async discard(route: Route, copy: Pick<Errand, "ring" | "window" | "head">): Promise<Listing | undefined> {
    return this.runListing(route, { type: FrameType.Discard, ...copy });
  }

  async fetch(
    route: Route,
    { fragmentWords, recordFragments }: Report,
    records: Pick<Errand, "ring" | "window" | "first" | "head">,
  ): Promise<Batch> {
    const errand = await this.run(route, { type: FrameType.Fetch, fragmentWords, recordFragments, ...records });
    const entries: Batch["entries"] = [];
    for (let bits = errand.fetched, offset = 0; bits > 0n; bits >>= 1n, offset += 4 * fragmentWords * recordFragments) {
      if ((bits & 1n) === 0n) continue;
      const entry = this.harvested(Entry, offset);
      const start = this.addressOf(Area.Harvest) + offset + Entry.bytes;
      entries.push({ ...entry, payload: this.instance.memory.slice(start, start + entry.bytes) });
    }
    return { entries, resume: errand.outcome === Outcome.Done ? errand.resume : undefined };
  }

  /** It is always aimed: a twin that has yet to be heard would take it too, and then answer no call. */
  private runInquiry(route: Route, round: number, spreadFrames: number): Promise<Errand> {
    return this.run(route, { type: FrameType.Inquire, round, spreadFrames, incarnation: route.board.incarnation });
  }

  /** With no aim, a twin or a replacement that the survey missed may reply. That fails, and so brings another survey. */
  private async runListing(route: Route, request: Partial<Errand>): Promise<Listing | undefined> {
    const { outcome } = await this.run(route, request);
    const isDone = outcome === Outcome.Done && this.incarnationAt(0) === route.board.incarnation;
    return isDone ? this.harvested(Listing) : undefined;
  }

  private async run(route: Route | undefined, request: Partial<Errand>): Promise<Errand> {
    const { instance } = this;
    const address = this.addressOf(Area.Errand);
    writeStruct(Errand, { ...this.steer(route), ...request }, instance.view, address);
    const isBusy = (): boolean =>
      instance.view.getUint32(address + Errand.fields.outcome.offset, true) === Outcome.Busy;
    this.sentRequests = 0;
    for (let waitMs = instance.call("begin", this.nowMs()); isBusy() && !this.signal?.aborted; ) {
      for (const frame of await this.air.listen(waitMs)) instance.receive(this.nowMs(), frame);
      waitMs = instance.wake(this.nowMs());
    }
    this.counts.errands++;
    if (this.sentRequests > 1) this.counts.repeated++;
    return readStruct(Errand, instance.view, address);
  }

  private send(frame: Uint8Array, receiver: number): void {
    if (frame[Frame.fields.type.offset] >= FrameType.Call) this.sentRequests++;
    this.air.send(frame, receiver);
  }

  /** Writes the relays into the module, and returns the errand's part of the route. */
  private steer(route: Route | undefined): Pick<Errand, "node" | "incarnation" | "relays" | "fragmentWords"> {
    if (!route) return { node: 0, incarnation: 0, relays: 0, fragmentWords: 0 };
    const { view } = this.instance;
    const address = this.addressOf(Area.Route);
    for (const [index, relay] of route.relays.entries()) {
      view.setUint16(address + 2 * index, relay.id, true);
      view.setUint16(address + RELAY_INCARNATIONS_OFFSET + 2 * index, aimAt(relay), true);
    }
    const { board, relays, report } = route;
    return {
      node: board.id,
      incarnation: aimAt(board),
      relays: relays.length,
      fragmentWords: report?.fragmentWords ?? 0,
    };
  }

  private conditionAt(index: number): Condition | undefined {
    const condition = this.harvested(Condition, CONDITIONS_OFFSET + index * Condition.bytes);
    return condition.incarnation === 0 ? undefined : condition;
  }

  private incarnationAt(index: number): number {
    return this.conditionAt(index)?.incarnation ?? UNTOLD_INCARNATION;
  }

  private harvested<T>(layout: Layout<T>, offset = 0): T {
    return readStruct(layout, this.instance.view, this.addressOf(Area.Harvest) + offset);
  }

  private addressOf(area: Area): number {
    return this.instance.call("address_of", area, 0);
  }

  private nowMs(): number {
    return Math.floor(this.air.nowMs()) | 0;
  }
}
