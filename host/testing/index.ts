// `pirrus/testing`: drives the real modules in virtual time. docs/guide/testing.md is its manual.

import type { Config as WholeConfig } from "#layout";

export type { Health, Holder, Peer, Replica, Status } from "#layout";
export { BROADCAST, Fault, Forwarding, HolderState, Policy, Refusal, Role } from "#layout";
export { type DecodedFrame, decodeFrame, type FrameKind, formatFrame, frame } from "../module/frames.js";
export { networkIdOf } from "../module/network-id.js";
export { ModuleFault } from "../module/wasm-node.js";
export type { Codec, SentFrame } from "./codec.js";
export type { Delivery, Link, LinkOptions, LinkScript } from "./link.js";
export { replyTo } from "./reply.js";
export { type Selector, selector } from "./selection.js";
export {
  type CapturedFrame,
  type NetworkOptions,
  type ProtocolOptions,
  type TestNetwork,
  testNetwork,
} from "./test-network.js";
export type { NodeOptions, Patience, TestNode } from "./test-node.js";

type AddedSetting =
  | "wakeMs"
  | "reserved"
  | "networkId"
  | "suddenDeathPpm"
  | "readingBytes"
  | "lagMs"
  | "description"
  | "clockTolerancePpm";
/** Settings that release b827f33 lacks may be left out, so that a whole `Config` written for it still compiles. */
export type Config = Omit<WholeConfig, AddedSetting> & Partial<Pick<WholeConfig, AddedSetting>>;
