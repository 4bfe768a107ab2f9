import type { ModuleName } from "./names.js";

const KIB = 1024;

export const MEMORY_BUDGET_BYTES = 8 * KIB;

export function codeBudgetBytes(name: ModuleName): number {
  return (name === "node" ? 24 : 6) * KIB;
}
