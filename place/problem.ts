import { InputError } from "../common/errors.js";
import { quote } from "../common/input/remarks.js";
import { US_PER_HOUR } from "../common/time.js";
import { type Network, siteNamed } from "./network/network.js";
import { bestSites } from "./network/stores.js";
import { itemsThatFit } from "./study/capacity.js";
import type { Study } from "./study/schema.js";
import { firstRowAt, type Span, type Workload } from "./workload/workload.js";

/** One workload of a study, on its network. */
export interface Problem {
  study: Study;
  network: Network;
  workload: Workload;
  /** How many items each site has room for. It is 0 for one that does not store. */
  slots: number[];
  /** The study's, or else the most central of the sites with the most room. */
  origin: number;
  /** What follows the training. */
  scored: Span;
  /** A method may add to them. */
  warnings: string[];
}

/** The training, or everything if there is none. */
export function learningSpan({ scored }: Pick<Problem, "scored">): Span {
  return scored.startUs > 0 ? { startUs: 0, endUs: scored.startUs } : scored;
}

function scoredSpan(study: Study, workload: Workload): Span {
  const scored = { startUs: study.workload.training, endUs: workload.durationUs };
  if (firstRowAt(workload, scored.startUs) < workload.timesUs.length) return scored;
  const hours = Number(((workload.timesUs.at(-1) ?? 0) / US_PER_HOUR).toPrecision(3));
  throw new InputError(
    `workload.training: it leaves no request to score, for the last comes after ${hours}h. Shorten it, or set it to 0`,
  );
}

/** Each site's requests in a span. If there are none, all sites count alike. */
function demandOf({ sites }: Network, workload: Workload, { endUs }: Span): number[] {
  const demand = sites.map(() => 0);
  for (const source of workload.sources.subarray(0, firstRowAt(workload, endUs))) if (source >= 0) demand[source]++;
  return demand.some(Boolean) ? demand : demand.fill(1);
}

function namedOrigin({ origin }: Study, { sites, stores }: Network): number[] {
  if (origin === undefined) return [];
  const site = siteNamed(sites, origin, "origin");
  if (!stores.includes(site)) throw new InputError(`origin: ${quote(origin)} is not among the sites that store`);
  return [site];
}

export function problemOf(study: Study, network: Network, workload: Workload, warnings: string[] = []): Problem {
  const items = workload.items.length;
  const scored = scoredSpan(study, workload);
  const demand = demandOf(network, workload, learningSpan({ scored }));
  const rooms = network.sites.map(({ capacity }) => itemsThatFit(capacity, items, workload.itemBytes));
  const required = namedOrigin(study, network);
  const stores =
    typeof study.stores === "number" && study.stores < network.stores.length
      ? bestSites(
          network,
          { among: network.stores, count: study.stores, required },
          demand,
          (site) => rooms[site] / items,
        ).sort((a, b) => a - b)
      : network.stores;
  const slots = rooms.map(() => 0);
  for (const site of stores) slots[site] = rooms[site];
  const most = Math.max(...slots);
  const roomiest = stores.filter((site) => slots[site] === most);
  const [origin] = bestSites(
    network,
    { among: roomiest, count: 1, required },
    demand.map(() => 1),
    () => 1,
  );
  return { study, network: { ...network, stores }, workload, slots, origin, scored, warnings };
}
