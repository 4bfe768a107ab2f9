// The tables that the terminal and the page both show. Each has a row for every policy.

import { formatAmperes, formatCount, formatHours, formatJoules, formatShare } from "../../common/format.js";
import type { DeathCause } from "../failure/model.js";
import type { RunBasics } from "../run/basics.js";
import { deadCount, ENERGY_USES, type EnergyUse } from "../run/outcomes.js";
import { hasReplicas, type Measurements } from "../run/run.js";
import { lowest } from "./answer.js";

export interface PolicyTable<Run = Measurements> {
  title: string;
  /** The page shows it under the table. */
  note: string;
  columns: readonly (readonly [heading: string, cell: (run: Run) => string])[];
}

export const CAUSE_NAMES: Record<DeathCause, string> = {
  battery: "flat battery",
  hazard: "age, heat or chance",
  disaster: "disaster",
  scripted: "scripted",
};

export function formatBatteryLife(days: number | null | undefined): string {
  return typeof days === "number" ? formatHours(24 * days) : "no limit";
}

const READINGS: PolicyTable = {
  title: "Readings",
  note:
    "A lost reading is on no live node when it is due for collection. An expired one was pushed out of its window " +
    "before then. Those planned would have been taken had no node died.",
  columns: [
    ["Lost", ({ readings }) => formatCount(readings.lost)],
    ["Recovered", ({ readings }) => formatCount(readings.recoverable)],
    ["Taken", ({ readings }) => formatCount(readings.taken)],
    ["Planned", ({ readings }) => formatCount(readings.planned)],
    ["Expired", ({ readings }) => formatCount(readings.expired)],
  ],
};

const DATES: PolicyTable["columns"] = [
  ["Undated", ({ readings }) => formatCount(readings.undated ?? 0)],
  ["Worst date", ({ readings }) => `${formatCount(readings.worstTimeErrorSeconds ?? 0)} s off`],
];

function firstFlat({ perNode }: RunBasics): string {
  const hours = lowest(perNode, ({ flatAtHours }) => flatAtHours)?.flatAtHours;
  return typeof hours === "number" ? formatHours(hours) : "none";
}

function highestCurrent({ perNode }: RunBasics): string {
  return formatAmperes(perNode.reduce((most, { meanMicroamps }) => Math.max(most, meanMicroamps), 0) / 1e6);
}

const BATTERIES: PolicyTable<RunBasics> = {
  title: "Batteries",
  note:
    "All of it is modelled. A battery's life is how long it lasted or would last, with self-discharge. The duty cycle " +
    "is the largest share of any hour in which one node was sending.",
  columns: [
    ["First flat", firstFlat],
    ["Shortest life", ({ perNode }) => formatBatteryLife(lowest(perNode, (node) => node.batteryDays)?.batteryDays)],
    ["Hungriest node", highestCurrent],
    ["Duty cycle", ({ maxDutyCycle }) => `${Number((100 * maxDutyCycle).toPrecision(3))}%`],
  ],
};

function shareOfEnergy({ perNode }: RunBasics, use: EnergyUse): number {
  const total = (uses: readonly EnergyUse[]): number =>
    perNode.reduce((sum, { joules }) => uses.reduce((each, name) => each + joules[name], sum), 0);
  return total([use]) / (total(ENERGY_USES) || 1);
}

function energyTable(runs: readonly RunBasics[]): PolicyTable<RunBasics> {
  return {
    title: "Energy",
    note: "Where it went, over all nodes. Listening is to a quiet channel, which a sleeping radio does only in its checks.",
    columns: ENERGY_USES.filter((use) => runs.some((run) => shareOfEnergy(run, use) > 0)).map((use) => [
      use[0].toUpperCase() + use.slice(1),
      (run) => `${(100 * shareOfEnergy(run, use)).toFixed(1)}%`,
    ]),
  };
}

