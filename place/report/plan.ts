// What to do with the data, in a clause: "keep everything in Belfast".

import { formatCount } from "../../common/format.js";
import type { Outcome } from "../methods/family.js";
import type { Problem } from "../problem.js";
import { countOf } from "../score/format.js";

const MOST_SITES_NAMED = 4;

function joined(parts: readonly string[]): string {
  return parts.length > 1 ? `${parts.slice(0, -1).join(", ")} and ${parts.at(-1)}` : parts[0];
}

/** Where the items end up, the fullest site first. */
function holdingsText({ network, workload }: Problem, { holders }: Outcome): string {
  const loads = network.sites.map(() => 0);
  for (const sites of holders) for (const site of sites) loads[site]++;
  const used = network.stores.filter((site) => loads[site] > 0).sort((a, b) => loads[b] - loads[a]);
  const named = used.length > MOST_SITES_NAMED ? used.slice(0, MOST_SITES_NAMED - 1) : used;
  const others = named.length < used.length ? [countOf(used.length - named.length, "other site")] : [];
  const nameOf = (site: number): string => network.sites[site].name;
  if (used.every((site) => loads[site] === workload.items.length))
    return `everything in ${used.length > 1 ? "each of " : ""}${joined([...named.map(nameOf), ...others])}`;
  const amounts = named.map(
    (site, rank) => `${rank === 0 ? countOf(loads[site], "item") : formatCount(loads[site])} in ${nameOf(site)}`,
  );
  const rest = used.slice(named.length).reduce((sum, site) => sum + loads[site], 0);
  return joined([...amounts, ...others.map((sites) => `${formatCount(rest)} across ${sites}`)]);
}

export function planText(problem: Problem, outcome: Outcome): string {
  const { plan, isFixed, holders } = outcome;
  if (plan) return plan;
  if (isFixed) return `keep ${holdingsText(problem, outcome)}`;
  const copies = holders.flat();
  const sites = new Set(copies).size;
  const end =
    sites > MOST_SITES_NAMED
      ? `${countOf(copies.length, "copy")} on ${countOf(sites, "site")}`
      : holdingsText(problem, outcome);
  return `let the sites copy items as requests come, ending with ${end}`;
}
