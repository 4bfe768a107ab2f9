import type { Random } from "../../common/random.js";
import type { DecodedFrame } from "../module/frames.js";
import type { AnyFrame } from "./codec.js";

export interface Delivery {
  delayMs: number;
  bytes: Uint8Array;
}

/** Says what arrives of a frame: nothing, the frame late, two copies, or other bytes. */
export type LinkScript<Frame = DecodedFrame> = (frame: Frame) => Delivery[];

export interface LinkOptions {
  /** 1 unless given. */
  delayMs?: number;
  /** The share of frames lost at random. */
  loss?: number;
}

/** One direction between two nodes. It has no collisions, and carries only frames meant for its receiver. */
export class Link<Frame extends AnyFrame = DecodedFrame> {
  delayMs = 1;
  loss = 0;
  /** If set, it decides the fate of each frame that random loss and the one-off orders leave. */
  script: LinkScript<Frame> | undefined;
  private readonly orders: { kind: Frame["kind"] | undefined; script: LinkScript<Frame> }[] = [];

  constructor(private readonly random: Random) {}

  /** With no kind, it is the next frame of any. */
  dropNext(kind?: Frame["kind"]): void {
    this.orders.push({ kind, script: () => [] });
  }

  repeatNext(kind?: Frame["kind"], afterMs = 1): void {
    this.orders.push({ kind, script: ({ bytes }) => [this.arrival(bytes, 0), this.arrival(bytes, afterMs)] });
  }

  /** Later frames overtake it, which reorders them. */
  delayNext(kind: Frame["kind"] | undefined, byMs: number): void {
    this.orders.push({ kind, script: ({ bytes }) => [this.arrival(bytes, byMs)] });
  }

  /** @internal */
  carry(frame: Frame): Delivery[] {
    const order = this.orders.findIndex(({ kind }) => kind === undefined || kind === frame.kind);
    if (order >= 0) return this.orders.splice(order, 1)[0].script(frame);
    if (this.loss > 0 && this.random.fraction() < this.loss) return [];
    return this.script ? this.script(frame) : [this.arrival(frame.bytes, 0)];
  }

  private arrival(bytes: Uint8Array, extraMs: number): Delivery {
    return { delayMs: this.delayMs + extraMs, bytes };
  }
}