function deathsTable(runs: readonly RunBasics[]): PolicyTable<RunBasics> {
  const count = ({ perNode }: RunBasics, wanted: string): number =>
    perNode.filter(({ cause }) => cause === wanted).length;
  const causes = Object.entries(CAUSE_NAMES).filter(([cause]) => runs.some((run) => count(run, cause) > 0));
  return {
    title: "Deaths",
    note: "The nodes that were dead at the end, and what killed them.",
    columns: [
      ["Nodes dead", ({ perNode }) => formatCount(deadCount(perNode))],
      ...causes.map(
        ([cause, name]) =>
          [name[0].toUpperCase() + name.slice(1), (run: RunBasics) => formatCount(count(run, cause))] as const,
      ),
    ],
  };
}

function meanReplicas({ hourly }: Measurements, pick: (values: number[]) => number): string {
  const values = hourly.flatMap((sample) => sample.meanReplicas ?? []);
  return values.length > 0 ? pick(values).toFixed(1) : "-";
}

function firstMiss({ lifetimeHours, hourly }: Measurements): string {
  if (hourly.length === 0) return "-";
  return lifetimeHours === null ? "none" : `hour ${formatCount(lifetimeHours)}`;
}

const REPLICAS: PolicyTable = {
  title: "Replicas",
  note:
    "The share of live sources' hours in which they met the target, and the same with a dead source's hours as misses. " +
    "The first miss is the first hour at which a live source was under the target, or none was alive. Replicas are the " +
    "mean of a live source. Frames and energy are over all nodes, and a dead node adds none.",
  columns: [
    ["At target", ({ shareAtTarget }) => (shareAtTarget === null ? "-" : formatShare(shareAtTarget))],
    ["Alive and at target", ({ shareAliveAtTarget: share }) => (share === null ? "-" : formatShare(share))],
    ["First miss", firstMiss],
    ["At 1 h", (run) => meanReplicas(run, (values) => values[0])],
    ["At most", (run) => meanReplicas(run, (values) => values.reduce((a, b) => Math.max(a, b)))],
    ["Frames sent", (run) => formatCount(run.framesSent)],
    ["Radio energy", (run) => formatJoules(run.radioJoules)],
  ],
};

const DRILL: PolicyTable = {
  title: "Drill",
  note: "Nodes are destroyed at random by their chances of failure, and windows are read from the survivors' flash.",
  columns: [
    ["Windows recovered", ({ drill }) => (drill ? formatShare(drill.recovered) : "no live source")],
    ["Worst source", ({ drill }) => (drill ? formatShare(drill.worstSource) : "-")],
    ["With dead sources", ({ drill }) => (drill ? formatShare(drill.recoveredOfAll) : "-")],
    ["Corrupt records", ({ drill }) => (drill ? formatCount(drill.corrupt) : "-")],
  ],
};

const FRAMES: PolicyTable<RunBasics> = {
  title: "Frames",
  note:
    "Received and collided frames are counted at each node that they were meant for. A dropped one found its sender's " +
    "queue full, or the channel busy too often.",
  columns: [
    ["Frames sent", (run) => formatCount(run.framesSent)],
    ["Received", (run) => formatCount(run.framesReceived)],
    ["Collided", (run) => formatCount(run.framesCollided)],
    ["Dropped", (run) => formatCount(run.framesDropped)],
    ["Radio energy", (run) => formatJoules(run.radioJoules)],
  ],
};

/** The cells are for these runs only. */
export function policyTables<Run extends RunBasics>(runs: readonly Run[]): PolicyTable<Run>[] {
  const ofAnyProtocol = [BATTERIES, deathsTable(runs), energyTable(runs)];
  const [first] = runs;
  if (!hasReplicas(first)) return [FRAMES, ...ofAnyProtocol];
  const tables: PolicyTable[] = [
    { ...READINGS, columns: [...READINGS.columns, ...(first.readings.undated === null ? [] : DATES)] },
    ...ofAnyProtocol,
    REPLICAS,
    ...(first.drill === undefined ? [] : [DRILL]),
  ];
  return tables as PolicyTable<RunBasics>[];
}
