// The folder that `pirrus plan --out` fills.

import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { withPath } from "../../../common/files.js";
import { checkReplaceable, claimFolder } from "../../../common/output-folder.js";
import { quoted } from "../../../common/shell.js";
import { BOARDS } from "../../../host/firmware/boards.js";
import { positionsCsv } from "../../input/own-coordinates.js";
import { InputFile } from "../../input/read.js";
import type { PositionsInput } from "../../input/types.js";
import type { Plan } from "../plan.js";
import { positionsGeoJson } from "./geojson.js";
import { planPage } from "./page.js";
import { type NodesFile, SCENARIO_HEADING, scenarioText } from "./scenario-file.js";

const [SCENARIO, NODES, ADDED, ADDED_MAP] = [
  "scenario.yaml",
  "planned-nodes.csv",
  "added-nodes.csv",
  "added-nodes.geojson",
];

/** Throws if a plan would replace another command's results, or a file of the user's own. */
export function claimPlanFolder(folder: string): void {
  claimFolder(folder, "plan");
  checkReplaceable(join(folder, SCENARIO), "plan's scenario", (start) => start.startsWith(SCENARIO_HEADING));
  checkReplaceable(join(folder, ADDED_MAP), "plan's map", (start) => start.includes('"id": "new-'));
}

function readBack(path: string, { nodes: [before] }: PositionsInput): NodesFile {
  const [after] = new InputFile(path).positions().positions.nodes;
  return { name: NODES, shift: { x: after.x - before.x, y: after.y - before.y } };
}

function nextCommands(scenarioPath: string, hardware: string): string[] {
  const firmware = ["firmware", "--board", hardware, "--scenario", scenarioPath, "--fleet", "--out", "images"];
  const commands = [["lab", scenarioPath], ...(Object.hasOwn(BOARDS, hardware) ? [firmware] : [])];
  return commands.map((words) => ["pirrus", ...words].map(quoted).join(" "));
}

/** Returns the paths that it wrote. */
export function writePlan(folder: string, plan: Plan): string[] {
  const { draft, result } = plan;
  const { inputs, hardware } = draft.scenario;
  const written: string[] = [];
  const write = (name: string, text: string): string => {
    const path = join(folder, name);
    withPath(path, () => writeFileSync(path, text));
    written.push(path);
    return path;
  };
  const nodes = inputs.positions && readBack(write(NODES, positionsCsv(inputs.positions)), inputs.positions);
  const scenarioPath = write(SCENARIO, scenarioText(draft, folder, nodes));
  if (inputs.positions && draft.added.length > 0) {
    const added = { ...inputs.positions, nodes: draft.added };
    write(ADDED, positionsCsv(added));
    write(ADDED_MAP, positionsGeoJson(added));
  } else {
    // An earlier plan's would be taken for this one's.
    for (const name of [ADDED, ADDED_MAP]) rmSync(join(folder, name), { force: true });
  }
  write("results.json", `${JSON.stringify(result, null, 2)}\n`);
  write("report.html", planPage(plan, nextCommands(scenarioPath, hardware)));
  return written;
}
