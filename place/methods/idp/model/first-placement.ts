import { nearestPlacement } from "./nearest-placement.js";
import { randomPlacement } from "./random-placement.js";
import type { Setup } from "./setup.js";

/**
 * Where every method starts: for each object, its hosts. IDP moves nothing until a host is overloaded, so the paper's
 * random start, which suits an experiment, would be poor advice for a user's log.
 */
export function firstPlacement(setup: Setup): number[][] {
  const { study, workload } = setup.problem;
  const start = study.idp.start ?? (workload.isGenerated ? "random" : "nearest");
  return start === "random" ? randomPlacement(setup) : nearestPlacement(setup);
}
