// The boards of one seed, on the test kit's network.

import { Random } from "../../common/random.js";
import { US_PER_MS } from "../../common/time.js";
import { type DecodedFrame, decodeFrame } from "../../host/module/frames.js";
import { TestNetwork } from "../../host/testing/test-network.js";
import type { TestNode } from "../../host/testing/test-node.js";
import { unixMsAt } from "../run/calendar.js";
import type { Modules } from "../run/modules.js";
import { Board } from "./board.js";
import { ageStore, seedFor } from "./counters.js";
import { chance, pick } from "./draw.js";
import { Ledger } from "./ledger.js";
import type { Plan } from "./plan.js";
import { SleepingLink } from "./sleeping-link.js";
import { within } from "./topology.js";

/** Of boards that take readings, those that are told the time as they are installed. */
const TOLD_SHARE = 0.15;

export function drawCharge(random: Random): number {
  return random.between(0.1, 0.95);
}

/** Tells which node sent a frame, as the id in the frame cannot. */
class WatchedNetwork extends TestNetwork {
  onSent: ((sender: TestNode, frame: DecodedFrame) => void) | undefined;
  sleepingLink: SleepingLink | undefined;

  /** What the link passes up still meets the faults of a plain one. */
  sleepOn(link: SleepingLink): void {
    this.sleepingLink = link;
    link.onArrival = (receiver, bytes, sender) => this.carryTo(receiver, sender, decodeFrame(bytes) as DecodedFrame);
  }

  onPower(node: TestNode, isOn: boolean): void {
    this.sleepingLink?.setPower(node, isOn);
  }

  protected override carry(sender: TestNode, frame: DecodedFrame, receiver: number): number[] {
    if (!this.sleepingLink) return super.carry(sender, frame, receiver);
    this.sleepingLink.send(sender, frame.bytes, receiver);
    return [];
  }

  override transmit(sender: TestNode, bytes: Uint8Array, receiver: number): DecodedFrame {
    const frame = super.transmit(sender, bytes, receiver);
    this.onSent?.(sender, frame);
    return frame;
  }
}

export class World {
  readonly network: WatchedNetwork;
  readonly ledger = new Ledger();
  /** The board that is now at each site. */
  readonly sites: Board[] = [];
  /** Every board that there has been. */
  readonly boards: Board[] = [];
  readonly frameListeners = new Set<(sender: Board, frame: DecodedFrame) => void>();
  private readonly boardsByNode = new Map<TestNode, Board>();
  private readonly random: Random;

  constructor(
    modules: Modules,
    readonly plan: Plan,
  ) {
    this.random = new Random(plan.seed, "nodes");
    this.network = new WatchedNetwork(modules.node, { seed: plan.seed, config: plan.config });
    if (plan.lora)
      this.network.sleepOn(new SleepingLink(this.network.clock, modules.lora, plan.lora, plan.topology, plan.seed));
    this.network.onSent = (node, frame) => {
      const sender = this.boardsByNode.get(node);
      if (sender) for (const listener of this.frameListeners) listener(sender, frame);
    };
    for (const site of plan.ids.keys()) this.install(site);
  }

  /** Puts a board with its own flash at a site, and boots it. */
  install(site: number): Board {
    const { plan, random } = this;
    const { config, faults } = plan;
    const id = plan.ids[site];
    const namesakes = this.boards.filter((board) => board.id === id);
    const wrapMs = pick(random, [2 ** 31, 2 ** 32]) - random.below(plan.faultBeats * config.heartbeatMs);
    const options = {
      config: { replicaSlots: plan.replicaSlots[site], seed: seedFor(random, namesakes.length === 0) },
      charge: drawCharge(random),
      clockMs: chance(random, faults.wrap) ? wrapMs : 0,
      clockRate: 1 + random.between(-faults.drift, faults.drift),
    };
    const node = this.network.add(id, options);
    // One pair of boards in 65,534 draws the same incarnation, and nothing can tell their windows apart.
    if (namesakes.some(({ view }) => view.store.snapshot.incarnation === node.status().incarnation)) {
      node.cutPower();
      return this.install(site);
    }
    this.network.sleepingLink?.install(site, node, options.clockRate);
    const board = new Board(site, node, this.ledger);
    if (chance(random, faults.oldStore)) ageStore(board, this.ledger, random);
    if (config.readingBytes > 0 && chance(random, TOLD_SHARE))
      node.call("set_time", Math.floor(unixMsAt(this.network.nowMs * US_PER_MS) / 1000));
    this.sites[site] = board;
    this.boards.push(board);
    this.boardsByNode.set(node, board);
    return board;
  }

  liveBoards(): Board[] {
    return this.sites.filter(({ node }) => node.isOn);
  }

  /** The other boards within so many hops, by way of boards that are on. */
  around({ site }: Board, hops: number): Board[] {
    return within(this.plan.topology, site, hops, (each) => this.sites[each].node.isOn).map((each) => this.sites[each]);
  }

  /** The live boards, in groups that can reach one another. */
  groups(): Board[][] {
    const groups: Board[][] = [];
    for (const board of this.liveBoards()) {
      if (!groups.some((group) => group.includes(board)))
        groups.push([board, ...this.around(board, this.sites.length)]);
    }
    return groups;
  }

  /** The board that is on, and writes this window. */
  sourceOf(window: number): Board | undefined {
    return this.sites.find(
      ({ id, node, view }) => id === window >>> 16 && node.isOn && view.ownRing().window === window,
    );
  }
}
