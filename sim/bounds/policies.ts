// The choices that real nodes would make: select.wasm makes them, given a view that is whole and true.

import { MAX_FLOODED_PEERS, MAX_PEERS, Policy, PPM, Role } from "#layout";
import { selector } from "../../host/testing/selection.js";
import { allowedLossPpm } from "../scenario/node-config.js";
import type { Chooser } from "./costs.js";

/** `Peer.cost` is in quarters of a transmission. */
const PERFECT_LINK_COST = 4;
const MAX_ROUTE_COST = 255;

export interface PolicyChoosers {
  greedy: Chooser;
  lean: Chooser;
}

export async function policyChoosers(): Promise<PolicyChoosers> {
  const module = await selector();
  const chooser =
    (policy: Policy, tableRows: number): Chooser =>
    ({ failure, zones, target, held }, source, candidates) => {
      const gainOf = (node: number): number => module.gainOf(Math.ceil(failure[node] * PPM));
      const peers = candidates.slice(0, tableRows).map(({ node, hops }) => ({
        id: node,
        hops,
        cost: Math.min(PERFECT_LINK_COST * hops, MAX_ROUTE_COST),
        gain: gainOf(node),
        zone: zones.zoneOf[node],
        role: held[source].includes(node) ? Role.Whole : Role.None,
      }));
      const roles = module.select(gainOf(source), peers, {
        policy,
        id: source,
        allowedLossPpm: allowedLossPpm(target),
        zone: zones.zoneOf[source],
        zoneFailurePpm: Math.ceil(zones.risk * PPM),
      });
      return [...roles].filter(([, role]) => role === Role.Pending || role === Role.Whole).map(([node]) => node);
    };
  return { greedy: chooser(Policy.Pirrus, MAX_FLOODED_PEERS), lean: chooser(Policy.Lean, MAX_PEERS) };
}
