// How the kit reads a module's frames: as Pirrus's, by a user's codec, or as plain bytes.

import { BROADCAST } from "#layout";
import { type DecodedFrame, decodeFrame, formatFields, formatFrame, hexOf } from "../module/frames.js";

/** Gives a protocol's frames a kind and named fields. */
export interface Codec<Fields extends { kind: string }> {
  /** Undefined for bytes that are no frame. */
  decode(bytes: Uint8Array): Fields | undefined;
  /** With this, `deliver` takes fields as well as bytes. */
  encode?(frame: Fields): Uint8Array;
}

/** What every frame has in the kit. A codec's own `sender` or `receiver` takes the place of the radio's. */
export interface AnyFrame {
  kind: string;
  bytes: Uint8Array;
  sender: number;
  receiver: number;
}

export type SentFrame<Fields> = Fields & Omit<AnyFrame, "kind">;

/** Without a codec, every frame is of this one kind. */
export interface PlainFields {
  kind: "Frame";
}

export interface Wire<Frame extends AnyFrame> {
  read(bytes: Uint8Array, sender: number, receiver: number): Frame | undefined;
  write(fields: object): Uint8Array;
  /** A transcript's line. The ends are unknown for a frame that a test has made up. */
  format(bytes: Uint8Array, ends?: Pick<AnyFrame, "sender" | "receiver">): string;
  formatFields(fields: object): string;
}

function noEncoder(): never {
  throw new TypeError("deliver takes a Uint8Array, unless the network has a codec with encode");
}

export const PIRRUS_WIRE: Wire<DecodedFrame> = {
  read: decodeFrame,
  write: noEncoder,
  format: formatFrame,
  formatFields,
};

function formatValue(value: unknown): string {
  if (value instanceof Uint8Array) return hexOf(value);
  if (typeof value !== "object") return String(value);
  return JSON.stringify(value, (_, each) => (typeof each === "bigint" ? String(each) : each));
}

function formatOwnFields(fields: object): string {
  return Object.entries(fields)
    .map(([name, value]) => `${name}=${formatValue(value)}`)
    .join(" ");
}

export function wireOf(codec: Codec<{ kind: string }> | undefined): Wire<AnyFrame> {
  const describe = (bytes: Uint8Array): string => {
    if (!codec) return hexOf(bytes);
    try {
      const { kind, ...fields } = codec.decode(bytes) as { kind: string };
      return `${kind} ${formatOwnFields(fields)}`.trimEnd();
    } catch {
      // A test may hand a node anything, and its transcript must still be shown.
      return `${hexOf(bytes)}, which is no frame`;
    }
  };
  return {
    read(bytes, sender, receiver) {
      const fields = codec ? codec.decode(bytes) : { kind: "Frame" };
      return fields && { sender, receiver, ...fields, bytes };
    },
    write: (fields) => codec?.encode?.(fields as { kind: string }) ?? noEncoder(),
    format: (bytes, ends) =>
      (ends ? `${ends.sender} > ${ends.receiver === BROADCAST ? "all" : ends.receiver}  ` : "") + describe(bytes),
    formatFields: formatOwnFields,
  };
}
