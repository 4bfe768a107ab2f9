/** IDP with one of its parts replaced by a baseline. */
export const IDP_VARIANTS = [
  "idp-greedy",
  "idp-optimal",
  "idp-random-placement",
  "idp-proximity",
  "idp-random-selection",
] as const;

export const ONLINE_METHODS = ["idp", "static", "aggressive", "adr", ...IDP_VARIANTS] as const;

export type OnlineMethod = (typeof ONLINE_METHODS)[number];
