// An acknowledgement is a promise: the holder has these records, and keeps them until it is
// released, they leave the window, or its source has been silent for the configured time.

import type { Config } from "#layout";
import type { DecodedFrame } from "../../../host/module/frames.js";
import type { Damage } from "../bit-rot.js";
import type { FlashView } from "../flash-view.js";
import { type Ledger, nameOf, windowOf } from "../ledger.js";
import { Violation } from "../violation.js";
import type { World } from "../world.js";

/** A node's beats can be this much shorter than true ones, through jitter and drift. */
const SHORTEST_BEAT = 0.96;

class Custody {
  /** Every record of the window before this one has been acknowledged. */
  next = 0;
  /** When the source was last heard: at the latest `Ack`, unless that answered an heir. */
  heardAtMs = 0;
  /** By the stamp of each request from an heir, when the heir last heard the source. */
  readonly heardByHeirAtMs = new Map<number, number>();
  wasWhole = false;
  /** From the source's `Release` to its next `Init`. */
  isReleased = false;
  /** From a flipped bit in the label until the holder acknowledges under a sound one. */
  hasRottenLabel = false;
  /** Blocks that may be erased for repair, by their first record. */
  readonly rottenBlocks = new Set<number>();

  constructor(
    readonly holder: FlashView,
    readonly window: number,
  ) {}

  end(): void {
    this.next = 0;
    this.wasWhole = false;
  }
}

export class CustodyCheck {
  private readonly custodies = new Map<number, Custody>();
  private readonly config: Config;
  /** By heir, when it last heard the source whose window it is copying. */
  private readonly wardHeardAtMs: number[] = [];

  constructor(
    private readonly world: World,
    private readonly views: FlashView[],
    private readonly ledger: Ledger,
  ) {
    this.config = world.plan.config;
  }

  onFrame(frame: DecodedFrame): void {
    if (!("destination" in frame) || !("stamp" in frame) || frame.hops > 0) return;
    if (frame.sender !== frame.origin) {
      if (frame.kind === "Init") this.noteHeir(frame.sender, frame.silentBeats);
      const custody = this.custodyOf(frame.destination, windowOf(frame.origin, frame.incarnation));
      custody.heardByHeirAtMs.set(frame.stamp, this.wardHeardAtMs[frame.sender]);
    } else if (frame.kind === "Ack") {
      this.onAck(this.custodyOf(frame.origin, windowOf(frame.destination, frame.incarnation)), frame);
    } else if (frame.kind === "Init" || frame.kind === "Release") {
      const custody = this.custodyOf(frame.destination, windowOf(frame.origin, frame.incarnation));
      custody.isReleased = frame.kind === "Release";
      if (custody.isReleased) custody.end();
    }
  }

  onDamage({ node, store }: FlashView, damage: Damage): void {
    if (damage.kind === "label") this.custodyOf(node.id, damage.window).hasRottenLabel = true;
    if (damage.kind !== "entry") return;
    const { ring, sequence } = damage;
    // A record that decays at its source while half sent leaves a damaged entry at the holder too.
    for (const { id } of ring.isOwn ? this.world.nodes : [node]) {
      this.custodyOf(id, ring.window).rottenBlocks.add(sequence - (sequence % store.blockSlots));
    }
  }

  onBeat(): void {
    for (const custody of this.custodies.values()) {
      if (this.mayHaveExpired(custody)) custody.end();
      if (custody.holder.node.isOn) this.check(custody, custody.next, "has lost");
    }
  }

  private noteHeir(heir: number, silentBeats: number): void {
    this.wardHeardAtMs[heir] = this.world.network.nowMs - silentBeats * SHORTEST_BEAT * this.config.heartbeatMs;
  }

  private onAck(custody: Custody, { sequence: next, stamp }: { sequence: number; stamp: number }): void {
    if (custody.hasRottenLabel) custody.end();
    if (custody.holder.replicaOf(custody.window)) custody.hasRottenLabel = false;
    if (this.mayHaveExpired(custody)) custody.end();
    this.check(custody, next, "acknowledges, but does not have,");
    if (custody.isReleased) return;
    custody.next = Math.max(custody.next, next);
    custody.heardAtMs = custody.heardByHeirAtMs.get(stamp) ?? this.world.network.nowMs;
    if (next >= Math.max(1, this.ledger.head(custody.window))) custody.wasWhole = true;
  }

  private mayHaveExpired({ heardAtMs, wasWhole }: Custody): boolean {
    const { heartbeatMs, abandonBeats, retentionBeats } = this.config;
    const silentBeats = 1 + (this.world.network.nowMs - heardAtMs) / (SHORTEST_BEAT * heartbeatMs);
    return (retentionBeats > 0 && silentBeats >= retentionBeats) || (!wasWhole && silentBeats >= abandonBeats);
  }

  private check({ holder, window, hasRottenLabel, rottenBlocks }: Custody, next: number, verb: string): void {
    if (next === 0 || hasRottenLabel) return;
    const ring = holder.replicaOf(window);
    const start = Math.max(0, Math.max(next, this.ledger.head(window)) - this.config.windowRecords);
    for (let sequence = start; sequence < next; sequence++) {
      const presence = ring ? holder.presence(ring, sequence) : "absent";
      if (presence === "record" || rottenBlocks.has(sequence - (sequence % holder.store.blockSlots))) continue;
      if (presence === "placeholder" && !this.ledger.has(window, sequence)) continue;
      throw new Violation("lost-record", `node ${holder.node.id} ${verb} ${nameOf(window, sequence)}`);
    }
  }

  private custodyOf(holder: number, window: number): Custody {
    const key = window * this.views.length + holder;
    const custody = this.custodies.get(key) ?? new Custody(this.views[holder], window);
    this.custodies.set(key, custody);
    return custody;
  }
}
