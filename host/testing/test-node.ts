// One module under test, with its flash, its clock and the frames that it has sent.

import { isDeepStrictEqual } from "node:util";
import { type Config, type Health, type Holder, type Peer, PPM, type Replica, type Status } from "#layout";
import { bytesAt, sameBytes } from "../../common/bytes.js";
import type { LoadedModule, Observer } from "../engines/engine.js";
import { StoreReader, sourceOf } from "../flash/store-reader.js";
import { type DecodedFrame, type FrameKind, hexOf } from "../module/frames.js";
import { isOfPirrus } from "../module/own/facts.js";
import { WasmNode } from "../module/wasm-node.js";
import type { VirtualClock } from "./clock.js";
import type { AnyFrame, Wire } from "./codec.js";
import { FailingFlash, PowerCut } from "./failing-flash.js";
import type { Transcript } from "./transcript.js";

export interface NodeOptions {
  config?: Partial<Config>;
  /** The share of the battery that is left; 1 unless given. */
  charge?: number;
  /** What the node's 32-bit clock shows at virtual time 0. */
  clockMs?: number;
  /** How fast the node's clock runs; 1 unless given. */
  clockRate?: number;
  /** What the flash holds before the first boot. */
  image?: Uint8Array;
  /** For a part module, what the rest of the node would supply. */
  status?: Partial<Status>;
  /** False leaves the node off until `boot`. */
  powered?: boolean;
}

/** What a node needs of the network that it is in. */
export interface Surroundings<Frame extends AnyFrame> {
  readonly module: LoadedModule;
  readonly clock: VirtualClock;
  readonly transcript: Transcript;
  readonly wire: Wire<Frame>;
  transmit(sender: TestNode<Frame>, bytes: Uint8Array, receiver: number): Frame;
  onPower?(node: TestNode<Frame>, isOn: boolean): void;
}

export interface Patience<Kind = FrameKind> {
  /** How long to wait; two heartbeat periods unless given. */
  withinMs?: number;
  /** Kinds of frame to pass over. */
  ignoring?: Kind[];
}

/** A codec's own fields, kind by kind. */
type Described<Frame> = Frame extends unknown ? Omit<Frame, "bytes" | "sender" | "receiver"> & Partial<Frame> : never;

/** A node keeps only this many unread frames, and as many lines of its log. */
const MAX_KEPT = 10_000;

function keep<Item>(items: Item[], item: Item): void {
  if (items.length === MAX_KEPT) items.splice(0, MAX_KEPT / 2);
  items.push(item);
}

function sameValue(a: unknown, b: unknown): boolean {
  return a instanceof Uint8Array && b instanceof Uint8Array ? sameBytes(a, b) : a === b || isDeepStrictEqual(a, b);
}

export class TestNode<Frame extends AnyFrame = DecodedFrame> {
  readonly id: number;
  readonly flash: FailingFlash;
  /** What the module reads at its next heartbeat. */
  readonly health: Health;
  /** The lines that the module has logged, in this boot and earlier ones. */
  readonly log: string[] = [];
  /** The latest value of each name that it has reported. */
  readonly reported: Record<string, number> = {};
  private instance: WasmNode | undefined;
  private unread: Frame[] = [];
  private appended = 0;
  private cancelWake = (): void => {};

  constructor(
    private readonly world: Surroundings<Frame>,
    /** Changes take effect at the next boot. */
    readonly config: Config,
    private readonly options: NodeOptions,
  ) {
    this.id = config.id;
    this.flash = new FailingFlash(config.flashBytes, config.sectorBytes);
    if (options.image) this.flash.overwrite(0, options.image);
    this.health = { chargePpm: 0, batteryMillivolts: 0, temperatureMilliCelsius: 0, uptimeSeconds: 0, custom: 0 };
    this.setCharge(options.charge ?? 1);
  }

  get isOn(): boolean {
    return this.instance !== undefined;
  }

  /** Starts the node afresh from its flash, whether it was on or off. */
  boot(): void {
    this.stop("boots");
    this.instance = new WasmNode(this.world.module, {
      flash: this.flash,
      readHealth: () => this.health,
      send: (words, firstWord, bytes, receiver) => {
        const frame = bytesAt(words, firstWord, bytes).slice();
        keep(this.unread, this.world.transmit(this, frame, receiver));
      },
      observer: this.observer(),
    });
    this.instance.setStatus(this.options.status ?? {});
    this.world.onPower?.(this, true);
    try {
      this.enter((instance, timeMs) => instance.init(timeMs, this.config));
    } catch (error) {
      this.stop("fails to start");
      throw error;
    }
  }

  cutPower(): void {
    this.stop("loses power");
  }

  /** Sets the share of the battery that is left. The module reads it at its next heartbeat. */
  setCharge(charge: number): void {
    this.health.chargePpm = Math.round(charge * PPM);
  }

  /** Hands the node a frame, now. */
  deliver(frame: Uint8Array | Described<Frame>): void {
    const bytes = frame instanceof Uint8Array ? frame : this.world.wire.write(frame);
    this.world.transcript.add(this.world.clock.nowMs, bytes, `handed to ${this.id}`);
    this.receive(bytes);
  }

  /** @internal */
  receive(bytes: Uint8Array): void {
    this.enter((instance, timeMs) => instance.receive(timeMs, bytes));
  }

