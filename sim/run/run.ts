// One policy over one scenario, from start to result.

import type { LoadedModule } from "../../host/engines/engine.js";
import { US_PER_HOUR } from "../kernel/time.js";
import { type HourlySample, lifetimeHours, summarise } from "../metrics/availability.js";
import type { DrillResult } from "../metrics/drill.js";
import type { PolicyChoice } from "../scenario/policy.js";
import type { Scenario } from "../scenario/schema.js";
import { Network } from "./network.js";

export interface Measurements {
  policy: string;
  seed: number;
  nodes: number;
  target: number;
  /** SHA-256 of the module that ran. */
  moduleHash: string;
  /** Covers every frame's time, sender and bytes. */
  traceHash: string;
  /** The first whole hour at which a live source was under the target; null if that never happened. */
  lifetimeHours: number | null;
  framesSent: number;
  /** Counted at each node that a frame was meant for, as is `framesCollided`. */
  framesReceived: number;
  framesCollided: number;
  /** Frames that found their sender's queue full. */
  framesDropped: number;
  /** Sending and receiving, over all nodes. */
  radioJoules: number;
  /** The erases of the most worn flash sector in the network. */
  maxSectorErases: number;
  /** Only if a drill was asked for; null if no source was alive for it. */
  drill?: DrillResult | null;
  hourly: HourlySample[];
}

export function runPolicy(
  module: LoadedModule,
  scenario: Scenario,
  policy: PolicyChoice,
  onProgress: (fraction: number) => void = () => {},
): Measurements {
  const network = new Network(module, scenario, policy);
  const { kernel, radio, nodes } = network;
  const endUs = scenario.drill ?? scenario.duration;
  const hourly: HourlySample[] = [];
  for (let hour = 1; hour * US_PER_HOUR <= endUs; hour++) {
    kernel.runUntil(hour * US_PER_HOUR);
    hourly.push(summarise(hour, nodes, network.safety()));
    onProgress(kernel.nowUs / endUs);
  }
  kernel.runUntil(endUs);
  onProgress(1);

  return {
    policy: policy.name,
    seed: scenario.seed,
    nodes: nodes.length,
    target: scenario.target,
    moduleHash: module.hash,
    traceHash: network.trace.digest(),
    lifetimeHours: lifetimeHours(hourly, scenario.target),
    framesSent: radio.framesSent,
    framesReceived: radio.framesReceived,
    framesCollided: radio.framesCollided,
    framesDropped: radio.framesDropped,
    radioJoules: nodes.reduce((sum, { id }) => sum + network.batteries.radioJoules(id), 0),
    maxSectorErases: nodes.reduce((most, { flash }) => flash.eraseCounts.reduce((a, b) => Math.max(a, b), most), 0),
    ...(scenario.drill !== undefined && { drill: network.drill() }),
    hourly,
  };
}
