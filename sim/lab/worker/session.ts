// One run of an experiment, which can be watched and struck as it goes.

import { PPM } from "#layout";
import { InputError } from "../../../common/errors.js";
import { US_PER_HOUR, US_PER_SECOND } from "../../../common/time.js";
import type { LoadedModule } from "../../../host/engines/engine.js";
import { isWholePirrus } from "../../../host/module/own/facts.js";
import type { RunBasics } from "../../run/basics.js";
import { checkStoreFits } from "../../run/flash-room.js";
import type { LogLine } from "../../run/module-output.js";
import { type ModuleRun, startRun } from "../../run/module-run.js";
import type { Modules } from "../../run/modules.js";
import type { PolicyRun } from "../../run/run.js";
import { nodeIds } from "../../run/site.js";
import { settingsFrom } from "../../scenario/grammar.js";
import { loadScenario } from "../../scenario/load.js";
import { standInPolicy } from "../../scenario/policy.js";
import type { Experiment, Strike } from "../experiment.js";
import type { Snapshot } from "../messages.js";
import { FrameLog, KEPT_FRAMES, keep } from "./frame-log.js";
import { settingsWithStrikes } from "./scenario-file.js";

export class Session {
  readonly run: PolicyRun | ModuleRun;
  /** Once the run has ended. */
  result: RunBasics | undefined;
  private readonly log: FrameLog;
  /** By node, the latest that it has logged. */
  private readonly lines: LogLine[][] = [];

  constructor(
    builtIn: Modules,
    public experiment: Experiment,
    own?: LoadedModule,
  ) {
    const scenario = loadScenario(settingsFrom(settingsWithStrikes(experiment), experiment.name), experiment.name);
    const [chosen] = scenario.policies;
    const runsOwn = experiment.own?.kind === "module" || chosen.file === experiment.own?.fileName;
    const modules = own && runsOwn ? { ...builtIn, node: own } : builtIn;
    const isPirrus = isWholePirrus(modules.node);
    checkStoreFits(modules.node, scenario);
    this.log = new FrameLog(nodeIds(scenario).length, scenario.radio.mac === "lora", isPirrus);
    const policy = isPirrus ? chosen : standInPolicy(experiment.own?.facts.name ?? "");
    const onLine = (node: number, line: LogLine): void => {
      this.lines[node] ??= [];
      keep(this.lines[node], line, KEPT_FRAMES);
    };
    this.run = startRun(modules, scenario, policy, { tap: this.log, onLine });
  }

  get nowUs(): number {
    return this.run.network.kernel.nowUs;
  }

  runUntil(untilUs: number): void {
    if (untilUs < this.run.endUs) this.run.runUntil(untilUs);
    else this.result ??= this.run.finish();
  }

  /**
   * In a replay this is a timer, which fires in a fixed order among others that are due with it. So it is done at the
   * next whole second at which nothing else is due, not even the hourly sample, and the order cannot matter.
   */
  strike(effect: Strike["type"], nodes: number[]): void {
    const { run, experiment } = this;
    const { kernel, site } = run.network;
    for (let second = Math.floor(this.nowUs / US_PER_SECOND) + 1; second * US_PER_SECOND < run.endUs; second++) {
      const atUs = second * US_PER_SECOND;
      run.runUntil(atUs - 1);
      if (kernel.nextDueUs() <= atUs || atUs % US_PER_HOUR === 0) continue;
      run.runUntil(atUs);
      run.network.strike({ atUs, nodes, effect: effect === "kill" ? "scripted" : "reboot" });
      const strike = { at: `${second}s`, type: effect, nodes: nodes.map((node) => site.ids[node]) };
      this.experiment = { ...experiment, strikes: [...experiment.strikes, strike] };
      return;
    }
    throw new InputError(`The run is at its end. Restart it to ${effect} a node`);
  }

  snapshot(chosen: number | undefined): Snapshot {
    const { network } = this.run;
    const { nodes, batteries, policy } = network;
    const safety = network.isPirrus ? network.safety() : [];
    const frame = {
      ...this.run.frameNow(),
      availabilityPpm: safety.map(({ availability }) => Math.floor(availability * PPM)),
    };
    return {
      nowUs: this.nowUs,
      run: {
        policy: policy.name,
        lifetimeHours: null,
        frames: [frame],
        holders: safety.map(({ holders }) => [[0, holders]]),
        stations: nodes.filter(({ isSource }) => !isSource).map(({ id }) => id),
        deaths: nodes.map(({ death }) => (death ? { hours: death.atUs / US_PER_HOUR, cause: death.cause } : null)),
      },
      charges: nodes.map(({ id }) => batteries.charge(id)),
      flights: this.log.takeFlights(),
      frames: chosen !== undefined && chosen < nodes.length ? this.log.framesOf(chosen) : undefined,
      lines: chosen === undefined ? undefined : this.lines[chosen]?.toReversed(),
    };
  }
}
