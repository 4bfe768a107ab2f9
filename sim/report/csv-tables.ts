// The results as tables. Headings are the names that `--json` uses.

import { join } from "node:path";
import { type CsvValue, writeCsv } from "../../common/csv.js";
import type { RunBasics } from "../run/basics.js";
import { named, namesIn } from "../run/module-output.js";
import { hasReplicas, type Measurements } from "../run/run.js";

type Row = Record<string, CsvValue>;
type Run = RunBasics & { replay: string };

/** These are in the order of their release. A heading that no row has a field for is left out. */
const RUN_HEADINGS =
  `policy seed nodes target lifetimeHours recordsWritten recordsRecoverable recordsExpired recordsLost
  recordsPredictedLost framesSent framesReceived framesCollided framesDropped radioJoules maxSectorErases maxChannelUse
  drillRecovered drillWorstSource drillCorrupt replay shareAtTarget maxDutyCycle readingsPlanned readingsTaken
  readingsRecoverable readingsExpired readingsLost shareAliveAtTarget drillRecoveredOfAll`.split(/\s+/);
const NODE_HEADINGS = `policy id diedAtHours cause radioJoules recordsWritten recordsLost bestEffortHours isBestEffort
  flatAtHours meanMicroamps batteryDays maxDutyCycle hoursShortOfAirtime hoursUnderTarget neighbours`.split(/\s+/);
const REPLICA_HEADINGS = ["minAvailability", "meanAvailability", "meanReplicas"];

function replicaCells({ records, readings, drill }: Measurements): Row {
  return {
    recordsWritten: records.written,
    recordsRecoverable: records.recoverable,
    recordsExpired: records.expired,
    recordsLost: records.lost,
    recordsPredictedLost: records.predictedLost,
    drillRecovered: drill?.recovered,
    drillWorstSource: drill?.worstSource,
    drillCorrupt: drill?.corrupt,
    readingsPlanned: readings.planned,
    readingsTaken: readings.taken,
    readingsRecoverable: readings.recoverable,
    readingsExpired: readings.expired,
    readingsLost: readings.lost,
    drillRecoveredOfAll: drill?.recoveredOfAll,
  };
}

/** Its plain fields, with a truth value as 1 or 0. */
function cellsOf(fields: object): Row {
  const plain = Object.entries(fields).filter(([, value]) => value === null || typeof value !== "object");
  return Object.fromEntries(plain.map(([name, value]) => [name, typeof value === "boolean" ? Number(value) : value]));
}

function writeTable(path: string, headings: readonly string[], rows: Row[]): string {
  writeCsv(
    path,
    headings.map((heading) => [heading, (row: Row) => row[heading]]),
    rows,
  );
  return path;
}

/** Returns the paths written. */
export function writeTables(folder: string, runs: readonly Run[]): string[] {
  const names = namesIn(runs);
  const reportedCells = (valueFor: (name: string) => CsvValue): Row =>
    Object.fromEntries(names.map((name) => [`reported.${name}`, valueFor(name)]));
  const headingsOf = (known: readonly string[], [first]: readonly Row[]): string[] => [
    ...known.filter((heading) => heading in first),
    ...names.map((name) => `reported.${name}`),
  ];
  const totals = runs.map((run) => ({
    ...cellsOf(run),
    ...(hasReplicas(run) && replicaCells(run)),
    ...reportedCells((name) => named(run.reported, name)?.mean),
  }));
  const nodes = runs.flatMap(({ policy, perNode }) =>
    perNode.map((node) => ({ policy, ...cellsOf(node), ...reportedCells((name) => named(node.reported, name)) })),
  );
  return [
    writeTable(join(folder, "runs.csv"), headingsOf(RUN_HEADINGS, totals), totals),
    writeTable(
      join(folder, "hourly.csv"),
      ["policy", "hour", "alive", ...(runs.every(hasReplicas) ? REPLICA_HEADINGS : []), "radioJoules", "minCharge"],
      runs.flatMap(({ policy, hourly }) => hourly.map((sample) => ({ policy, ...sample }))),
    ),
    writeTable(join(folder, "nodes.csv"), headingsOf(NODE_HEADINGS, nodes), nodes),
    ...(runs.some(({ log }) => log) ? writeOutputTables(folder, runs) : []),
  ];
}

function writeOutputTables(folder: string, runs: readonly Run[]): string[] {
  const samples = runs.flatMap(({ policy, reportedOverTime = [] }) =>
    reportedOverTime.flatMap(({ seconds, reported }) =>
      Object.entries(reported).map(([name, summary]) => ({ policy, seconds, name, ...summary })),
    ),
  );
  const lines = runs.flatMap(({ policy, log = [] }) => log.map((line) => ({ policy, ...line })));
  return [
    writeTable(
      join(folder, "reported.csv"),
      ["policy", "seconds", "name", "nodes", "mean", "min", "max", "sum"],
      samples,
    ),
    writeTable(join(folder, "log.csv"), ["policy", "seconds", "node", "text"], lines),
  ];
}
