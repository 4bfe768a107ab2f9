// The few settings that are worth simulating.

import { MAX_SPREADING_FACTOR, MIN_SPREADING_FACTOR } from "#layout";
import { sortedBy } from "../../common/sorting.js";
import { US_PER_HOUR, US_PER_MS, US_PER_SECOND } from "../../common/time.js";
import type { Scenario } from "../scenario/schema.js";
import { timeSetting } from "./brief.js";
import { costOf } from "./cost.js";
import type { Draft } from "./draft.js";
import { estimateOf } from "./estimate.js";
import { partsOf, sitingFor } from "./layout.js";
import { easySlots, type FlashPlanner } from "./remedies.js";
import type { Siting } from "./siting.js";

const MOST_SHORTLISTED = 3;
/** A draft that costs this much more than the best is beyond the arithmetic's error. */
const SHORTLIST_SPREAD = 0.25;
/** Relays and repairs need the rest of the airtime. */
export const EASY_AIRTIME_USE = 0.5;
const COST_OF_ALL_AIRTIME = 10;
/** A short lag leaves records half empty, and so takes flash. */
const [COST_OF_NO_ROOM, COST_OF_FEW_SLOTS] = [2, 0.05];

const LAGS_US = [0.25, 0.5, 1, 2, 3, 6, 12, 24].map((hours) => hours * US_PER_HOUR);

function multiples(timeUs: number, factors: readonly number[], stepUs: number): number[] {
  return factors.map((factor) => stepUs * Math.ceil((factor * timeUs) / stepUs));
}

/** In the order in which they are chosen. The times to try lie around what follows from the airtime. */
const KNOBS: readonly [key: string, timesUs: (scenario: Scenario) => number[]][] = [
  ["data.lag", ({ data }) => LAGS_US.filter((lagUs) => lagUs >= data.interval)],
  ["radio.wakeInterval", ({ radio }) => multiples(radio.wakeInterval ?? 0, [0.5, 0.7, 1], 100 * US_PER_MS)],
  ["protocol.heartbeat", ({ protocol }) => multiples(protocol.heartbeat, [0.25, 0.5, 0.7, 1, 1.5], 60 * US_PER_SECOND)],
];

export class Shortlister {
  /** By spreading factor. They hold while the target does. */
  private readonly sitings = new Map<number, Siting | undefined>();
  private readonly shortlists = new Map<Draft, Draft[]>();

  constructor(private readonly flash: FlashPlanner) {}

  /** The best comes first, and each has the nodes added that its reach needs. */
  shortlist(draft: Draft): Draft[] {
    const drafts = this.shortlists.get(draft) ?? this.rank(draft);
    this.shortlists.set(draft, drafts);
    return drafts;
  }

  sitingOf(draft: Draft): Siting | undefined {
    const { spreadingFactor } = draft.scenario.radio;
    if (!this.sitings.has(spreadingFactor)) this.sitings.set(spreadingFactor, sitingFor(draft.adding([])));
    return this.sitings.get(spreadingFactor);
  }

  private rank(draft: Draft): Draft[] {
    if (draft.scenario.radio.mac !== "lora") return [this.sited(draft)];
    const drafts = this.byReach(draft).map((each) => this.tuned(each));
    const ranked = sortedBy(drafts, (each) => this.costOf(each)).slice(0, MOST_SHORTLISTED);
    return ranked.filter((each) => this.costOf(each) <= this.costOf(ranked[0]) + SHORTLIST_SPREAD);
  }

  private costOf(draft: Draft): number {
    const estimate = estimateOf(draft);
    return (
      costOf(draft, estimate) +
      COST_OF_ALL_AIRTIME * Math.max(0, estimate.airtimeUse - EASY_AIRTIME_USE) +
      COST_OF_NO_ROOM * Number(!this.flash.fits(draft)) +
      COST_OF_FEW_SLOTS * Number(!this.flash.fits(draft, easySlots(draft)))
    );
  }

  private tuned(start: Draft): Draft {
    let draft = start;
    for (const [key, timesUs] of KNOBS.filter(([key]) => !start.brief.isUsers(key))) {
      const tries = timesUs(draft.scenario).flatMap((timeUs) => draft.ifAllowed({ [key]: timeSetting(timeUs) }) ?? []);
      draft = sortedBy(tries, (each) => this.costOf(each))[0] ?? draft;
    }
    return draft;
  }

  private sited(draft: Draft): Draft {
    return draft.adding(this.sitingOf(draft)?.places ?? []);
  }

  /** A shorter reach than the scenario's own is taken only where it costs no node and splits nothing. */
  private byReach(draft: Draft): Draft[] {
    const usual = this.sited(draft);
    // Measured links are of one setting.
    if (draft.brief.isUsers("radio.spreadingFactor") || draft.scenario.inputs.links) return [usual];
    const drafts: Draft[] = [];
    for (let factor = MAX_SPREADING_FACTOR; factor >= MIN_SPREADING_FACTOR; factor--) {
      const bare = draft.ifAllowed({ "radio.spreadingFactor": factor });
      if (!bare) continue;
      const isShorter = factor < draft.scenario.radio.spreadingFactor;
      if (isShorter && partsOf(bare).length > partsOf(draft).length) break;
      const sited = this.sited(bare);
      if (isShorter && sited.added.length > usual.added.length) break;
      drafts.push(sited);
    }
    return drafts;
  }
}
