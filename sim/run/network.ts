// Joins modules, radios and batteries into one network that can be run forward and measured.

import { type Config, Policy } from "#layout";
import type { LoadedModule } from "../../host/engines/engine.js";
import { flashNeededBytes } from "../../host/module/flash-size.js";
import { Random } from "../../host/random.js";
import { Batteries } from "../energy/batteries.js";
import { batteryModel, type FailureModel } from "../failure/battery-model.js";
import { Kernel, type TimerGroup } from "../kernel/kernel.js";
import { measureSafety, type SourceSafety } from "../metrics/availability.js";
import { type DrillResult, runDrill } from "../metrics/drill.js";
import { TraceHash } from "../metrics/trace-hash.js";
import { Radio, type RadioListener } from "../radio/radio.js";
import { windowRecords } from "../scenario/consistency.js";
import { nodeConfig, radioSettings } from "../scenario/node-config.js";
import type { PolicyChoice } from "../scenario/policy.js";
import type { Scenario } from "../scenario/schema.js";
import { RecordMaker } from "./records.js";
import { SimNode, type World } from "./sim-node.js";
import { buildSite, type Site } from "./site.js";

export class Network implements World, RadioListener {
  readonly kernel = new Kernel();
  readonly trace = new TraceHash();
  readonly site: Site;
  readonly radio: Radio;
  readonly batteries: Batteries;
  readonly failure: FailureModel;
  readonly wakeTimers: TimerGroup;
  readonly records: RecordMaker;
  readonly nodes: SimNode[];

  constructor(
    readonly module: LoadedModule,
    readonly scenario: Scenario,
    policy: PolicyChoice,
  ) {
    const { kernel } = this;
    const { seed, power } = scenario;
    this.site = buildSite(scenario);
    const { links, chargesJoules } = this.site;
    const mainsPowered = policy.policy === Policy.BaseStation ? this.site.baseStation : undefined;

    this.radio = new Radio(kernel, links, radioSettings(scenario), new Random(seed, "radio"), this);
    this.batteries = new Batteries(
      kernel,
      this.radio.channel,
      { idleWatts: power.idle, sendWatts: power.send, receiveWatts: power.receive },
      chargesJoules.map((joules, node) => (node === mainsPowered ? Number.POSITIVE_INFINITY : joules)),
      (node) => this.kill(node),
    );
    this.failure = batteryModel(this.batteries, scenario.battery.capacity);
    this.wakeTimers = kernel.addTimers(chargesJoules.length, (node) => this.nodes[node].wake());
    this.records = new RecordMaker(scenario.data.record);

    const config = { ...nodeConfig(scenario, policy), baseStationId: this.site.baseStation };
    this.nodes = this.bootNodes(config, mainsPowered);
    this.startRecording(scenario.data.startFull ? config.windowRecords : 0);
  }

  kill(node: number): void {
    this.nodes[node].die();
    this.batteries.disconnect(node);
  }

  safety(): SourceSafety[] {
    return measureSafety(this.nodes, (node) => this.failure.probability(node));
  }

  drill(): DrillResult | null {
    const subject = {
      nodes: this.nodes,
      windowRecords: windowRecords(this.scenario),
      failureProbability: (node: number) => this.failure.probability(node),
      writtenRecord: (source: number, sequence: number) => this.records.make(source, sequence),
    };
    return runDrill(subject, new Random(this.scenario.seed, "drill"));
  }

  onTransmit(sender: number, words: Int32Array, firstWord: number, wordCount: number): void {
    this.trace.addFrame(this.kernel.nowUs, sender, words, firstWord, wordCount);
  }

  onReceive(receiver: number, words: Int32Array, firstWord: number, wordCount: number): void {
    this.nodes[receiver].receive(words, firstWord, wordCount);
  }

  /** A base station writes no records, and has a slot to spare so that it never advertises that it is full. */
  private bootNodes(shared: Config, baseStation: number | undefined): SimNode[] {
    const random = new Random(this.scenario.seed, "nodes");
    // Scenarios hold no real key: a simulated network makes one up.
    const key = { keyLow: BigInt(random.uint32()), keyHigh: BigInt(random.uint32()) };
    const withFlash = (config: Config): Config => ({ ...config, flashBytes: flashNeededBytes(this.module, config) });
    const sensor = withFlash({ ...shared, ...key });
    return this.site.positions.map((_, id, all) => {
      const config = id === baseStation ? withFlash({ ...sensor, replicaSlots: all.length }) : sensor;
      return new SimNode(this, { ...config, id, seed: random.uint32() }, id !== baseStation);
    });
  }

  /** Each source keeps its own phase, as boards that were switched on one by one would. */
  private startRecording(initialRecords: number): void {
    const { interval } = this.scenario.data;
    const record = (node: SimNode): void => node.append(this.records.make(node.id, node.recordsWritten));
    const timers = this.kernel.addTimers(this.nodes.length, (id) => {
      if (!this.nodes[id].isAlive) return;
      record(this.nodes[id]);
      timers.arm(id, this.kernel.nowUs + interval);
    });
    const phases = new Random(this.scenario.seed, "records");
    for (const node of this.nodes) {
      const firstUs = 1 + phases.below(interval);
      if (!node.isSource) continue;
      while (node.recordsWritten < initialRecords) record(node);
      timers.arm(node.id, firstUs);
    }
  }
}
