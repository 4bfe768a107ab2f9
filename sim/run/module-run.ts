// A run of a protocol other than Pirrus.

import { isWholePirrus } from "../../host/module/own/facts.js";
import { MAX_NODE_FRAMES, type Timeline } from "../metrics/timeline.js";
import type { PolicyChoice } from "../scenario/policy.js";
import type { Scenario } from "../scenario/schema.js";
import type { HourBasics, RunBasics } from "./basics.js";
import { HourlyRun, OUTPUT_SAMPLES, type Recorded, type RunOptions } from "./hourly-run.js";
import type { Modules } from "./modules.js";
import { PolicyRun } from "./run.js";

/** A node's reported numbers take this many times the room of the rest of its state. */
const REPORT_WEIGHT = 2;

export class ModuleRun extends HourlyRun<RunBasics> {
  private readonly hourly: HourBasics[] = [];
  private readonly timeline: Timeline | undefined;

  constructor(modules: Modules, scenario: Scenario, policy: PolicyChoice, options: RunOptions = {}) {
    super(modules, scenario, policy, options);
    this.timeline = options.wantsTimeline ? { frames: [], holders: [], stations: [] } : undefined;
  }

  measure(): RunBasics {
    return { ...this.basics(), hourly: this.hourly };
  }

  finish(onProgress?: (fraction: number) => void): Recorded<RunBasics> {
    const { timeline } = this;
    this.runUntil(this.endUs, onProgress);
    return { ...this.measure(), ...(timeline && { timeline }) };
  }

  protected onHour(sample: HourBasics): void {
    this.hourly.push(sample);
  }

  /** A large network keeps fewer frames for the map, and always the last. */
  protected override onOutputSample(number: number): void {
    const step = Math.ceil((REPORT_WEIGHT * OUTPUT_SAMPLES * this.network.nodes.length) / MAX_NODE_FRAMES);
    if ((OUTPUT_SAMPLES - number) % step === 0) this.timeline?.frames.push(this.frameNow());
  }
}

/** Of the kind that the module calls for. */
export function startRun(
  modules: Modules,
  scenario: Scenario,
  policy: PolicyChoice,
  options?: RunOptions,
): PolicyRun | ModuleRun {
  return new (isWholePirrus(modules.node) ? PolicyRun : ModuleRun)(modules, scenario, policy, options);
}
