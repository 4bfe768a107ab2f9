// A run of any protocol, which can be taken forward a little at a time, and measured on the way. Neither changes its course.

import { US_PER_HOUR } from "../../common/time.js";
import { splitsBy } from "../metrics/splits.js";
import type { Timeline, TimelineFrame } from "../metrics/timeline.js";
import type { PolicyChoice } from "../scenario/policy.js";
import type { Scenario } from "../scenario/schema.js";
import type { HourBasics, RunBasics } from "./basics.js";
import { partners } from "./connectivity.js";
import type { LineListener } from "./module-output.js";
import type { Modules } from "./modules.js";
import { type FrameTap, Network } from "./network.js";
import { outcomesIn } from "./outcomes.js";

/** How often a run takes note of what its module has reported. */
export const OUTPUT_SAMPLES = 200;

export interface RunOptions {
  wantsTimeline?: boolean;
  tap?: FrameTap;
  onLine?: LineListener;
}

/** The timeline is there only if it was asked for. */
export type Recorded<Result> = Result & { timeline?: Timeline };

function radioJoules({ nodes, batteries }: Network): number {
  return nodes.reduce((sum, { id }) => sum + batteries.radioJoules(id), 0);
}

/** A flat node counts, and one that was destroyed does not. */
function lowestCharge({ nodes, batteries }: Network): number | null {
  const powered = nodes.filter(({ death }) => death === undefined || death.cause === "battery");
  return powered.length > 0 ? powered.reduce((least, { id }) => Math.min(least, batteries.charge(id)), 1) : null;
}

export abstract class HourlyRun<Result extends RunBasics> {
  readonly network: Network;
  readonly endUs: number;
  private readonly hoursShortOfAirtime: number[];
  private hours = 0;
  private outputSamples = 0;

  constructor(
    private readonly modules: Modules,
    scenario: Scenario,
    policy: PolicyChoice,
    { tap, onLine }: RunOptions,
  ) {
    this.network = new Network(modules, scenario, policy, tap);
    if (onLine) this.network.output?.listen(onLine);
    this.endUs = scenario.drill ?? scenario.duration;
    this.hoursShortOfAirtime = this.network.nodes.map(() => 0);
  }

  /** So far. */
  abstract measure(): Result;

  /** Runs to the end. */
  abstract finish(onProgress?: (fraction: number) => void): Recorded<Result>;

  protected abstract onHour(sample: HourBasics): void;

  /** `number` counts from 1 to `OUTPUT_SAMPLES`. */
  protected onOutputSample?(number: number): void;

  /** Samples each whole hour on the way. */
  runUntil(untilUs: number, onProgress?: (fraction: number) => void): void {
    const { kernel, output } = this.network;
    for (;;) {
      const hourUs = (this.hours + 1) * US_PER_HOUR;
      const sampleUs = output ? Math.round(((this.outputSamples + 1) / OUTPUT_SAMPLES) * this.endUs) : hourUs;
      if (Math.min(hourUs, sampleUs) > untilUs) break;
      kernel.runUntil(Math.min(hourUs, sampleUs));
      if (hourUs <= sampleUs) this.sampleHour();
      if (output && sampleUs <= hourUs) {
        output.sample();
        this.outputSamples++;
        this.onOutputSample?.(this.outputSamples);
      }
      onProgress?.(kernel.nowUs / this.endUs);
    }
    kernel.runUntil(untilUs);
  }

  /** The network as a map shows it now, less the availability, which only Pirrus has. */
  frameNow(): TimelineFrame {
    const { network } = this;
    const { nodes, kernel, output } = network;
    return {
      hour: kernel.nowUs / US_PER_HOUR,
      failurePermille: network.failureProbabilities().map((probability) => Math.round(1000 * probability)),
      availabilityPpm: [],
      reported: output && nodes.map(({ id }) => output.reportedBy(id)),
    };
  }

  protected basics(): Omit<RunBasics, "hourly"> {
    const { network } = this;
    const { radio, nodes, scenario } = network;
    const { nowUs } = network.kernel;
    const neighbours = partners(network.site.links);
    const perNode = outcomesIn(network, this.hoursShortOfAirtime, neighbours);
    return {
      policy: network.policy.name,
      seed: scenario.seed,
      nodes: nodes.length,
      moduleHash: this.modules.node.hash,
      traceHash: network.trace.digest(),
      framesSent: radio.framesSent,
      framesReceived: radio.framesReceived,
      framesCollided: radio.framesCollided,
      framesDropped: radio.framesDropped,
      radioJoules: radioJoules(network),
      maxSectorErases: nodes.reduce((most, { flash }) => flash.eraseCounts.reduce((a, b) => Math.max(a, b), most), 0),
      maxChannelUse: nodes.reduce((most, { id }) => Math.max(most, radio.channel.timeBusyUs(id, nowUs) / nowUs), 0),
      maxDutyCycle: perNode.reduce((most, { maxDutyCycle }) => Math.max(most, maxDutyCycle), 0),
      splits: splitsBy(perNode, neighbours),
      perNode,
      ...network.output?.soFar(),
    };
  }

  private sampleHour(): void {
    const { network } = this;
    const live = network.nodes.filter(({ isAlive }) => isAlive);
    for (const { id } of live) this.hoursShortOfAirtime[id] += Number(network.radio.isShortOfAirtime?.(id) ?? false);
    const hour = ++this.hours;
    this.onHour({ hour, alive: live.length, radioJoules: radioJoules(network), minCharge: lowestCharge(network) });
  }
}
