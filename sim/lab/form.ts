// The scenario keys that the lab's form changes.

import { formatPercent } from "../../common/format.js";
import { MICROSECONDS } from "../../common/settings/units.js";
import { HARDWARE } from "../scenario/hardware.js";
import { POLICY_NAMES } from "../scenario/policy.js";
import type { Scenario } from "../scenario/schema.js";

export interface FormField {
  key: string;
  label: string;
  choices?: string[];
  /** No other protocol has it. */
  isOfPirrus?: boolean;
  /** As a scenario would have it, or undefined where the key has no effect. */
  valueIn(scenario: Scenario): string | undefined;
}

/** Exact, in the largest unit that divides it. */
function timeText(timeUs: number): string {
  const { units } = MICROSECONDS;
  const unit = ["d", "h", "min", "s", "ms"].find((name) => timeUs % units[name] === 0) ?? "us";
  return `${timeUs / units[unit]}${unit}`;
}

function capacityText({ battery: { capacity } }: Scenario): string {
  return typeof capacity === "number" ? `${capacity}J` : `${Number((capacity.coulombs / 3.6).toPrecision(12))}mAh`;
}

export const FORM_FIELDS: readonly FormField[] = [
  {
    key: "policies",
    label: "Policy",
    isOfPirrus: true,
    choices: [...POLICY_NAMES, "fixed:1", "fixed:2", "fixed:3", "fixed:5"],
    valueIn: ({ policies }) => policies[0].name,
  },
  { key: "target", label: "Target", isOfPirrus: true, valueIn: ({ target }) => formatPercent(target) },
  { key: "hardware", label: "Board and radio", choices: [...HARDWARE.keys()], valueIn: ({ hardware }) => hardware },
  {
    key: "radio.spreadingFactor",
    label: "Spreading factor",
    valueIn: ({ radio }) => (radio.mac === "lora" ? String(radio.spreadingFactor) : undefined),
  },
  { key: "radio.sendPower", label: "Send power", valueIn: ({ radio }) => `${radio.sendPower}dBm` },
  {
    key: "radio.range",
    label: "Range",
    valueIn: ({ radio }) => (radio.model === "disk" && !radio.links ? `${radio.range}m` : undefined),
  },
  { key: "radio.loss", label: "Extra frame loss", valueIn: ({ radio }) => formatPercent(radio.loss) },
  { key: "battery.capacity", label: "Battery", valueIn: capacityText },
  { key: "data.interval", label: "Reading interval", valueIn: ({ data }) => timeText(data.interval) },
  {
    key: "data.window",
    label: "Window",
    isOfPirrus: true,
    valueIn: ({ data: { window } }) => (typeof window === "number" ? `${window}B` : timeText(window.timeUs)),
  },
  { key: "duration", label: "Duration", valueIn: ({ duration, drill }) => (drill ? undefined : timeText(duration)) },
  { key: "seed", label: "Seed", valueIn: ({ seed }) => String(seed) },
];
