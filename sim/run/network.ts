// Joins modules, radios and batteries into one network that can be run forward and measured.

import { type Config, Policy } from "#layout";
import { sameBytes } from "../../common/bytes.js";
import { InputError } from "../../common/errors.js";
import { Kernel } from "../../common/kernel/kernel.js";
import { Random } from "../../common/random.js";
import { Arena } from "../../host/engines/arena.js";
import { flashNeededBytes } from "../../host/module/flash-size.js";
import type { NetworkKey } from "../../host/module/key-file.js";
import { usualFlashBytes } from "../../host/module/own/contract.js";
import { isOwn, isWholePirrus } from "../../host/module/own/facts.js";
import { Batteries } from "../energy/batteries.js";
import { chargeModel } from "../failure/charge-model.js";
import type { Temperatures } from "../failure/heat.js";
import type { DeathCause, FailureModel } from "../failure/model.js";
import { VisitModel } from "../failure/visit-model.js";
import type { Zones } from "../failure/zones.js";
import { measureSafety, type SourceSafety } from "../metrics/availability.js";
import { type DrillResult, runDrill } from "../metrics/drill.js";
import { RecordLedger } from "../metrics/ledger.js";
import { TraceHash } from "../metrics/trace-hash.js";
import type { Links } from "../radio/links.js";
import { type LinkListener, SleepingRadios } from "../radio/lora/sleeping-radios.js";
import { Radio } from "../radio/radio.js";
import type { Radios } from "../radio/radios.js";
import { packsReadings } from "../scenario/data-shape.js";
import { airSettings, loraConfig } from "../scenario/lora.js";
import { nodeConfig, radioSettings, windowRecords } from "../scenario/node-config.js";
import type { PolicyChoice } from "../scenario/policy.js";
import { idleWatts, supplyOf, wattsOf } from "../scenario/power.js";
import type { Scenario } from "../scenario/schema.js";
import {
  clockRates,
  failureZones,
  hazardsOf,
  type ScriptedEvent,
  scriptedEvents,
  siteTemperatures,
} from "./environment.js";
import { ModuleOutput } from "./module-output.js";
import type { Modules } from "./modules.js";
import { Processors } from "./processors.js";
import { ReadingLedger } from "./reading-ledger.js";
import { makerFor, Recording } from "./recording.js";
import type { Maker } from "./records.js";
import { SimNode, type World } from "./sim-node.js";
import { Site } from "./site.js";

/** Sees every frame that is put on the air. */
export interface FrameTap {
  addFrame(
    timeUs: number,
    words: Int32Array,
    firstWord: number,
    bytes: number,
    preambleSymbols: number,
    sender: number,
    receiver: number,
  ): void;
}

/** Radios beyond the nodes', for a collector. */
export interface Visitors {
  /** The site's, with theirs added. */
  links: Links;
  onReceive(words: Int32Array): void;
}

export class Network implements World, LinkListener {
  readonly kernel = new Kernel();
  readonly trace = new TraceHash();
  readonly site: Site;
  readonly arena: Arena;
  readonly radio: Radios;
  readonly batteries: Batteries;
  readonly failure: FailureModel;
  readonly processors: Processors;
  readonly records: Maker;
  readonly recording: Recording;
  readonly celsiusAt: Temperatures;
  readonly zones: Zones;
  readonly nodes: SimNode[] = [];
  readonly ledger: RecordLedger;
  /** Only where readings are packed. */
  readonly readingLedger: ReadingLedger | undefined;
  /** Scenarios hold no real key: a simulated network makes one up. */
  readonly key: NetworkKey;
  /** False for another protocol, which has no safety, no drill and nothing in the ledgers. */
  readonly isPirrus: boolean;
  /** Only where the module has code of the user's own. */
  readonly observers: ModuleOutput | undefined;
  /** The same, unless that is only a selection rule, which can neither log nor report. */
  readonly output: ModuleOutput | undefined;

