// What is measured of any protocol. Pirrus's own measures extend these.

import type { Split } from "../metrics/splits.js";
import type { Output } from "./module-output.js";
import type { NodeBasics } from "./outcomes.js";

export interface HourBasics {
  hour: number;
  alive: number;
  /** Sending and receiving since the start, over all nodes. */
  radioJoules: number;
  /** The emptiest battery, as a share of a full one; null once every node is destroyed. */
  minCharge: number | null;
}

/** Only a run of the user's own code has the fields of `Output`. */
export interface RunBasics extends Partial<Output> {
  /** For a protocol other than Pirrus, the name of its file. */
  policy: string;
  seed: number;
  nodes: number;
  /** SHA-256 of the module that ran. */
  moduleHash: string;
  /** Covers every frame's time, sender and bytes. */
  traceHash: string;
  framesSent: number;
  /** Counted at each node that a frame was meant for, as is `framesCollided`. */
  framesReceived: number;
  framesCollided: number;
  /** Frames that found their sender's queue full, or the channel busy too often. */
  framesDropped: number;
  /** Sending and receiving, over all nodes. */
  radioJoules: number;
  /** The erases of the most worn flash sector in the network. */
  maxSectorErases: number;
  /** The share of the time that the busiest node sent or heard a frame. */
  maxChannelUse: number;
  /** The largest share of any sliding hour in which one node was sending. */
  maxDutyCycle: number;
  splits: Split[];
  perNode: NodeBasics[];
  hourly: HourBasics[];
}
