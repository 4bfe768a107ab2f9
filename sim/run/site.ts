// The part of a run that is the same under every policy: where the nodes are and how they start.

import { Random } from "../../host/random.js";
import { diskLinks, type Links } from "../radio/links.js";
import { gridColumns, gridPositions, nearestToCentre, type Position, randomPositions } from "../radio/topology.js";
import type { Scenario } from "../scenario/schema.js";

export interface Site {
  positions: Position[];
  links: Links;
  chargesJoules: number[];
  baseStation: number;
}

export function buildSite({ seed, topology, radio, battery }: Scenario): Site {
  const positions =
    topology.kind === "grid"
      ? gridPositions(topology.nodes, topology.columns ?? gridColumns(topology.nodes), topology.spacing)
      : randomPositions(topology.nodes, topology.spacing, new Random(seed, "positions"));
  const charges = new Random(seed, "batteries");
  return {
    positions,
    links: diskLinks(positions, radio.range, radio.loss),
    chargesJoules: positions.map(() => battery.capacity * charges.between(battery.minCharge, battery.maxCharge)),
    baseStation: topology.baseStation ?? nearestToCentre(positions),
  };
}
