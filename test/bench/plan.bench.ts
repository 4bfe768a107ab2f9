// How long a plan takes, and whether fresh seasons bear it out.

import { join } from "node:path";
import { expect, test } from "vitest";
import { firstFlatDays, meanOf, readingsBack, shareAtTarget } from "../../sim/plan/seasons.js";
import { pirrus } from "../support/cli.js";
import { needShared } from "../support/needs.js";
import { temporaryFolder } from "../support/scenario.js";

const FRESH_SEEDS = 20;

function jsonOf(...words) {
  const { status, stdout, stderr } = pirrus([...words, "--json"]);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

test.for(["faults/scenarios/sites.csv", "data/outdoor/peach-motecreate.csv"])("forest on %s", (file, context) => {
  const folder = temporaryFolder();
  const startMs = performance.now();
  const { forecast, findings } = jsonOf("plan", "--positions", needShared(context, file), "--out", folder);
  console.log(`${((performance.now() - startMs) / 1000).toFixed(0)} s by the clock, with findings:`, findings);
  const runs = Array.from({ length: FRESH_SEEDS }, (_, index) =>
    jsonOf("sim", join(folder, "scenario.yaml"), "--policy", "lean", "--seed", `${index + 1}`),
  ).map((result) => result.runs[0]);
  const rows = Object.entries({ readingsBack, shareAtTarget, firstFlatDays }).map(([name, measure]) => {
    const [values, { low, high }] = [runs.map(measure), forecast[name]];
    const inside = values.filter((value) => value >= low && value <= high).length;
    return { name, ...forecast[name], freshMean: meanOf(values), freshLeast: Math.min(...values), inside };
  });
  console.table(rows);
  expect(rows.filter(({ freshMean, low, high }) => freshMean < low || freshMean > high)).toEqual([]);
  expect(runs.filter((run) => readingsBack(run) < run.target)).toEqual([]);
});
