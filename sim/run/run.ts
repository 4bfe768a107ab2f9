// One policy over one scenario, from start to result.

import { US_PER_HOUR } from "../../common/time.js";
import { type HourlySample, lifetimeHours, summarise } from "../metrics/availability.js";
import type { DrillResult } from "../metrics/drill.js";
import type { RecordCounts } from "../metrics/ledger.js";
import { TimelineRecorder } from "../metrics/timeline.js";
import type { PolicyChoice } from "../scenario/policy.js";
import type { Scenario } from "../scenario/schema.js";
import type { HourBasics, RunBasics } from "./basics.js";
import { HourlyRun, type Recorded, type RunOptions } from "./hourly-run.js";
import type { Modules } from "./modules.js";
import type { NodeOutcome } from "./outcomes.js";
import { asReadings, type ReadingCounts } from "./reading-ledger.js";

export interface Measurements extends RunBasics {
  target: number;
  /** The first whole hour at which a live source was under the target or none was alive; null if that never happened. */
  lifetimeHours: number | null;
  /** The share of live sources' hours in which they met the target; null if there were none. */
  shareAtTarget: number | null;
  /** The same of all sources' hours, where a dead source misses. Null in a run of under an hour. */
  shareAliveAtTarget: number | null;
  records: RecordCounts;
  readings: ReadingCounts;
  perNode: NodeOutcome[];
  /** Only if a drill was asked for; null if no source was alive for it. */
  drill?: DrillResult | null;
  hourly: HourlySample[];
}

/** What to keep of a run, besides its measurements. */
export interface Recording {
  wantsTimeline?: boolean;
  /** Where to write a capture of its frames. */
  captureFolder?: string;
}

export type RecordedRun = Recorded<Measurements>;

/** False for a run of another protocol. */
export function hasReplicas(run: RunBasics): run is Measurements {
  return "readings" in run;
}

export class PolicyRun extends HourlyRun<Measurements> {
  private readonly recorder: TimelineRecorder | undefined;
  private readonly hourly: HourlySample[] = [];
  private readonly hourCounts: Pick<NodeOutcome, "hoursUnderTarget" | "bestEffortHours">[];
  private sourceHours = 0;
  private lifetime: number | null = null;

  constructor(modules: Modules, scenario: Scenario, policy: PolicyChoice, options: RunOptions = {}) {
    super(modules, scenario, policy, options);
    const { nodes, failure } = this.network;
    this.recorder = options.wantsTimeline
      ? new TimelineRecorder(nodes, Math.floor(this.endUs / US_PER_HOUR), (node) => failure.probability(node))
      : undefined;
    this.hourCounts = nodes.map(() => ({ hoursUnderTarget: 0, bestEffortHours: 0 }));
  }

  /** It ends with the last visit. */
  finish(onProgress?: (fraction: number) => void): RecordedRun {
    const { network, recorder } = this;
    this.runUntil(this.endUs, onProgress);
    network.visit();
    const { hourly, ...measurements } = this.measure();
    onProgress?.(1);
    return {
      ...measurements,
      ...(network.scenario.drill !== undefined && { drill: network.drill() }),
      hourly,
      ...(recorder && { timeline: recorder.timeline }),
    };
  }

  /** The fates of records and readings are as of the last visit. */
  measure(): Measurements {
    const { network, sourceHours } = this;
    const { nodes, ledger, scenario, kernel } = network;
    const { perNode: nodeBasics, ...basics } = this.basics();
    const perNode = nodes.map(({ id, recordsWritten, isBestEffort }) =>
      Object.assign(
        nodeBasics[id],
        { recordsWritten, recordsLost: ledger.lostBy(id), isBestEffort },
        this.hourCounts[id],
      ),
    );
    const missedHours = perNode.reduce((sum, { hoursUnderTarget }) => sum + hoursUnderTarget, 0);
    const plannedHours = this.hourly.length * nodes.filter(({ isSource }) => isSource).length;
    const records = ledger.counts(scenario.failure.visit !== undefined);
    return {
      ...basics,
      target: scenario.target,
      lifetimeHours: this.lifetime,
      shareAtTarget: sourceHours > 0 ? 1 - missedHours / sourceHours : null,
      shareAliveAtTarget: plannedHours > 0 ? (sourceHours - missedHours) / plannedHours : null,
      records,
      readings: {
        planned: network.recording.plannedBy(kernel.nowUs),
        ...(network.readingLedger?.counts() ?? asReadings(records)),
      },
      perNode,
      hourly: this.hourly,
    };
  }

  protected onHour(basics: HourBasics): void {
    const { network, hourly, hourCounts } = this;
    const { nodes, ledger, scenario } = network;
    const safety = network.safety();
    hourly.push({ ...summarise(basics.hour, nodes, safety), ...basics });
    this.lifetime ??= lifetimeHours(hourly.slice(-1), scenario.target);
    this.recorder?.offer(basics.hour, safety, basics.hour === this.lifetime);
    ledger.predict(safety);
    for (const { id, isAlive, isSource, isBestEffort } of nodes) {
      if (!isAlive) continue;
      hourCounts[id].hoursUnderTarget += Number(isSource && safety[id].availability < scenario.target);
      hourCounts[id].bestEffortHours += Number(isBestEffort);
      this.sourceHours += Number(isSource);
    }
  }
}
