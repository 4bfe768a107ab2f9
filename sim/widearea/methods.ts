// Every method that `--method` can name. A family is loaded only when it runs.

import type { Family } from "./family.js";
import { ONLINE_METHODS } from "./idp/names.js";
import { CLASSES, CUSTOM_BOUND, HEURISTIC_CLASSES, OPEN_SITES } from "./mcperf/classes.js";

const [HEURISTICS, BOUNDS] = [Object.keys(HEURISTIC_CLASSES), Object.keys(CLASSES)];

export const FAMILIES: readonly { methods: readonly string[]; load(): Promise<Family> }[] = [
  {
    methods: ["volley", "commonIP", "oneDC", "hash"],
    load: async () => (await import("./volley/family.js")).runVolley,
  },
  {
    methods: [...HEURISTICS, ...BOUNDS, CUSTOM_BOUND, OPEN_SITES],
    load: async () => (await import("./mcperf/family.js")).runMcPerf,
  },
  { methods: ["naive", "smart", "clustered"], load: async () => (await import("./overlay/family.js")).runOverlay },
  { methods: ONLINE_METHODS, load: async () => (await import("./idp/family.js")).runIdp },
];

export const METHOD_NAMES = FAMILIES.flatMap(({ methods }) => methods);

/** Names that stand for several methods. */
export const METHOD_GROUPS: Record<string, readonly string[]> = {
  "mc-perf": [...HEURISTICS, ...BOUNDS],
  bounds: BOUNDS,
};
