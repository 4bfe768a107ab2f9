// Which sites should store, where a study says only how many.

import type { Network } from "./network.js";

/** Sums over all sites are taken over at most this many. */
const MAX_SAMPLED_SITES = 300;

/** Some of a site's requests, and how long they take with the stores chosen so far. */
interface Parcel {
  client: number;
  share: number;
  ms: number;
}

/** Of many sites, each that is kept stands for its own demand and that of the lighter ones just before it. */
function parcelsOf(demand: readonly number[], unservedMs: number): Parcel[] {
  const total = demand.reduce((sum, requests) => sum + requests, 0);
  const asking = [...demand.keys()].filter((site) => demand[site] > 0);
  const leastShare = asking.length > MAX_SAMPLED_SITES ? 1 / MAX_SAMPLED_SITES : 0;
  let share = 0;
  return asking.flatMap((client) => {
    share += demand[client] / total;
    if (share < leastShare) return [];
    const parcel = { client, share, ms: unservedMs };
    share = 0;
    return parcel;
  });
}

/** The parcels after a site has taken those that gain most from it, up to `room` as a share of them all. */
function servedWith({ latencyMs }: Network, parcels: readonly Parcel[], site: number, room: number): Parcel[] {
  const offers = parcels.map((parcel) => ({ parcel, ms: latencyMs(parcel.client, site) }));
  if (room < 1) offers.sort((a, b) => a.ms - a.parcel.ms - (b.ms - b.parcel.ms));
  let left = room < 1 ? room : Number.POSITIVE_INFINITY;
  return offers.flatMap(({ parcel, ms }) => {
    const taken = ms < parcel.ms ? Math.min(left, parcel.share) : 0;
    left -= taken;
    if (taken === 0) return parcel;
    const moved = { ...parcel, share: taken, ms };
    return taken < parcel.share ? [moved, { ...parcel, share: parcel.share - taken }] : moved;
  });
}

/** Longer than any round trip, so that room for what has none comes before speed. */
const UNSERVED_MS = 1e7;

/**
 * Each in turn is the one that most lowers the mean latency. `demand` is each site's requests, and `rooms` the share of
 * them that each could serve. The first are those `required`.
 */
export function bestSites(
  network: Network,
  wanted: { among: readonly number[]; count: number; required?: readonly number[] },
  demand: readonly number[],
  roomOf: (site: number) => number,
): number[] {
  const { among, count, required = [] } = wanted;
  let parcels = parcelsOf(demand, UNSERVED_MS);
  const withSite = (site: number): Parcel[] => servedWith(network, parcels, site, roomOf(site));
  const meanMs = (served: readonly Parcel[]): number => served.reduce((sum, { share, ms }) => sum + share * ms, 0);
  const chosen: number[] = [];
  while (chosen.length < count) {
    const left = among.filter((site) => !chosen.includes(site));
    const means = left.map((site) => meanMs(withSite(site)));
    const best = required[chosen.length] ?? left[means.indexOf(Math.min(...means))];
    parcels = withSite(best);
    chosen.push(best);
  }
  return chosen;
}
