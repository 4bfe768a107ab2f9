// How far a scenario's radio reaches, before anyone knows what stands between two nodes.

import { deliveryAt } from "../radio/error-rate.js";
import { leastSnrDb } from "../radio/lora/modulation.js";
import type { ScenarioValues } from "../scenario/schema.js";

export interface Reach {
  /** A link of this length is as likely to work as not. */
  likelyMetres: number;
  /** Three in four of this length work. */
  dependableMetres: number;
  /** That a link of this length works. */
  chanceAt(metres: number): number;
}

/** The logistic curve with this slope is within 0.01 of the normal distribution. */
const LOGISTIC_SLOPE = 1.702;
const DEPENDABLE_ODDS = 3;
/** Even a radio with a sharp edge is not trusted right up to it. */
const MOST_DEPENDABLE_SHARE = 0.95;

function halfDeliverySnrDb({ radio }: ScenarioValues): number {
  if (radio.mac === "lora") return leastSnrDb(radio);
  let snrDb = -10;
  while (deliveryAt(snrDb) < 0.5) snrDb += 0.1;
  return snrDb;
}

export function reachOf(scenario: ScenarioValues): Reach {
  const { model, range, sendPower, lossAtMetre, noise, exponent, shadowing } = scenario.radio;
  const budgetDb = sendPower - lossAtMetre - noise - halfDeliverySnrDb(scenario);
  const likelyMetres = model === "disk" ? range : 10 ** (budgetDb / (10 * exponent));
  // The odds of a link fall as this power of its length.
  const power = model === "disk" ? Infinity : (LOGISTIC_SLOPE * 10 * exponent) / (shadowing * Math.LN10);
  return {
    likelyMetres,
    dependableMetres: likelyMetres * Math.min(DEPENDABLE_ODDS ** (-1 / power), MOST_DEPENDABLE_SHARE),
    chanceAt: (metres) => (metres === likelyMetres ? 0.5 : 1 / (1 + (metres / likelyMetres) ** power)),
  };
}
