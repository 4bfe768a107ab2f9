// A run's figures over time. For the paper's scenario, the first four are its figures 3 to 6.

import { formatPercent } from "../../common/format.js";
import type { Line, LineChart } from "../../common/page/blocks.js";
import type { RunBasics } from "../run/basics.js";
import { hasReplicas, type Measurements } from "../run/run.js";

const HOURS_PER_DAY = 24;
const LONGEST_IN_HOURS = 14 * HOURS_PER_DAY;

function percent(fraction: number | null): number | null {
  return fraction === null ? null : 100 * fraction;
}

type Citing = (note: string, figure: number) => string;

function timeAxis([{ hourly }]: readonly RunBasics[]): Pick<LineChart, "x" | "xs"> {
  const [unit, unitHours] = hourly.length > LONGEST_IN_HOURS ? ["days", HOURS_PER_DAY] : ["h", 1];
  return { x: { label: "Time", unit }, xs: hourly.map(({ hour }) => hour / unitHours) };
}

function linesOf<Sample>(
  runs: readonly { policy: string; hourly: Sample[] }[],
): (value: (sample: Sample) => number | null) => Line[] {
  return (value) => runs.map((run) => ({ label: run.policy, values: run.hourly.map(value) }));
}

function replicaFigures(runs: readonly Measurements[], citing: Citing): LineChart[] {
  const [time, lines, [{ target }]] = [timeAxis(runs), linesOf(runs), runs];
  const availability = {
    ...time,
    y: { label: "Availability", unit: "%", max: 100 },
    level: { label: `target ${formatPercent(target)}`, value: 100 * target },
  };
  return [
    {
      ...availability,
      title: "Mean availability",
      note: citing("Over the live sources, and 0 with none.", 3),
      lines: lines(({ meanAvailability }) => percent(meanAvailability ?? 0)),
    },
    {
      ...availability,
      title: "Minimum availability",
      note: citing("The worst-off live source, and 0 with none.", 4),
      lines: lines(({ minAvailability }) => percent(minAvailability ?? 0)),
    },
    {
      ...time,
      title: "Replicas",
      note: citing("The mean over the live sources, and 0 with none.", 5),
      y: { label: "Replicas per source", min: 0 },
      lines: lines(({ meanReplicas }) => meanReplicas ?? 0),
    },
  ];
}

export function figuresOverTime(runs: readonly RunBasics[], scenarioName: string): LineChart[] {
  const citing: Citing = (note, figure) =>
    scenarioName === "paper" && runs.every(hasReplicas) ? `${note} The paper's figure ${figure}.` : note;
  const [time, lines, [{ nodes }]] = [timeAxis(runs), linesOf(runs), runs];
  return [
    ...(runs.every(hasReplicas) ? replicaFigures(runs, citing) : []),
    {
      ...time,
      title: "Radio energy",
      note: citing("Sending and receiving so far, per node, dead or alive.", 6),
      y: { label: "Energy per node", unit: "J", min: 0 },
      lines: lines(({ radioJoules }) => radioJoules / nodes),
    },
    {
      ...time,
      title: "Emptiest battery",
      note: "Modelled, and of the nodes that nothing else has killed.",
      y: { label: "Charge", unit: "%", min: 0, max: 100 },
      lines: lines(({ minCharge }) => percent(minCharge)),
    },
    {
      ...time,
      title: "Nodes alive",
      note: runs.every(hasReplicas)
        ? "A death can raise availability and lower energy."
        : "A dead node uses no energy.",
      y: { label: "Nodes", min: 0 },
      lines: lines(({ alive }) => alive),
    },
  ];
}
