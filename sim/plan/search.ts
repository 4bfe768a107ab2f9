// Simulates the shortlist, and mends the best of it until fresh seasons find nothing wrong.

import { sortedBy } from "../../common/sorting.js";
import { diagnose } from "./diagnose.js";
import type { Case, Trouble } from "./findings.js";
import type { FlashPlanner } from "./remedies.js";
import { Seasons } from "./seasons.js";
import type { Trials } from "./trials.js";

const MOST_REMEDIES = 4;
/** Of the seeds behind a forecast, the share that a step of the search takes. */
const SEARCH_SEEDS_SHARE = 1 / 4;

export interface Outcome extends Case {
  /** On seeds that chose nothing. */
  seasons: Seasons;
}

const HINTS: Record<Trouble["kind"], string> = {
  battery: "Choose a board or a radio setting that draws less, or add a panel.",
  "duty-cycle": "Send less, or at a lower spreading factor.",
  neighbours: "Add nodes near them.",
  split: "Add a node near it.",
  flash: "Choose a board with more flash.",
  window: "Visit more often.",
  target: "Visit more often, or leave more of the protocol's settings to the plan.",
};

export async function search(cases: Case[], trials: Trials, flash: FlashPlanner, seeds: number): Promise<Outcome> {
  const tryOn = async (each: Case, chosen: number[]): Promise<Outcome> => ({
    ...each,
    seasons: new Seasons(each.draft, await trials.run(each.draft.scenario, chosen)),
  });
  const searchSeeds = (): number[] => trials.freshSeeds(Math.ceil(SEARCH_SEEDS_SHARE * seeds));

  const shared = searchSeeds();
  const shortlist = await Promise.all(cases.map((each) => tryOn(each, shared)));
  let [latest] = sortedBy(shortlist, ({ seasons }) => seasons.cost);
  const tried: Outcome[] = [];
  for (;;) {
    // A few seasons may fail by luck, so only a plain failure is mended without a full trial.
    if (!latest.seasons.failsPlainly) latest = await tryOn(latest, trials.freshSeeds(seeds));
    if (latest.seasons.meetsTarget) return latest;
    tried.push(latest);
    const { trouble, remedied } = diagnose(latest.seasons, flash);
    if (!remedied || tried.length > MOST_REMEDIES) break;
    const isFewest = latest.isFewest && !trouble.addedNodes;
    latest = await tryOn({ draft: remedied, troubles: [...latest.troubles, trouble], isFewest }, searchSeeds());
  }

  const [nearest] = sortedBy(tried, ({ seasons }) => seasons.shortfall);
  const final = await tryOn(nearest, trials.freshSeeds(seeds));
  if (final.seasons.meetsTarget) return final;
  const { kind, nodes, problem } = diagnose(final.seasons, flash).trouble;
  return { ...final, troubles: [...final.troubles, { kind, nodes, problem, hint: HINTS[kind] }] };
}
