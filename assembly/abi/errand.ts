// What a host asks of collector.wasm, and what it gets back.

/** Boards leave this id to the collector. */
export const COLLECTOR_ID: u32 = 65534;
/** More answers than this to one call are dropped, and come again at the next. */
export const MAX_ANSWERS: u32 = 256;
export const MAX_SPREAD_FRAMES: u32 = 512;

export enum Outcome {
  Done = 0,
  Busy = 1,
  Failed = 2,
}

/** One exchange with one node, by way of the ids in `Area.Route`. What it brings is in `Area.Harvest`. */
@unmanaged
export class Errand {
  /** A `FrameType`. `Call` is the collector's own, to all in its range. */
  type: u32;
  node: u32;
  relays: u32;

  round: u32;
  /** The time over which answers are spread, in full frames. 0 makes an `Inquire` with no call. */
  spreadFrames: u32;

  ring: u32;
  window: u32;
  /** A `Fetch` takes as many as it can from `first` up to `head`. A `Discard` gives `head` alone. */
  first: u32;
  head: u32;
  /** As in the node's `Report`. */
  fragmentWords: u32;
  recordFragments: u32;

  outcome: u32;
  /** A bit for each record from `first` that arrived intact, even if the errand then failed. */
  fetched: u64;
  /** After a `Fetch` that is done, the next record to ask this node for. */
  resume: u32;
  /** The harvest of a call is a `Report`, and then this many of `Answer`. */
  answers: u32;
  /** Requests sent since the last progress. */
  tries: u32;
}
