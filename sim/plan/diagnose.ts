// Why simulated seasons fell short, and the next thing to try.

import { formatHours, formatPercent, formatShare } from "../../common/format.js";
import { quoteSome } from "../../common/input/remarks.js";
import { FEARED_LIFE } from "../report/causes.js";
import type { NodeOutcome } from "../run/outcomes.js";
import type { Draft } from "./draft.js";
import { capacityInWords, spacedTime, type Trouble } from "./findings.js";
import { sitingFor } from "./layout.js";
import { easySlots, type FlashPlanner, slowerUntil, withBatteryScaled } from "./remedies.js";
import { targetMetBy } from "./risk.js";
import { firstFlatDays, type Seasons } from "./seasons.js";

const LEAST_STEP = 1.4;
/** A node with no more neighbours than this, beyond its holders, is stranded by a death or two. */
const FEW_SPARE_NEIGHBOURS = 1;
/** A node that misses less than this share of the worst one's hours adds little to a shortfall. */
const NOTABLE_SHARE = 0.25;

export interface Diagnosis {
  trouble: Trouble;
  /** Undefined if nothing is left to try. */
  remedied: Draft | undefined;
}

class Examination {
  private readonly draft: Draft;
  /** Each node that missed its target notably, once for each season in which it did. */
  private readonly misses: { node: number; outcome: NodeOutcome }[];

  constructor(
    private readonly seasons: Seasons,
    private readonly flash: FlashPlanner,
  ) {
    this.draft = seasons.draft;
    const all = seasons.runs.flatMap(({ perNode }) => perNode.map((outcome, node) => ({ node, outcome })));
    const mostHours = all.reduce((most, { outcome }) => Math.max(most, outcome.hoursUnderTarget), 0);
    this.misses = all.filter(({ outcome }) => outcome.hoursUnderTarget > NOTABLE_SHARE * mostHours);
  }

  battery(): Diagnosis | undefined {
    const { seasons, draft } = this;
    const sparing = this.mostlyBy(({ batteryDays }) => (batteryDays ?? Infinity) < FEARED_LIFE * seasons.days);
    const nodes = this.named(seasons.flatNodes.length > 0 ? seasons.flatNodes : sparing);
    if (nodes.length === 0) return undefined;
    const lifeDays = Math.min(...seasons.runs.map(firstFlatDays));
    const fate = seasons.flatNodes.length > 0 ? "went flat" : "had to hold back to save their charge";
    const problem = `With ${capacityInWords(draft)}, ${quoteSome(nodes)} ${fate} in some seasons. The shortest life was ${formatHours(24 * lifeDays)}.`;
    return {
      trouble: { kind: "battery", nodes, problem, keys: ["battery.capacity"] },
      remedied: withBatteryScaled(draft, Math.max(LEAST_STEP, (FEARED_LIFE * seasons.days) / Math.max(lifeDays, 1))),
    };
  }

  airtime(): Diagnosis | undefined {
    const nodes = this.named(this.mostlyBy((node) => node.hoursShortOfAirtime > this.seasons.hoursLived(node) / 2));
    if (nodes.length === 0) return undefined;
    const { interval } = this.draft.scenario.data;
    const problem = `With a reading every ${spacedTime(interval)}, the duty cycle held back the copies of ${quoteSome(nodes)} for most of the time.`;
    return {
      trouble: { kind: "duty-cycle", nodes, problem, keys: ["data.interval"] },
      remedied: slowerUntil(this.draft, ({ scenario }) => scenario.data.interval >= LEAST_STEP * interval),
    };
  }

  neighbours(): Diagnosis | undefined {
    const fewest = this.draft.holders + FEW_SPARE_NEIGHBOURS;
    return this.addingBeside(this.mostlyBy(({ neighbours }) => neighbours <= fewest));
  }

  slots(): Diagnosis | undefined {
    const { draft, flash } = this;
    const { replicas } = draft.scenario.storage;
    const nodes = this.named(this.mostlyBy((node) => node.bestEffortHours > node.hoursUnderTarget / 2));
    if (nodes.length === 0 || draft.brief.isUsers("storage.replicas") || replicas >= easySlots(draft)) return undefined;
    const problem = `The flash has room for ${replicas} replicas, and ${quoteSome(nodes)} often found no neighbour with one free.`;
    return {
      trouble: { kind: "flash", nodes, problem, keys: ["data.interval"] },
      remedied: slowerUntil(draft, (slower) => flash.fits(slower, replicas + 1)),
    };
  }

  /** Where the network as a whole does well, a few nodes' trouble is no reason to lower everyone's target. */
  stragglers(): Diagnosis | undefined {
    return this.seasons.meetsTargetOnAverage ? this.addingBeside(this.seasons.troubledNodes) : undefined;
  }

  /** A lower target is met by fewer copies. With none, there would be nothing to plan. */
  target(): Diagnosis {
    const { draft, seasons } = this;
    const { target } = draft.scenario;
    const lower = targetMetBy(draft.holders - 1, draft.brief.deathChance);
    const problem = `Sources were ${formatPercent(target)} available in only ${formatShare(seasons.shareAtTarget)} of their hours, and ${formatShare(seasons.readingsBack)} of the readings came back.`;
    return {
      trouble: { kind: "target", nodes: this.named(this.misses.map(({ node }) => node)), problem, keys: ["target"] },
      remedied: draft.holders > 1 && lower < target ? draft.with({ target: lower }) : undefined,
    };
  }

  private addingBeside(needy: readonly number[]): Diagnosis | undefined {
    if (needy.length === 0) return undefined;
    const { draft } = this;
    const places = sitingFor(draft, needy)?.places;
    const remedied = places && draft.adding([...draft.added, ...places]);
    const nodes = this.named(needy);
    const problem = `${quoteSome(nodes)} often missed the target, for want of neighbours once some links failed or nodes died.`;
    const addedNodes = remedied?.added.slice(draft.added.length).map(({ id }) => id);
    return { trouble: { kind: "neighbours", nodes, problem, addedNodes }, remedied };
  }

  /** The nodes that missed for this cause, if it explains at least half of the hours missed. */
  private mostlyBy(isCause: (node: NodeOutcome) => boolean): number[] {
    const hoursOf = (misses: Examination["misses"]): number =>
      misses.reduce((sum, { outcome }) => sum + outcome.hoursUnderTarget, 0);
    const explained = this.misses.filter(({ outcome }) => isCause(outcome));
    return 2 * hoursOf(explained) >= hoursOf(this.misses) ? [...new Set(explained.map(({ node }) => node))] : [];
  }

  private named(nodes: readonly number[]): string[] {
    const { ids } = this.draft;
    return [...new Set(nodes)].sort((a, b) => a - b).map((node) => ids[node]);
  }
}

export function diagnose(seasons: Seasons, flash: FlashPlanner): Diagnosis {
  const examination = new Examination(seasons, flash);
  const { trouble, remedied } =
    examination.battery() ??
    examination.neighbours() ??
    examination.airtime() ??
    examination.slots() ??
    examination.stragglers() ??
    examination.target();
  return { trouble, remedied: remedied && flash.withSlots(remedied) };
}
