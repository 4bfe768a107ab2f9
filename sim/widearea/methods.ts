// Every method that `--method` can name. A family is loaded only when it runs.

import type { Family } from "./family.js";
import { ONLINE_METHODS } from "./idp/names.js";

export const FAMILIES: readonly { methods: readonly string[]; load(): Promise<Family> }[] = [
  {
    methods: ["volley", "commonIP", "oneDC", "hash"],
    load: async () => (await import("./volley/family.js")).runVolley,
  },
  { methods: ONLINE_METHODS, load: async () => (await import("./idp/family.js")).runIdp },
];

export const METHOD_NAMES = FAMILIES.flatMap(({ methods }) => methods);

/** Names that stand for several methods. */
export const METHOD_GROUPS: Record<string, readonly string[]> = {};
