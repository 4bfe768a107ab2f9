import type { Batteries } from "../energy/batteries.js";
import type { FailureModel } from "./model.js";

/** The paper's model: p = 1 - energy / capacity. */
export function chargeModel(batteries: Batteries): FailureModel {
  return { probability: (node) => 1 - batteries.charge(node) };
}
