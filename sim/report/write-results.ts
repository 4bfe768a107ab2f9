import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { luaDissector } from "../capture/dissector.js";
import { capturePath } from "../capture/pcap.js";
import type { RunBasics } from "../run/basics.js";
import { hasReplicas } from "../run/run.js";
import type { Simulation } from "../run/simulate.js";
import { writeTables } from "./csv-tables.js";
import { htmlReport } from "./html-report.js";

/** Returns the paths of all that the run has left in the folder, with the report last. */
export function writeResults(folder: string, simulation: Simulation<RunBasics>, hasCaptures: boolean): string[] {
  const { result } = simulation;
  const write = (name: string, text: string): string => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  const paths = [write("results.json", `${JSON.stringify(result)}\n`), ...writeTables(folder, result.runs)];
  if (hasCaptures) {
    paths.push(...result.runs.map(({ policy }) => capturePath(folder, policy)));
    if (hasReplicas(result.runs[0]))
      paths.push(write("pirrus.lua", luaDissector(result.runs[0].perNode.map(({ id }) => id))));
  }
  return [...paths, write("report.html", htmlReport(simulation))];
}
