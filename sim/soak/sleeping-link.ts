// Carries a soak's frames through lora.wasm and the simulator's LoRa channel, with its collisions and duty cycle.

import { COLLECTOR_ID, LORA_ABI_VERSION, type LoraConfig, MAX_LORA_MTU_BYTES, PPM } from "#layout";
import { bytesAt } from "../../common/bytes.js";
import { Kernel } from "../../common/kernel/kernel.js";
import { Random } from "../../common/random.js";
import { US_PER_MS } from "../../common/time.js";
import type { LoadedModule } from "../../host/engines/engine.js";
import type { VirtualClock } from "../../host/testing/clock.js";
import type { TestNode } from "../../host/testing/test-node.js";
import { packLinks } from "../radio/links.js";
import { type LinkListener, SleepingRadios } from "../radio/lora/sleeping-radios.js";
import { pick, wholeBetween } from "./draw.js";
import type { Topology } from "./topology.js";
import { Violation } from "./violation.js";

const AIR = { fadingDb: 0, captureDb: 6, missedChecks: 0.02, loss: 0 };

export function drawLora(random: Random, mtuBytes: number, clockTolerancePpm: number): LoraConfig {
  return {
    abiVersion: LORA_ABI_VERSION,
    id: 0,
    seed: 0,
    networkId: 0,
    clockTolerancePpm,
    mtuBytes: Math.min(mtuBytes, MAX_LORA_MTU_BYTES),
    spreadingFactor: wholeBetween(random, 7, 9),
    bandwidthKhz: pick(random, [125, 250, 500]),
    codingRate: 5,
    dutyCyclePpm: pick(random, [0.01, 0.1, 1]) * PPM,
    wakeMs: wholeBetween(random, 100, 2000),
    frequencyHz: 0,
    sendDbm: 0,
  };
}

export class SleepingLink implements LinkListener {
  /** Gets each frame that a link passes up to its node. */
  onArrival: (receiver: TestNode, frame: Uint8Array, sender: TestNode) => void = () => {};
  private readonly kernel = new Kernel();
  private readonly radios: SleepingRadios;
  /** By site, the last board that was there. */
  private readonly boards: { node: TestNode; clockRate: number }[] = [];
  private readonly lastSender: number[] = [];
  private cancelTick = (): void => {};

  constructor(
    private readonly clock: VirtualClock,
    module: LoadedModule,
    private readonly config: LoraConfig,
    { neighbours }: Topology,
    seed: number,
  ) {
    const links = packLinks(neighbours.map((list) => list.map((receiver) => ({ receiver, delivery: 1 }))));
    const settings = {
      config,
      air: { ...config, ...AIR },
      clockRateOf: (site: number) => this.boards[site].clockRate,
      idOf: (site: number) => this.boards[site].node.id,
    };
    this.radios = new SleepingRadios(this.kernel, links, module, settings, new Random(seed, "air"), this);
  }

  /** For a node that is on. */
  install(site: number, node: TestNode, clockRate: number): void {
    this.boards[site] = { node, clockRate };
    this.setPower(node, true);
  }

  setPower(node: TestNode, isOn: boolean): void {
    this.atSiteOf(node, (site) => this.radios.setPower(site, isOn));
  }

  /** The collector is on a cable. */
  send(node: TestNode, frame: Uint8Array, receiver: number): void {
    if (receiver === COLLECTOR_ID) return;
    const words = new Int32Array(frame.buffer, frame.byteOffset, frame.length / 4);
    this.atSiteOf(node, (site) => this.radios.send(site, words, 0, frame.length, receiver));
  }

  /** The share of transmissions that a direction delivers. Directions are in the topology's order. */
  setDelivery(direction: number, share: number): void {
    this.radios.channel.delivery[direction] = share;
  }

  checkDutyCycle(): void {
    for (const [site, { node }] of this.boards.entries()) {
      const share = this.radios.channel.duty.highestShare(site);
      if (share > this.config.dutyCyclePpm / PPM)
        throw new Violation("duty-cycle", `node ${node.id} sent for ${100 * share}% of an hour`);
    }
  }

  onTransmit(): void {}

  onRated(site: number, quality: number, sender: number): void {
    this.lastSender[site] = sender;
    this.boards[site].node.running.setStatusField("linkQuality", quality);
  }

  /** This and `onBusy` may come while a node is running, so they enter none themselves. */
  onReceive(site: number, words: Int32Array, firstWord: number, bytes: number): void {
    const frame = bytesAt(words, firstWord, bytes).slice();
    this.onArrival(this.boards[site].node, frame, this.boards[this.lastSender[site]].node);
  }

  onBusy(site: number, isBusy: boolean): void {
    const { node } = this.boards[site];
    node.running.setStatusField("isLinkBusy", Number(isBusy));
    if (!isBusy) this.clock.after(0, () => node.call("resume"));
  }

  private atSiteOf(node: TestNode, act: (site: number) => void): void {
    const site = this.boards.findIndex((board) => board?.node === node);
    if (site >= 0) this.catchUp(() => act(site));
  }

  /** The radios keep finer time than the nodes, and so have a clock of their own. */
  private catchUp(act: () => void = () => {}): void {
    const { kernel, clock } = this;
    kernel.runUntil(clock.nowMs * US_PER_MS);
    act();
    this.cancelTick();
    const dueMs = Math.ceil(kernel.nextDueUs() / US_PER_MS);
    if (Number.isFinite(dueMs)) this.cancelTick = clock.after(Math.max(0, dueMs - clock.nowMs), () => this.catchUp());
  }
}
