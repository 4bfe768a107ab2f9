// A few modules joined by scripted links, in virtual time.

import { fileURLToPath } from "node:url";
import { BROADCAST, type Config } from "#layout";
import { InputError } from "../../common/errors.js";
import { Random } from "../../common/random.js";
import type { EngineName, LoadedModule } from "../engines/engine.js";
import { DEFAULT_CONFIG } from "../module/config.js";
import { flashNeededBytes } from "../module/flash-size.js";
import type { DecodedFrame } from "../module/frames.js";
import { loadModule } from "../module/load.js";
import { MODULE_NAMES, type ModuleName } from "../module/names.js";
import { NEEDED_TO_BOOT, usualFlashBytes } from "../module/own/contract.js";
import { isOfPirrus } from "../module/own/facts.js";
import { moduleBytesOf } from "../module/own/file.js";
import { VirtualClock } from "./clock.js";
import {
  type AnyFrame,
  type Codec,
  PIRRUS_WIRE,
  type PlainFields,
  type SentFrame,
  type Wire,
  wireOf,
} from "./codec.js";
import { Link, type LinkOptions } from "./link.js";
import { type NodeOptions, type Surroundings, TestNode } from "./test-node.js";
import { Transcript } from "./transcript.js";

export interface NetworkOptions {
  /** A built module or the bytes of your own; `node` unless given. */
  module?: ModuleName | Uint8Array;
  engine?: EngineName;
  /** Seeds the nodes and the links' random loss. */
  seed?: number;
  /** Shared by every node. */
  config?: Partial<Config>;
}

/** For a protocol of your own. */
export interface ProtocolOptions<Fields extends { kind: string }> extends Omit<NetworkOptions, "module"> {
  /** A `.wasm` or an AssemblyScript file, or a module's bytes. */
  module: string | URL | Uint8Array;
  codec?: Codec<Fields>;
}

export type CapturedFrame<Frame = DecodedFrame> = Frame & { atMs: number };

export class TestNetwork<Frame extends AnyFrame = DecodedFrame> implements Surroundings<Frame> {
  /** @internal */
  readonly clock = new VirtualClock();
  /** @internal */
  readonly wire: Wire<Frame>;
  readonly transcript: Transcript;
  /** Sees every frame as it is sent. */
  onFrame: ((frame: Frame, sender: TestNode<Frame>) => void) | undefined;
  private readonly links = new Map<TestNode<Frame>, Map<TestNode<Frame>, Link<Frame>>>();
  private readonly captures: CapturedFrame<Frame>[][] = [];
  private readonly random: Random;

  constructor(
    /** @internal */
    readonly module: LoadedModule,
    private readonly options: Omit<ProtocolOptions<{ kind: string }>, "module"> = {},
  ) {
    this.random = new Random(options.seed ?? 1, "links");
    this.wire = (isOfPirrus(module) && !options.codec ? PIRRUS_WIRE : wireOf(options.codec)) as Wire<Frame>;
    this.transcript = new Transcript(this.wire.format);
  }

  get nowMs(): number {
    return this.clock.nowMs;
  }

  /** Unless `config.flashBytes` is given, a node of Pirrus gets just the flash that it needs. */
  add(id: number, options: NodeOptions = {}): TestNode<Frame> {
    const config = { ...DEFAULT_CONFIG, seed: this.options.seed ?? 1, ...this.options.config, ...options.config, id };
    config.flashBytes ||= isOfPirrus(this.module) ? flashNeededBytes(this.module, config) : usualFlashBytes(config);
    const node = new TestNode<Frame>(this, config, options);
    this.links.set(node, new Map());
    if (options.powered !== false) node.boot();
    return node;
  }

  /** The link in one direction, which is made if need be. */
  link(from: TestNode<Frame>, to: TestNode<Frame>, options: LinkOptions = {}): Link<Frame> {
    const link = this.links.get(from)?.get(to) ?? new Link<Frame>(this.random);
    this.links.get(from)?.set(to, link);
    return Object.assign(link, options);
  }

