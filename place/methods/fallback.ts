// The methods that are tried when a study names none and the usual ones fall short.

import { US_PER_HOUR } from "../../common/time.js";
import type { Problem } from "../problem.js";
import { HEURISTIC_CLASSES } from "../study/heuristic-classes.js";
import { FAMILY_METHODS, type FamilyName } from "../study/methods.js";

/** All that can be deployed, less those that only put one part of IDP to the test. */
export const FALLBACKS = new Map<FamilyName, string[]>([
  ["mcperf", Object.keys(HEURISTIC_CLASSES)],
  ["overlay", FAMILY_METHODS.overlay],
  ["idp", ["idp", "static", "aggressive", "adr"]],
]);

/** IDP reviews each site every ten seconds, asked or not. This many take about a minute to simulate. */
const MOST_SITE_HOURS = 500_000;

/** Why a family's plan would be of no use, or is not worth an unasked wait. Undefined if it should be tried. */
export function reasonToSkip({ study, network, workload }: Problem, family: FamilyName): string | undefined {
  const { pins, copies } = study.volley;
  if (pins.length > 0) return "they know nothing of volley.pins";
  if (copies > (family === "idp" ? study.idp.copies : 1)) return "they may keep fewer copies than volley.copies";
  if (family === "idp" && (network.stores.length * workload.durationUs) / US_PER_HOUR > MOST_SITE_HOURS)
    return "they would take minutes. Name them to run them";
  return undefined;
}
