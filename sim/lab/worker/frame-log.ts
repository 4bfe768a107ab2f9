// The latest frames on the air, for the map and for each node.

import { BROADCAST, LoraHeader, LoraKind } from "#layout";
import { bytesAt } from "../../../common/bytes.js";
import { decodeFrame, formatFields, hexOf } from "../../../host/module/frames.js";
import { readStruct, viewOf } from "../../../host/module/struct.js";
import type { FrameTap } from "../../run/network.js";
import type { Flight, FrameLine, Snapshot } from "../messages.js";

export const KEPT_FRAMES = 12;
const MAX_FLIGHTS = 64;
const IN_HEADING = new Set(["kind", "bytes", "version", "type", "sender", "receiver", "reserved"]);

interface Sent {
  timeUs: number;
  flight: Flight;
  bytes: Uint8Array;
}

export function keep<Item>(items: Item[], item: Item, limit: number): void {
  if (items.push(item) > limit) items.shift();
}

export class FrameLog implements FrameTap {
  private flights: Flight[] = [];
  /** By node. Broadcasts are far more common, and would crowd out the rest. */
  private readonly addressed: Sent[][];
  private readonly broadcast: Sent[][];

  constructor(
    nodes: number,
    private readonly isLora: boolean,
    private readonly isPirrus: boolean,
  ) {
    this.addressed = Array.from({ length: nodes }, () => []);
    this.broadcast = Array.from({ length: nodes }, () => []);
  }

  addFrame(
    timeUs: number,
    words: Int32Array,
    firstWord: number,
    length: number,
    _preambleSymbols: number,
    sender: number,
    receiver: number,
  ): void {
    const bytes = bytesAt(words, firstWord, length).slice();
    const isForOne = receiver !== BROADCAST && receiver < this.addressed.length;
    const sent: Sent = { timeUs, flight: [sender, isForOne ? receiver : -1], bytes };
    keep(this.flights, sent.flight, MAX_FLIGHTS);
    keep((isForOne ? this.addressed : this.broadcast)[sender], sent, KEPT_FRAMES);
    if (isForOne) keep(this.addressed[receiver], sent, KEPT_FRAMES);
  }

  takeFlights(): Flight[] {
    const { flights } = this;
    this.flights = [];
    return flights;
  }

  framesOf(node: number): NonNullable<Snapshot["frames"]> {
    const lines = (frames: readonly Sent[]): FrameLine[] =>
      frames.map(({ timeUs, flight, bytes }) => ({ timeUs, flight, ...this.read(bytes) })).reverse();
    return { node, addressed: lines(this.addressed[node]), broadcast: lines(this.broadcast[node]) };
  }

  private read(bytes: Uint8Array): Pick<FrameLine, "kind" | "fields"> {
    const header = this.isLora ? readStruct(LoraHeader, viewOf(bytes)) : undefined;
    if (header && header.kind !== LoraKind.Frame) {
      return { kind: LoraKind[header.kind], fields: formatFields({ number: header.number, phase: header.phase }) };
    }
    const carried = header ? bytes.subarray(LoraHeader.bytes) : bytes;
    const frame = this.isPirrus ? decodeFrame(carried) : undefined;
    if (!frame) return { kind: "Frame", fields: hexOf(carried) };
    const fields = Object.entries(frame).filter(([name]) => !IN_HEADING.has(name));
    return { kind: frame.kind, fields: formatFields(Object.fromEntries(fields)) };
  }
}
