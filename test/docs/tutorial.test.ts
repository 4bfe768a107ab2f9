// Runs every command of the tutorial, in order. Emulated boards, flashed with its own images, are on the cable.

import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { packagePath } from "../../common/paths.js";
import { Desk } from "../support/boards/desk.js";
import { pirrus, pirrusInBackground } from "../support/cli.js";
import { needTools } from "../support/needs.js";
import { temporaryFolder } from "../support/scenario.js";
import { readPage } from "./manual.js";

const commandsIn = (text) => [...text.matchAll(/^pirrus (.*?)(?: +#.*)?$/gm)].map(([, command]) => command.split(" "));
const tutorial = readPage("guide/tutorial.md");

test("the README's path is the tutorial's", () => {
  const [, section] = readFileSync(packagePath("README.md"), "utf8").split(
    /^## From a plan to the data$|^## Figures$/m,
  );
  expect(commandsIn(section)).toEqual(commandsIn(tutorial));
});

test("the tutorial leads from GPS points to a spreadsheet", { tags: "long", timeout: 900_000 }, async (context) => {
  needTools(context, "arm-none-eabi-gcc", "socat");
  const cwd = temporaryFolder();
  symlinkSync(packagePath("examples"), join(cwd, "examples"));
  const rowsOf = (name) => parse(readFileSync(join(cwd, name)), { bom: true, columns: true });
  const run = (words) => {
    const { status, stdout, stderr } = pirrus(words, { cwd });
    expect(status, stderr).toBe(0);
    return stdout;
  };
  const [init, plan, firmware, node, visit, rehearsal, ...others] = commandsIn(tutorial);
  expect(others).toEqual([]);

  run(init);
  const answer = run(plan);
  for (const line of /^```\n(It needs.*?)\n```/ms.exec(tutorial)[1].split("\n")) expect(answer).toContain(line);
  run(firmware);
  const fleet = rowsOf("images/fleet.csv");
  expect(fleet).toHaveLength(13);

  const desk = await Desk.withScenario(context, join(cwd, "plan/scenario.yaml"), cwd);
  for (const row of fleet.keys()) desk.network.kill(row);
  const [gate] = [0, 1, 2].map((row) => desk.addImage(row, join(cwd, "images", fleet[row].file)));
  desk.runFor(2 * 3600);
  const cable = await desk.connect(gate);
  const byCable = ([command, _serial, _port, ...words]) => cable.run(command, ...words);
  const checkup = await byCable(node);
  expect(checkup.stdout, checkup.stderr).toMatch(/^Node gate has run for 2 h.*Hears +(bridge|mill).*air 21.5 °C/s);
  expect((await byCable(visit)).stdout).toMatch(/Still wanted/);
  expect(rowsOf("forest.csv").at(-1)).toMatchObject({ source: "gate", air: "21.5" });

  expect(run(rehearsal).match(/ silent /g)).toHaveLength(3);
  const rows = rowsOf("rehearsal.csv");
  expect(new Set(rows.map(({ source }) => source))).toEqual(new Set(fleet.map(({ name }) => name)));
  expect(rows.filter(({ time, air }) => time === "" || air === "")).toEqual([]);

  const lab = pirrusInBackground(["lab", "plan/scenario.yaml", "--out", "lab"], { cwd });
  expect(await lab.exited, lab.stderr).toBe(0);
  run(["sim", "plan/scenario.yaml", "--set", "duration=2d"]);
});