  /** Links each node to the next, in both directions. */
  chain(nodes: readonly TestNode<Frame>[], options: LinkOptions = {}): void {
    for (let index = 1; index < nodes.length; index++) {
      this.link(nodes[index - 1], nodes[index], options);
      this.link(nodes[index], nodes[index - 1], options);
    }
  }

  /** Links every node to every other. */
  mesh(nodes: readonly TestNode<Frame>[], options: LinkOptions = {}): void {
    for (const from of nodes) for (const to of nodes) if (from !== to) this.link(from, to, options);
  }

  /** From now on, adds every frame that is sent to the list that it returns. */
  capture(): CapturedFrame<Frame>[] {
    const frames: CapturedFrame<Frame>[] = [];
    this.captures.push(frames);
    return frames;
  }

  advance(durationMs: number): void {
    this.clock.run(durationMs, () => false);
  }

  /** Throws, with the transcript, if the condition does not come true in time. */
  advanceUntil(condition: () => boolean, withinMs: number): void {
    if (!this.clock.run(withinMs, condition)) {
      throw new Error(`Still not true after ${withinMs} ms: ${condition}\n\n${this.transcript}`);
    }
  }

  /** @internal */
  transmit(sender: TestNode<Frame>, bytes: Uint8Array, receiver: number): Frame {
    const { wire, transcript } = this;
    const frame = wire.read(bytes, sender.id, receiver);
    if (!frame) throw new Error(`Node ${sender.id} sent ${bytes.length} bytes that are no frame\n\n${transcript}`);
    const missed = this.carry(sender, frame, receiver);
    const remark = missed.length > 0 ? `lost on the way to ${missed.join(", ")}` : "";
    transcript.add(this.nowMs, () => wire.format(bytes, { sender: sender.id, receiver }), remark);
    for (const frames of this.captures) frames.push({ ...frame, atMs: this.nowMs });
    this.onFrame?.(frame, sender);
    return frame;
  }

  /** @internal Returns the ids of the nodes that it was meant for, and will not reach. */
  protected carry(sender: TestNode<Frame>, frame: Frame, addressee: number): number[] {
    const missed: number[] = [];
    for (const receiver of this.links.get(sender)?.keys() ?? []) {
      if (addressee !== BROADCAST && addressee !== receiver.id) continue;
      if (!this.carryTo(receiver, sender, frame)) missed.push(receiver.id);
    }
    return missed;
  }

  /** @internal False if nothing of the frame will arrive. */
  protected carryTo(receiver: TestNode<Frame>, sender: TestNode<Frame>, frame: Frame): boolean {
    const deliveries = this.links.get(sender)?.get(receiver)?.carry(frame) ?? [];
    for (const delivery of deliveries) this.clock.after(delivery.delayMs, () => receiver.receive(delivery.bytes));
    return deliveries.length > 0;
  }
}

/** A part module lacks some functions, which is an error only once one is called. */
async function moduleFor(source: string | URL | Uint8Array, engine?: EngineName): Promise<LoadedModule> {
  const builtIn = MODULE_NAMES.find((name) => name === source);
  if (builtIn) return loadModule(builtIn, engine);
  if (typeof source === "string" && !source.includes(".")) {
    throw new InputError(`module: expected one of ${MODULE_NAMES.join(", ")}, a file or bytes, but got "${source}"`);
  }
  const { loadOwnModule } = await import("../module/own/load.js");
  if (ArrayBuffer.isView(source)) return loadOwnModule(source, "module", engine, NEEDED_TO_BOOT);
  const path = typeof source === "string" ? source : fileURLToPath(source);
  return loadOwnModule(await moduleBytesOf(path), path, engine, NEEDED_TO_BOOT);
}

export function testNetwork(options?: NetworkOptions & { codec?: undefined }): Promise<TestNetwork>;
export function testNetwork<Fields extends { kind: string } = PlainFields>(
  options: ProtocolOptions<Fields>,
): Promise<TestNetwork<SentFrame<Fields>>>;
export async function testNetwork(options: Partial<ProtocolOptions<{ kind: string }>> = {}): Promise<unknown> {
  return new TestNetwork(await moduleFor(options.module ?? "node", options.engine), options);
}