  constructor(
    private readonly modules: Modules,
    readonly scenario: Scenario,
    readonly policy: PolicyChoice,
    private readonly tap?: FrameTap,
    private readonly visitors?: Visitors,
  ) {
    const { kernel } = this;
    if (policy.file !== undefined && !isOwn(modules.node)) {
      throw new InputError(`${policy.file}: only the built-in policies can be run here`);
    }
    this.isPirrus = isWholePirrus(modules.node);
    this.site = new Site(scenario);
    this.observers = isOwn(modules.node) ? new ModuleOutput(kernel, this.site.ids) : undefined;
    this.output = policy.file === undefined ? this.observers : undefined;
    const baseStation = policy.policy === Policy.BaseStation ? this.site.baseStation : undefined;
    const rates = clockRates(scenario, this.site);
    this.zones = failureZones(scenario, this.site);
    const config = { ...nodeConfig(scenario, policy), baseStationId: this.site.baseStation };
    const random = new Random(scenario.seed, "nodes");
    this.key = { keyLow: BigInt(random.uint32()), keyHigh: BigInt(random.uint32()) };
    const configs = this.configsOf(config, baseStation);
    const { links } = visitors ?? this.site;
    const loraCount = scenario.radio.mac === "lora" ? links.firstLink.length - 1 : 0;
    this.arena = new Arena(
      [
        { module: modules.node, count: configs.length },
        { module: modules.lora, count: loraCount },
      ],
      configs.map(({ flashBytes }) => flashBytes),
    );
    this.radio = this.buildRadios(links, rates, loraCount);
    this.celsiusAt = siteTemperatures(scenario, this.site);
    this.batteries = this.connectBatteries(baseStation);
    this.failure = this.startFailures(baseStation);
    this.processors = new Processors(kernel, this.arena.instancesOf(modules.node, configs.length, this.radio), rates);
    this.records = makerFor(scenario);

    this.nodes = configs.map(
      (each, id) =>
        new SimNode(this, each, { id, zone: this.zones.zoneOf[id], seed: random.uint32() }, id !== baseStation),
    );
    this.ledger = new RecordLedger(this.nodes, config.windowRecords);
    this.readingLedger =
      this.isPirrus && packsReadings(scenario) ? new ReadingLedger(this.nodes, this.records) : undefined;
    if (scenario.clock.told) for (const node of this.nodes) node.tellTime();
    this.recording = new Recording(
      kernel,
      scenario,
      this.nodes,
      this.records,
      this.processors.clockRates,
      () => this.isOver,
      this.isPirrus,
    );
    this.scheduleEvents();
    this.scheduleVisits();
    this.scheduleReboots();
  }

  /** A last visit can outlast the scenario. It finds the network as it was then: none dies, and none records. */
  get isOver(): boolean {
    return this.visitors !== undefined && this.kernel.nowUs > this.scenario.duration;
  }

  kill(node: number, cause: DeathCause = "scripted"): void {
    if (!this.isOver) this.nodes[node].die(cause);
  }

  /** Does now what the event does. */
  strike({ nodes, effect }: ScriptedEvent): void {
    for (const node of nodes) {
      if (effect !== "reboot") this.kill(node, effect);
      else if (this.nodes[node].isAlive) this.nodes[node].reboot();
    }
  }

  /** An ideal visit, which takes all that the live nodes have in no time, and tells them the time. */
  visit(): void {
    if (this.isPirrus) this.ledger.collect();
    this.readingLedger?.collect(this.kernel.nowUs);
    for (const node of this.nodes) if (node.isAlive) node.tellTime();
  }

  safety(): SourceSafety[] {
    return measureSafety(this.nodes, this.failureProbabilities(), this.zones);
  }

  failureProbabilities(): number[] {
    return this.nodes.map(({ id }) => this.failure.probability(id));
  }

  drill(): DrillResult | null {
    const subject = {
      nodes: this.nodes,
      windowRecords: windowRecords(this.scenario),
      probabilities: this.failureProbabilities(),
      zones: this.zones,
      isAsWritten: (source: number, sequence: number, record: Uint8Array) =>
        this.readingLedger?.isAsWritten(source, record) ?? sameBytes(record, this.records.make(source, sequence)),
    };
    return runDrill(subject, new Random(this.scenario.seed, "drill"));
  }

  workJoules(node: number): { flash: number; sensing: number; computing: number } {
    const { power } = this.scenario;
    // A node reads its battery as it boots, which is before it is listed.
    const board: SimNode | undefined = this.nodes[node];
    return {
      flash: (board?.flash.programmedBytes ?? 0) * power.flash,
      sensing: (board?.readingsTaken ?? 0) * power.reading,
      computing: board ? this.processors.calls[node] * power.compute : 0,
    };
  }

  onRated(receiver: number, quality: number): void {
    this.nodes[receiver]?.instance.setStatusField("linkQuality", quality);
  }

  onBusy(node: number, isBusy: boolean): void {
    this.nodes[node]?.setLinkBusy(isBusy);
  }

