// What arithmetic can find and mend, before anything is simulated.

import { InputError } from "../../common/errors.js";
import { formatCount, formatHours, formatPercent } from "../../common/format.js";
import { median } from "../../common/input/numbers.js";
import { counted, quoteSome } from "../../common/input/remarks.js";
import { US_PER_HOUR } from "../../common/time.js";
import { dataShape, windowTimeUs } from "../scenario/data-shape.js";
import { type Brief, timeSetting } from "./brief.js";
import { Draft } from "./draft.js";
import { estimateOf } from "./estimate.js";
import { type Case, capacityInWords, spacedTime, type Trouble } from "./findings.js";
import { flawsOf, graphOf } from "./layout.js";
import { reachOf } from "./reach.js";
import { type FlashPlanner, seasonWindowUs, slowerUntil, withBatteryScaled } from "./remedies.js";
import { targetMetBy } from "./risk.js";
import { EASY_AIRTIME_USE, Shortlister } from "./shortlist.js";

/** For this many holders, nodes and flash are found. A target that needs more gives way instead. */
const USUAL_MOST_HOLDERS = 3;
/** Of the hungriest node's battery, what a remedy plans to use. */
const EASY_BATTERY_USE = 0.8;
const BYTES_PER_KB = 1024;

const roughPercent = (share: number): string => formatPercent(Number(share.toPrecision(2)));

function windowUs({ scenario }: Draft): number {
  return windowTimeUs(scenario, dataShape(scenario).windowRecords);
}

/** Which flaws of the user's own nodes the added ones mend. */
function layoutTroubles(draft: Draft): Trouble[] {
  const { ownIds, holders, added, scenario } = draft;
  const { lonely, bridges } = flawsOf(graphOf(draft.adding([])), holders);
  const graph = graphOf(draft);
  const isForNeighbours = (index: number): boolean =>
    graph[ownIds.length + index].some((node) => lonely.includes(node)) || bridges.length === 0;
  const remedy = (isMine: (index: number) => boolean): Pick<Trouble, "addedNodes" | "hint"> => {
    const mine = added.filter((_, index) => isMine(index));
    if (added.length > 0) return { addedNodes: (mine.length > 0 ? mine : added).map(({ id }) => id) };
    return { hint: `Add a node nearby${scenario.inputs.links ? ", and measure the links again" : ""}.` };
  };
  const [short, joining] = [lonely, bridges].map((nodes) => nodes.map((node) => ownIds[node]));
  const inReach = scenario.inputs.links
    ? "over the measured links"
    : `within the radio's ${formatCount(Number(reachOf(scenario).likelyMetres.toPrecision(2)))} m`;
  const troubles: Trouble[] = [
    {
      kind: "neighbours",
      nodes: short,
      problem: `${quoteSome(short)} ${short.length === 1 ? "has" : "have"} too few neighbours ${inReach}, as the target needs ${counted(holders, "holder")}.`,
      ...remedy(isForNeighbours),
    },
    {
      kind: "split",
      nodes: joining,
      problem: `The death of ${joining.length > 1 ? "any of " : ""}${quoteSome(joining)} would split the network, so that neither copies nor a visit by radio could cross.`,
      ...remedy((index) => !isForNeighbours(index)),
    },
  ];
  return troubles.filter(({ nodes }) => nodes.length > 0);
}

class Review {
  private readonly shortlister: Shortlister;
  private readonly troubles: Trouble[] = [];
  /** Nothing is tuned in it, so that each shortlist starts afresh. */
  private draft: Draft;

  constructor(
    brief: Brief,
    private readonly flash: FlashPlanner,
  ) {
    this.shortlister = new Shortlister(flash);
    this.draft = new Draft(brief);
  }

  cases(): Case[] {
    this.checkWindow();
    this.checkTarget();
    const given = this.draft;
    this.checkAirtime();
    this.checkFlash(given);
    this.checkBattery();
    return this.shortlister
      .shortlist(this.draft)
      .filter((draft) => this.flash.fits(draft))
      .map((draft) => ({
        draft: this.flash.withSlots(draft),
        troubles: [...this.troubles, ...layoutTroubles(draft)],
        isFewest: this.shortlister.sitingOf(draft)?.isFewest ?? true,
      }));
  }

  private best(draft = this.draft): Draft {
    return this.shortlister.shortlist(draft)[0];
  }

  private note(trouble: Omit<Trouble, "nodes">): void {
    this.troubles.push({ ...trouble, nodes: this.draft.ownIds });
  }

  private useSeasonWindow(): void {
    this.draft = this.draft.with({ "data.window": timeSetting(seasonWindowUs(this.draft)) });
  }

