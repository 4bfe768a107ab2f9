// Frames by field name. The layouts come from assembly/wire/frames.ts.

import CRC32 from "crc-32";
import {
  Ack,
  Answer,
  Beacon,
  BROADCAST,
  Control,
  CRC_BYTES,
  Data,
  Frame,
  FrameType,
  Heartbeat,
  Init,
  Inquiry,
  type Layout,
  Listing,
  Piece,
  Proof,
  Pull,
  Refusal,
  Report,
  SEALED_FLAG,
  Seal,
  Tell,
  Time,
  WIRE_VERSION,
} from "#layout";
import { readStruct, viewOf, writeStruct } from "./struct.js";

export const FRAME_LAYOUTS = {
  Heartbeat,
  Challenge: Frame,
  Proof,
  Beacon,
  Advert: Beacon,
  Init,
  Data,
  DataPoll: Data,
  Poll: Control,
  Release: Control,
  Ack,
  Refuse: Control,
  Offer: Control,
  Call: Inquiry,
  Inquire: Inquiry,
  List: Pull,
  Fetch: Pull,
  Discard: Pull,
  Answer,
  Report,
  Listing,
  Piece,
  Tell,
  Sync: Time,
  Time,
} satisfies Record<keyof typeof FrameType, unknown>;

export type FrameKind = keyof typeof FRAME_LAYOUTS;

export type FrameFields<Kind extends FrameKind> =
  (typeof FRAME_LAYOUTS)[Kind] extends Layout<infer Fields> ? Fields & { payload: Uint8Array } : never;

/** A frame's fields, with its kind and the bytes that it was read from. */
export type DecodedFrame<Kind extends FrameKind = FrameKind> = {
  [Each in Kind]: FrameFields<Each> & { kind: Each; bytes: Uint8Array };
}[Kind];

/** Fields left out are zero, but for the version and a heartbeat's receiver. It ends in that network's CRC-32. */
export function frame<Kind extends FrameKind>(
  kind: Kind,
  fields: Partial<FrameFields<Kind>> = {},
  networkId = 0,
): Uint8Array {
  const { payload = new Uint8Array(), ...header } = fields as Partial<FrameFields<"Challenge">>;
  const layout = FRAME_LAYOUTS[kind] as Layout<Frame>;
  const bodyBytes = layout.bytes + Math.ceil(payload.length / 4) * 4;
  const bytes = new Uint8Array(bodyBytes + CRC_BYTES);
  const receiver = kind === "Heartbeat" || kind === "Beacon" || kind === "Call" ? BROADCAST : 0;
  writeStruct(layout, { version: WIRE_VERSION, type: FrameType[kind], receiver, ...header }, viewOf(bytes));
  bytes.set(payload, layout.bytes);
  viewOf(bytes).setInt32(bodyBytes, CRC32.buf(bytes.subarray(0, bodyBytes), networkId), true);
  return bytes;
}

/** Undefined if the bytes are too short or of no known kind. The trailer is not checked. */
export function decodeFrame(bytes: Uint8Array): DecodedFrame | undefined {
  const kind = FrameType[bytes[Frame.fields.type.offset]] as FrameKind | undefined;
  if (kind === undefined) return undefined;
  const layout = FRAME_LAYOUTS[kind] as Layout<Frame>;
  const end = bytes.length - (bytes[Frame.fields.version.offset] & SEALED_FLAG ? Seal.bytes : CRC_BYTES);
  if (end < layout.bytes) return undefined;
  const payload = bytes.subarray(layout.bytes, end);
  return Object.assign(readStruct(layout, viewOf(bytes)), { payload, kind, bytes }) as DecodedFrame;
}

const UNPRINTED = new Set(["kind", "bytes", "version", "type", "sender", "receiver", "reserved"]);

/** `name=value` pairs, as a transcript shows them. */
export function formatFields(fields: object): string {
  const pairs = Object.entries(fields).flatMap(([name, value]: [string, unknown]) => {
    if (value instanceof Uint8Array) return value.length > 0 ? `${name}=${value.length}B` : [];
    if (name === "refusal") return value === Refusal.None ? [] : `refusal=${Refusal[value as Refusal] ?? value}`;
    return typeof value === "bigint" ? `${name}=0b${value.toString(2)}` : `${name}=${value}`;
  });
  return pairs.join(" ");
}

/** One line, such as `1 > all  Heartbeat origin=1 ...`. */
export function formatFrame(bytes: Uint8Array): string {
  const decoded = decodeFrame(bytes);
  if (!decoded) return `${bytes.length} bytes that are no frame`;
  const fields = Object.fromEntries(Object.entries(decoded).filter(([name]) => !UNPRINTED.has(name)));
  const receiver = decoded.receiver === BROADCAST ? "all" : decoded.receiver;
  return `${decoded.sender} > ${receiver}  ${decoded.kind} ${formatFields(fields)}`;
}

const SHOWN_BYTES = 32;

/** For a frame of another protocol. */
export function hexOf(bytes: Uint8Array): string {
  const pairs = Array.from(bytes.subarray(0, SHOWN_BYTES), (byte) => byte.toString(16).padStart(2, "0"));
  return `<${pairs.join(" ")}${bytes.length > SHOWN_BYTES ? ` ... ${bytes.length} bytes` : ""}>`;
}
