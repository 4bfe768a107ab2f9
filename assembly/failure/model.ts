import { config } from "../abi/config";
import { PPM } from "../abi/limits";
import { deathBeforeVisitPpm } from "./hazard";
import { Health } from "./health";

/** Without visits, the paper's model: a node is as reliable as its battery is full. */
export function failurePpm(health: Health): u32 {
  return config.visitSeconds > 0 ? deathBeforeVisitPpm(health) : PPM - min(health.chargePpm, PPM);
}
