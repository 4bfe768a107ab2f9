// One problem, solved by the two policies and by the solver.

import { type CostProblem, type Outcome, placeInTurn } from "./costs.js";
import { globalOptimum, localOptimum, type Optimum } from "./optimum.js";
import type { PolicyChoosers } from "./policies.js";

export interface Comparison {
  greedy: Outcome;
  lean: Outcome;
  local: Outcome;
  global: Optimum;
}

export async function compare(problem: CostProblem, hopLimit: number, choosers: PolicyChoosers): Promise<Comparison> {
  const greedy = await placeInTurn(problem, hopLimit, choosers.greedy);
  const lean = await placeInTurn(problem, hopLimit, choosers.lean);
  const local = await localOptimum(problem, hopLimit);
  const costs = [greedy, lean, local].flatMap(({ cost }) => cost ?? []);
  return { greedy, lean, local, global: await globalOptimum(problem, costs.length > 0 ? Math.min(...costs) : null) };
}

/** A comparison without its placements. */
export interface Costs extends Record<"greedy" | "lean" | "local", { cost: number | null; sourcesShort: number }> {
  global: Optimum;
}

export function costsOf({ greedy, lean, local, global }: Comparison): Costs {
  const summary = ({ cost, short }: Outcome): Costs["local"] => ({ cost, sourcesShort: short.length });
  return { greedy: summary(greedy), lean: summary(lean), local: summary(local), global };
}
