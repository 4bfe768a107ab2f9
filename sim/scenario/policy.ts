import { basename } from "node:path";
import { MAX_HOLDERS, Policy } from "#layout";

export interface PolicyChoice {
  /** As users write it: `pirrus`, `fixed:3`, `mine.ts`. */
  name: string;
  policy: Policy;
  fixedReplicas: number;
  /** The path of the user's own rule, which is compiled in place of the choice that `policy` would make. */
  file?: string;
}

const PLAIN_POLICIES = new Map([
  ["lean", Policy.Lean],
  ["pirrus", Policy.Pirrus],
  ["base-station", Policy.BaseStation],
  ["none", Policy.None],
  ["off", Policy.Off],
]);

export const POLICY_NAMES = [...PLAIN_POLICIES.keys()];
export const POLICY_FORMS = `${POLICY_NAMES.join(", ")}, fixed:K with K from 0 to ${MAX_HOLDERS}, or FILE.ts`;

/** A protocol other than Pirrus has no policies, and its run goes by the name of its file. */
export function standInPolicy(modulePath: string): PolicyChoice {
  return { name: basename(modulePath), policy: Policy.Pirrus, fixedReplicas: 0 };
}

export function parsePolicy(text: string): PolicyChoice | undefined {
  const name = text.trim().toLowerCase();
  if (name.endsWith(".ts")) return { name: text.trim(), policy: Policy.Pirrus, fixedReplicas: 0, file: text.trim() };
  const policy = PLAIN_POLICIES.get(name);
  if (policy !== undefined) return { name, policy, fixedReplicas: 0 };
  const fixedReplicas = Number(/^fixed:\s*(\d+)$/.exec(name)?.[1]);
  return fixedReplicas <= MAX_HOLDERS
    ? { name: `fixed:${fixedReplicas}`, policy: Policy.Fixed, fixedReplicas }
    : undefined;
}

/** A list, or names joined by commas. */
export function parsePolicies(value: unknown): PolicyChoice[] | undefined {
  const names: unknown = typeof value === "string" ? value.split(",") : value;
  if (!Array.isArray(names) || names.length === 0) return undefined;
  const choices = names.map((name) => (typeof name === "string" ? parsePolicy(name) : undefined));
  return choices.every((choice) => choice !== undefined) ? choices : undefined;
}