  /** Returns the number of the record, or of the reading where they are packed. Undefined if the power failed first. */
  append(record: Uint8Array): number | undefined {
    this.enter((instance, timeMs) => instance.append(timeMs, record));
    const status = this.instance?.status();
    if (!status) return undefined;
    return isOfPirrus(this.world.module)
      ? (this.config.readingBytes > 0 ? status.readings : status.head) - 1
      : this.appended++;
  }

  /** Calls an export that takes the time and returns a delay, such as `set_holder`. */
  call(name: string, ...parameters: number[]): void {
    this.enter((instance, timeMs) => instance.call(name, timeMs, ...parameters));
  }

  /** The next frame that the node sends must be of this kind and have these fields. */
  expectFrame<Kind extends Frame["kind"]>(
    kind: Kind,
    fields?: Partial<Frame & { kind: Kind }>,
    patience?: Patience<Frame["kind"]>,
  ): Frame & { kind: Kind };
  /** The next frame that the node sends must be these bytes. */
  expectFrame(bytes: Uint8Array, patience?: Patience<Frame["kind"]>): Frame;
  expectFrame(wanted: string | Uint8Array, second: object = {}, third: Patience<string> = {}): Frame {
    const isKind = typeof wanted === "string";
    const { withinMs = 2 * this.config.heartbeatMs, ignoring = [] }: Patience<string> = isKind ? third : second;
    const sent = this.nextFrame(withinMs, ignoring);
    const actual = new Map(Object.entries(sent ?? {}));
    const fields = Object.entries(isKind ? { ...second, kind: wanted } : { bytes: wanted });
    if (sent && fields.every(([name, value]) => sameValue(value, actual.get(name)))) return sent;
    const expected = isKind ? `${wanted} ${this.world.wire.formatFields(second)}`.trim() : hexOf(wanted);
    this.fail(expected, sent ? this.world.wire.format(sent.bytes, sent) : `nothing for ${withinMs} ms`);
  }

  expectSilence(forMs: number, { ignoring = [] }: Pick<Patience<Frame["kind"]>, "ignoring"> = {}): void {
    const sent = this.nextFrame(forMs, ignoring);
    if (sent) this.fail(`nothing for ${forMs} ms`, this.world.wire.format(sent.bytes, sent));
  }

  /** The frames sent that no expectation has read yet. */
  takeFrames(): Frame[] {
    return this.unread.splice(0);
  }

  status(): Status {
    return this.running.status();
  }

  peers(): Peer[] {
    return this.running.peers();
  }

  holders(): Holder[] {
    return this.running.holders();
  }

  replicas(): Replica[] {
    return this.running.replicas();
  }

  /** The intact records of a source's window in this node's flash, by sequence number. Works while it is off. */
  storedRecords(sourceId: number): Map<number, Uint8Array> {
    const store = new StoreReader(this.flash);
    const entries = store
      .rings()
      .filter(({ window }) => window !== 0 && sourceOf(window) === sourceId)
      .flatMap((ring) => [...store.entries(ring)].filter(({ window }) => window === ring.window))
      .sort((a, b) => a.sequence - b.sequence);
    return new Map(entries.map(({ sequence, payload }) => [sequence, payload.slice()]));
  }

  /** @internal */
  get running(): WasmNode {
    if (!this.instance) throw new Error(`Node ${this.id} is off`);
    return this.instance;
  }

  private observer(): Observer {
    const { clock, transcript } = this.world;
    return {
      log: (line) => {
        keep(this.log, line);
        transcript.add(clock.nowMs, `${this.id} logs: ${line}`);
      },
      report: (name, value) => {
        this.reported[name] = value;
      },
      whereabouts: () => `node ${this.id} at ${clock.nowMs} ms`,
    };
  }

  private nextFrame(withinMs: number, ignoring: Frame["kind"][]): Frame | undefined {
    this.world.clock.run(withinMs, () => {
      while (this.unread.length > 0 && ignoring.includes(this.unread[0].kind)) this.unread.shift();
      return this.unread.length > 0;
    });
    return this.unread.shift();
  }

  private fail(expected: string, actual: string): never {
    throw new Error(`Node ${this.id} should send: ${expected}\nIt sent: ${actual}\n\n${this.world.transcript}`);
  }

  private stop(what: string): void {
    this.world.transcript.add(this.world.clock.nowMs, `${this.id} ${what}`);
    this.cancelWake();
    this.world.onPower?.(this, false);
    this.instance = undefined;
  }

  /** Runs one call into the module, and sets the alarm that it asks for. A node that is off does nothing. */
  private enter(call: (instance: WasmNode, timeMs: number) => number): void {
    if (!this.instance) return;
    const { clock } = this.world;
    const { clockMs = 0, clockRate = 1 } = this.options;
    const elapsedMs = Math.floor(clock.nowMs * clockRate);
    let delayMs: number;
    try {
      delayMs = call(this.instance, (clockMs + elapsedMs) | 0);
    } catch (error) {
      if (!(error instanceof PowerCut)) throw error;
      this.stop("loses power while writing to flash");
      return;
    }
    // A slow clock must have reached the deadline by the time that the node is woken.
    let dueMs = Math.max(clock.nowMs, Math.ceil((elapsedMs + delayMs) / clockRate));
    if (Math.floor(dueMs * clockRate) < elapsedMs + delayMs) dueMs++;
    this.cancelWake();
    this.cancelWake = clock.after(dueMs - clock.nowMs, () => this.enter((instance, timeMs) => instance.wake(timeMs)));
  }
}