  private checkWindow(): void {
    const { brief } = this.draft;
    const isUsers = brief.isUsers("data.window");
    if (isUsers && windowUs(this.draft) >= brief.visitUs) return;
    const problem = `A window holds ${formatHours(windowUs(this.draft) / US_PER_HOUR)} of readings, so older ones are gone before the visit.`;
    if (isUsers) this.note({ kind: "window", problem, keys: ["data.window"] });
    this.useSeasonWindow();
  }

  private checkTarget(): void {
    const { brief, scenario, holders: needed } = this.draft;
    const neighbours = median(graphOf(this.draft).map(({ length }) => length));
    const slots = brief.isUsers("storage.replicas") ? scenario.storage.replicas : Infinity;
    const obstacleTo = (holders: number): string | undefined => {
      if (holders > slots) return `storage.replicas is ${slots}`;
      if (holders <= USUAL_MOST_HOLDERS) return undefined;
      if (holders >= neighbours) return `a typical node has ${counted(Math.floor(neighbours), "neighbour")}`;
      return this.flash.fits(this.draft, holders + 1) ? undefined : "the flash has no room for so many";
    };
    let holders = needed;
    while (obstacleTo(holders)) holders--;
    const target = targetMetBy(holders, brief.deathChance);
    if (holders === needed || target >= scenario.target) return;
    this.note({
      kind: "target",
      problem: `${roughPercent(brief.deathChance)} of the nodes die between visits, so ${formatPercent(scenario.target)} needs ${counted(needed, "holder")} or more for each, but ${obstacleTo(needed)}.`,
      keys: ["target"],
    });
    this.draft = this.draft.with({ target });
  }

  private checkAirtime(): void {
    const { airtimeUse, sendingShare } = estimateOf(this.best());
    if (airtimeUse <= 1) return;
    const slower = slowerUntil(this.draft, (draft) => estimateOf(this.best(draft)).airtimeUse <= EASY_AIRTIME_USE);
    this.note({
      kind: "duty-cycle",
      problem: `With a reading every ${spacedTime(this.draft.scenario.data.interval)}, a node would send for ${roughPercent(sendingShare)} of the time, and it can keep up ${roughPercent(sendingShare / airtimeUse)}.`,
      ...(slower ? { keys: ["data.interval"] } : { hint: "Choose a faster radio setting, or a longer beat." }),
    });
    this.draft = slower ?? this.draft;
  }

  /** The problem is put in the terms of what was `given`, whatever the duty cycle has changed since. */
  private checkFlash(given: Draft): void {
    const fits = (draft: Draft): boolean => this.flash.fits(this.best(draft));
    if (fits(this.draft)) return;
    const [best, slots] = [this.best(given), this.flash.leastSlots(this.draft)];
    const [needed, room] = [this.flash.neededBytes(best, slots), best.scenario.storage.flash ?? 0].map(
      (bytes) => `${formatCount(Math.ceil(bytes / BYTES_PER_KB))} KB`,
    );
    const problem = `With a reading every ${spacedTime(best.scenario.data.interval)}, a node's own window and ${counted(slots, "replica")} need ${needed} of flash, and it has ${room}.`;
    // A window that is given as a size would not shrink with the interval.
    const isTooLong = windowUs(this.draft) > 1.02 * seasonWindowUs(this.draft);
    if (isTooLong || typeof this.draft.scenario.data.window === "number") {
      this.useSeasonWindow();
      this.note({ kind: "flash", problem, keys: ["data.window"] });
      if (fits(this.draft)) return;
    }
    const slower = slowerUntil(this.draft, fits);
    if (!slower) throw new InputError(`${problem} Not even a reading a day would fit, so check storage.flash`);
    this.note({ kind: "flash", problem, keys: ["data.interval"] });
    this.draft = slower;
  }

  /** One that only the hungriest nodes would empty is left to the simulator. */
  private checkBattery(): void {
    const { meanBatteryUse, hungriestBatteryUse } = estimateOf(this.best());
    const larger = meanBatteryUse > 1 && withBatteryScaled(this.draft, hungriestBatteryUse / EASY_BATTERY_USE);
    if (!larger) return;
    const life = formatHours(this.draft.scenario.duration / meanBatteryUse / US_PER_HOUR);
    const problem = `A battery of ${capacityInWords(this.draft)} would be flat after about ${life} on a typical node, and sooner on one that relays.`;
    this.note({ kind: "battery", problem, keys: ["battery.capacity"] });
    this.draft = larger;
  }
}

/** The drafts that are worth simulating, the most promising first. */
export function review(brief: Brief, flash: FlashPlanner): Case[] {
  return new Review(brief, flash).cases();
}
