import { PPM } from "../abi/limits";
import { Health } from "./health";

/** The paper's model: a node is as reliable as its battery is full. */
export function failurePpm(health: Health): u32 {
  return PPM - min(health.chargePpm, PPM);
}
