// The figures that a sweep takes from each run. A mean leaves out a null, so a run whose sources have all died
// gives the worst value, and null is only for what was not measured.

import type { RunBasics } from "../run/basics.js";
import { named, namesIn } from "../run/module-output.js";
import { deadCount } from "../run/outcomes.js";
import { hasReplicas, type Measurements } from "../run/run.js";
import { estimateOf } from "./statistics.js";

/** Each has a table of its own, as all the measures side by side fit no screen. */
export const TOPICS = ["Reported", "Data", "Target", "Cost"] as const;

export interface Measure<Run = RunBasics> {
  topic: (typeof TOPICS)[number];
  label: string;
  note: string;
  /** A figure in % is a fraction in the JSON and the CSV. */
  unit?: "h" | "%" | "J" | "uA";
  /** Undefined where the protocol has no such thing. */
  of(run: Run): number | null | undefined;
}

function lowestAvailability({ hourly }: Measurements): number | null {
  const values = hourly.map(({ minAvailability }) => minAvailability ?? 0);
  return values.length > 0 ? values.reduce((a, b) => Math.min(a, b)) : null;
}

function ofReplicas(measure: Measure<Measurements>): Measure {
  return { ...measure, of: (run) => (hasReplicas(run) ? measure.of(run) : undefined) };
}

const MEASURES = {
  shareAtTarget: ofReplicas({
    topic: "Target",
    label: "At target",
    note: "The share of live sources' hours in which they met the target.",
    unit: "%",
    of: (run) => run.shareAtTarget ?? run.shareAliveAtTarget,
  }),
  shareAliveAtTarget: ofReplicas({
    topic: "Target",
    label: "Alive and at target",
    note: "The share of all sources' hours, where a dead source misses.",
    unit: "%",
    of: (run) => run.shareAliveAtTarget,
  }),
  nodesDead: {
    topic: "Data",
    label: "Nodes dead",
    note: "At the end, of any cause.",
    of: ({ perNode }) => deadCount(perNode),
  },
  shareRecovered: ofReplicas({
    topic: "Data",
    label: "Readings recovered",
    note: "Of those that would have been taken had no node died.",
    unit: "%",
    of: ({ readings }) => (readings.planned > 0 ? readings.recoverable / readings.planned : null),
  }),
  shareLost: ofReplicas({
    topic: "Data",
    label: "Readings lost",
    note: "Of those taken.",
    unit: "%",
    of: ({ readings }) => (readings.taken > 0 ? readings.lost / readings.taken : null),
  }),
  flatBatteries: {
    topic: "Cost",
    label: "Flat batteries",
    note: "Modelled. A node that something else killed first is not counted.",
    of: ({ perNode }) => perNode.filter(({ flatAtHours }) => flatAtHours !== null).length,
  },
  maxMicroamps: {
    topic: "Cost",
    label: "Hungriest node",
    note: "Its modelled mean current.",
    unit: "uA",
    of: ({ perNode }) => perNode.reduce((most, { meanMicroamps }) => Math.max(most, meanMicroamps), 0),
  },
  maxDutyCycle: {
    topic: "Cost",
    label: "Duty cycle",
    note: "The largest share of any hour in which one node was sending.",
    unit: "%",
    of: (run) => run.maxDutyCycle,
  },
  lifetimeHours: ofReplicas({
    topic: "Target",
    label: "First miss",
    note: "Until a live source is first under the target, or none is alive.",
    unit: "h",
    of: (run) => run.lifetimeHours ?? (run.hourly.length || null),
  }),
  minAvailability: ofReplicas({
    topic: "Target",
    label: "Lowest availability",
    note: "Of any live source at any hour, and 0 if none was left.",
    unit: "%",
    of: lowestAvailability,
  }),
  meanReplicas: ofReplicas({
    topic: "Target",
    label: "Replicas",
    note: "The mean over live sources and hours, where an hour with none counts as 0.",
    of: ({ hourly }) => estimateOf(hourly.map((at) => at.meanReplicas ?? 0))?.mean ?? null,
  }),
  recordsLost: ofReplicas({
    topic: "Data",
    label: "Records lost",
    note: "On no live node when due for collection.",
    of: ({ records }) => records.lost,
  }),
  framesSent: { topic: "Cost", label: "Frames sent", note: "By all nodes.", of: (run) => run.framesSent },
  radioJoules: {
    topic: "Cost",
    label: "Radio energy",
    note: "Sending and receiving, over all nodes.",
    unit: "J",
    of: (run) => run.radioJoules,
  },
  drillRecovered: ofReplicas({
    topic: "Data",
    label: "Recovered in drill",
    note: "The share of live sources' windows that came back, and 0 if none was alive.",
    unit: "%",
    of: ({ drill }) => (drill === undefined ? null : (drill?.recovered ?? 0)),
  }),
  drillRecoveredOfAll: ofReplicas({
    topic: "Data",
    label: "In drill, with dead sources",
    note: "The share of all sources' windows that came back, and 0 if none was alive.",
    unit: "%",
    of: ({ drill }) => (drill === undefined ? null : (drill?.recoveredOfAll ?? 0)),
  }),
} satisfies Record<string, Measure>;

const REPORTED = "reported.";

export type MeasureName = keyof typeof MEASURES | `${typeof REPORTED}${string}`;
const BUILT_IN_NAMES = Object.keys(MEASURES) as (keyof typeof MEASURES)[];

export function measureNamed(name: MeasureName): Measure {
  if (!name.startsWith(REPORTED)) return MEASURES[name as keyof typeof MEASURES];
  const label = name.slice(REPORTED.length);
  const note = "At the end, the mean over the nodes that have reported it.";
  return { topic: "Reported", label, note, of: ({ reported }) => named(reported, label)?.mean };
}

/** What was taken from a run, or estimated from many. */
export type Measured<Value> = Partial<Record<MeasureName, Value | null>>;

/** Those that any of the rows has a field for. */
export function measureNamesIn(rows: readonly object[]): MeasureName[] {
  const fields = new Set(rows.flatMap((row) => Object.keys(row)));
  const reported = [...fields].filter((field): field is MeasureName => field.startsWith(REPORTED));
  return [...BUILT_IN_NAMES.filter((name) => fields.has(name)), ...reported.sort()];
}

/** As the module spells them. */
export function reportedNames(rows: readonly object[]): string[] {
  return measureNamesIn(rows).flatMap((name) => (name.startsWith(REPORTED) ? name.slice(REPORTED.length) : []));
}

export function measuresOf(run: RunBasics): Measured<number> {
  const names = [...BUILT_IN_NAMES, ...namesIn([run]).map((name) => `${REPORTED}${name}` as const)];
  const values = names.map((name) => [name, measureNamed(name).of(run)]);
  return Object.fromEntries(values.filter(([, value]) => value !== undefined));
}

/** From a value to what people are shown. */
export function scaleOf({ unit }: Measure): number {
  return unit === "%" ? 100 : 1;
}
