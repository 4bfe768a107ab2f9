// What Volley and its baselines all start from.

import type { Problem } from "../../problem.js";
import type { Holders } from "../../score/copies.js";
import { currentPlacement } from "./current.js";
import { allowedSites } from "./pins.js";
import { type Traffic, trafficOf } from "./traffic.js";

export interface Setting {
  problem: Problem;
  traffic: Traffic;
  /** For each item, the sites that its pins allow. */
  allowed: Holders;
  /** Where the items are before any moves. */
  current: Holders;
}

export function settingOf(problem: Problem): Setting {
  return { problem, allowed: allowedSites(problem), traffic: trafficOf(problem), current: currentPlacement(problem) };
}
