// Every method that `--method` can name.

import { CLASSES, CUSTOM_BOUND, HEURISTIC_CLASSES, OPEN_SITES } from "./heuristic-classes.js";

/** IDP with one of its parts replaced by a baseline. */
export const IDP_VARIANTS = [
  "idp-greedy",
  "idp-optimal",
  "idp-random-placement",
  "idp-proximity",
  "idp-random-selection",
] as const;

export const ONLINE_METHODS = ["idp", "static", "static-post", "aggressive", "adr", ...IDP_VARIANTS] as const;

export type OnlineMethod = (typeof ONLINE_METHODS)[number];

const [HEURISTICS, BOUNDS] = [Object.keys(HEURISTIC_CLASSES), Object.keys(CLASSES)];

/** A family is the methods of one paper, with their baselines. */
export const FAMILY_METHODS = {
  volley: ["volley", "commonIP", "commonIP-capped", "oneDC", "hash"],
  mcperf: [...HEURISTICS, ...BOUNDS, CUSTOM_BOUND, OPEN_SITES],
  overlay: ["naive", "smart", "clustered"],
  idp: ONLINE_METHODS,
} satisfies Record<string, readonly string[]>;

export type FamilyName = keyof typeof FAMILY_METHODS;

export const METHOD_NAMES: string[] = Object.values(FAMILY_METHODS).flat();

/** Names that stand for several methods. */
export const METHOD_GROUPS: Record<string, readonly string[]> = {
  "mc-perf": [...HEURISTICS, ...BOUNDS],
  bounds: BOUNDS,
};