  onTransmit(
    sender: number,
    words: Int32Array,
    firstWord: number,
    bytes: number,
    preambleSymbols: number,
    receiver: number,
  ): void {
    this.trace.addFrame(this.kernel.nowUs, sender, words, firstWord, bytes);
    this.tap?.addFrame(this.kernel.nowUs, words, firstWord, bytes, preambleSymbols, sender, receiver);
  }

  onReceive(receiver: number, words: Int32Array, firstWord: number, bytes: number): void {
    if (receiver < this.nodes.length) this.processors.receive(receiver, words, firstWord, bytes);
    else this.visitors?.onReceive(words.subarray(firstWord, firstWord + bytes / 4));
  }

  private buildRadios(links: Links, rates: Float64Array, loraCount: number): Radios {
    const { kernel, scenario } = this;
    const random = new Random(scenario.seed, "radio");
    const settings = radioSettings(scenario);
    if (settings) return new Radio(kernel, links, settings, random, this);
    const lora = {
      config: loraConfig(scenario),
      air: airSettings(scenario),
      clockRateOf: (node: number) => rates[node] ?? 1,
    };
    return new SleepingRadios(kernel, links, this.arena.instancesOf(this.modules.lora, loraCount), lora, random, this);
  }

  private connectBatteries(mainsPowered: number | undefined): Batteries {
    const { scenario } = this;
    const draw = {
      idleWatts: idleWatts(scenario, this.policy.policy),
      sendWatts: wattsOf(scenario, "send"),
      receiveWatts: wattsOf(scenario, "receive"),
      workJoules: (node: number): number => {
        const { flash, sensing, computing } = this.workJoules(node);
        return flash + sensing + computing;
      },
    };
    const charges = this.site.chargesJoules.map((joules, node) =>
      node === mainsPowered ? Number.POSITIVE_INFINITY : joules,
    );
    return new Batteries(this.kernel, this.radio.channel, draw, supplyOf(scenario, this.celsiusAt), charges, {
      onFlat: (node) => this.kill(node, "battery"),
      onCharged: (node) => this.nodes[node].revive(),
    });
  }

  private startFailures(reliableNode: number | undefined): FailureModel {
    const hazards = hazardsOf(this.scenario, this.celsiusAt);
    if (!hazards) return chargeModel(this.batteries, this.scenario.failure.suddenDeath, reliableNode);
    const random = new Random(this.scenario.seed, "failures");
    const onDeath = (node: number): void => this.kill(node, "hazard");
    return new VisitModel(this.kernel, this.batteries, hazards, this.site.ids.length, reliableNode, random, onDeath);
  }

  private scheduleEvents(): void {
    const events = scriptedEvents(this.scenario, this.site);
    const timers = this.kernel.addTimers(events.length, (index) => this.strike(events[index]));
    for (const [index, { atUs }] of events.entries()) timers.arm(index, atUs);
  }

  private scheduleReboots(): void {
    const { rebootEvery } = this.scenario.failure;
    if (rebootEvery === undefined) return;
    // A stream each, so that one node's death moves no other's reboots.
    const streams = this.nodes.map(({ id }) => new Random(this.scenario.seed, `reboots ${id}`));
    const armNext = (id: number): void =>
      timers.arm(id, this.kernel.nowUs + Math.ceil(-Math.log(1 - streams[id].fraction()) * rebootEvery));
    const timers = this.kernel.addTimers(this.nodes.length, (id) => {
      if (this.nodes[id].isAlive && !this.isOver) this.nodes[id].reboot();
      armNext(id);
    });
    for (const { id } of this.nodes) armNext(id);
  }

  private scheduleVisits(): void {
    const { visit } = this.scenario.failure;
    if (visit === undefined) return;
    const timer = this.kernel.addTimers(1, () => {
      // With a collector in the network, only its own visits may touch the nodes.
      if (this.visitors) this.ledger.collect();
      else this.visit();
      timer.arm(0, this.kernel.nowUs + visit);
    });
    timer.arm(0, visit);
  }

  /** A base station writes no records, and has a slot to spare so that it never advertises that it is full. */
  private configsOf(shared: Config, baseStation: number | undefined): Config[] {
    const withFlash = (config: Config): Config => ({
      ...config,
      flashBytes: this.isPirrus
        ? flashNeededBytes(this.modules.node, config)
        : usualFlashBytes(config, this.scenario.storage.flash),
    });
    const sensor = withFlash({ ...shared, ...this.key });
    return this.site.positions.map((_, id, all) =>
      id === baseStation ? withFlash({ ...sensor, replicaSlots: all.length }) : sensor,
    );
  }
}
