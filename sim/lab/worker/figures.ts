// The report's main figures and charts, for a run that may not have ended.

import { US_PER_HOUR } from "../../../common/time.js";
import { findings } from "../../report/answer.js";
import { figuresOverTime } from "../../report/figures.js";
import { formatNumber, reportedCharts, reportedRows } from "../../report/module-output.js";
import { policyTables } from "../../report/tables.js";
import type { RunBasics } from "../../run/basics.js";
import type { ModuleRun } from "../../run/module-run.js";
import { hasReplicas, type Measurements, type PolicyRun } from "../../run/run.js";
import type { Figures } from "../messages.js";

type Tile = Figures["tiles"][number];

/** The report's headings, and what they are called without their tables. */
const TILES = new Map([
  ["Lost", "Readings lost"],
  ["Taken", "Readings taken"],
  ["Nodes dead", "Nodes dead"],
  ["At target", "Time at target"],
  ["Shortest life", "Shortest battery life"],
  ["Hungriest node", "Hungriest node"],
  ["Duty cycle", "Duty cycle"],
  ["Frames sent", "Frames sent"],
  ["Collided", "Frames collided"],
]);

/** As if somebody came for the readings now. */
function measureNow(run: PolicyRun | ModuleRun): RunBasics | Measurements {
  const { ledger, readingLedger } = run.network;
  const soFar = run.measure();
  if (!hasReplicas(soFar)) return soFar;
  return { ...soFar, readings: { ...soFar.readings, lost: (readingLedger ?? ledger).lostNow() } };
}

export function figuresOf(run: PolicyRun | ModuleRun, result: RunBasics | undefined): Figures {
  const measured = result ?? measureNow(run);
  const cells = new Map(policyTables([measured]).flatMap(({ columns }) => columns));
  const hasBegun = run.network.kernel.nowUs > 0;
  return {
    tiles: [
      ...reportedRows([measured]).map(({ name, mean }): Tile => [`Mean ${name}`, formatNumber(mean)]),
      ...[...TILES]
        .filter(([heading]) => cells.has(heading))
        .map(([heading, label]): Tile => [label, (hasBegun && cells.get(heading)?.(measured)) || "-"]),
    ],
    charts: [...reportedCharts([measured]), ...(run.endUs >= US_PER_HOUR ? figuresOverTime([measured], "lab") : [])],
    result: result && { findings: findings([result]), traceHash: result.traceHash },
  };
}
