// How many holders the target asks for.

import { MAX_REPLICAS, Policy } from "#layout";
import { hazardsOf, siteTemperatures } from "../run/environment.js";
import { Site } from "../run/site.js";
import type { Scenario } from "../scenario/schema.js";

const HEAT_SAMPLES = 97;

/** The mean chance that a node dies between the last two visits. */
export function deathChance(scenario: Scenario): number {
  const site = new Site(scenario);
  const hazards = hazardsOf(scenario, siteTemperatures(scenario, site));
  if (!hazards) return 0;
  const { visitUs, ageing, heatRate } = hazards;
  const fromUs = scenario.duration - visitUs;
  const stepUs = visitUs / HEAT_SAMPLES;
  const chanceOf = (node: number): number => {
    let hazard = ageing(scenario.duration) - ageing(fromUs);
    for (let step = 0; heatRate && step < HEAT_SAMPLES; step++)
      hazard += heatRate(node, fromUs + step * stepUs) * stepUs;
    return -Math.expm1(-hazard);
  };
  return site.ids.reduce((sum, _, node) => sum + chanceOf(node), 0) / site.ids.length;
}

export function holdersNeeded({ target, policies: [{ policy, fixedReplicas }] }: Scenario, chance: number): number {
  if (policy === Policy.Fixed) return fixedReplicas;
  let holders = 0;
  while (holders < MAX_REPLICAS && chance ** (holders + 1) > 1 - target) holders++;
  return holders;
}

/** A round figure that so many holders meet with some room to spare. */
export function targetMetBy(holders: number, chance: number): number {
  const risk = Math.max(1.1 * chance ** (holders + 1), 1e-6);
  const decade = 10 ** Math.floor(Math.log10(risk));
  return Math.max(0, Number((1 - decade * Math.ceil(risk / decade)).toFixed(6)));
}
