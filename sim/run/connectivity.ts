// Warns of a user's network that falls apart, which no policy can make up for.

import { counted, quoteSome } from "../input/remarks.js";
import type { Links } from "../radio/links.js";
import type { Scenario } from "../scenario/schema.js";
import type { Site } from "./site.js";

/** A link that never does better than this carries no replica. */
const USABLE_DELIVERY = 0.1;

/** For each node, those with which it can ever talk in both directions. */
function partners({ firstLink, receiver, delivery, changes }: Links): number[][] {
  const best = delivery.slice();
  changes?.links.forEach((link, change) => {
    best[link] = Math.max(best[link], changes.deliveries[change]);
  });
  const reached = Array.from({ length: firstLink.length - 1 }, (_, node) =>
    receiver
      .subarray(firstLink[node], firstLink[node + 1])
      .filter((_, at) => best[firstLink[node] + at] >= USABLE_DELIVERY),
  );
  const sets = reached.map((others) => new Set(others));
  return reached.map((others, node) => [...others].filter((other) => sets[other].has(node)));
}

function groupsOf(neighbours: readonly number[][]): number[][] {
  const seen = new Set<number>();
  return neighbours.flatMap((_, first) => {
    if (seen.has(first)) return [];
    const group = new Set([first]);
    for (const node of group) {
      seen.add(node);
      for (const other of neighbours[node]) group.add(other);
    }
    return [[...group]];
  });
}

export function connectivityWarnings({ inputs, radio }: Scenario, site: Site): string[] {
  if (!inputs.positions && !inputs.links) return [];
  const groups = groupsOf(partners(site.links));
  if (groups.length === 1) return [];
  const alone = groups.filter((group) => group.length === 1).map(([node]) => site.ids[node]);
  const largest = groups.reduce((most, group) => Math.max(most, group.length), 0);
  const model = radio.model === "disk" ? `With radio.range at ${radio.range}m` : "With the log-distance radio";
  const cause = inputs.links ? `Over links that deliver ${100 * USABLE_DELIVERY}% or more both ways` : model;
  return [
    `${cause}, the network falls into ${groups.length} parts, of which the largest has ${largest} of the ${site.ids.length} nodes`,
    ...(alone.length > 0
      ? [`${counted(alone.length, "node")} can reach no other, and so can have no replica: ${quoteSome(alone)}`]
      : []),
  ];
}
