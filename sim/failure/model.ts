/** The truth about how likely each node is to fail. */
export interface FailureModel {
  probability(node: number): number;
}

export type DeathCause = "battery" | "hazard" | "disaster" | "scripted";
