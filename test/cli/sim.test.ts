import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { CLI_PATH, pirrus } from "../support/cli.js";
import { temporaryFile, temporaryFolder } from "../support/scenario.js";

const QUICK = ["--set", "topology.nodes=9", "--set", "duration=3h", "--set", "radio.loss=10%"];
const runOf = (...words) => JSON.parse(pirrus(["sim", ...words, "--policy", "pirrus", "--json"]).stdout).runs[0];

test("the same seed gives the same trace in two processes, and another seed another", () => {
  const [first, again, other] = ["1", "1", "2"].map((seed) => runOf(...QUICK, "--seed", seed));
  expect(again).toEqual(first);
  expect(other.traceHash).not.toBe(first.traceHash);
  expect(first).toMatchObject({ policy: "pirrus", seed: 1, nodes: 9, lifetimeHours: null });
  expect(first.moduleHash).toMatch(/^[0-9a-f]{64}$/);
  expect(Object.keys(first.hourly[0])).toEqual([
    "hour",
    "alive",
    "minAvailability",
    "meanAvailability",
    "meanReplicas",
    "radioJoules",
    "minCharge",
  ]);
});

test("a result's replay command gives it again, whatever the file is called", () => {
  const run = runOf(temporaryFile("it's $(a) file.yaml", "seed: 7"), ...QUICK);
  const script = `pirrus() { "${process.execPath}" "${CLI_PATH}" "$@"; }; ${run.replay} --json`;
  expect(JSON.parse(spawnSync("sh", ["-c", script], { encoding: "utf8" }).stdout).runs).toEqual([run]);
});

test("people get a table and a chart, and --out keeps the results", () => {
  const out = join(temporaryFolder(), "new");
  const { stdout, status } = pirrus(["sim", ...QUICK, "--policy", "pirrus,none", "--out", out]);
  expect(status).toBe(0);
  expect(stdout).toMatch(/^pirrus +100% +100% +none/m);
  expect(stdout).toMatch(/^none +[\d.]+% +[\d.]+% +hour 1 +0\.0/m);
  expect(stdout).toMatch(/^ 0\.9 \|\*{64}$/m);
  expect(JSON.parse(readFileSync(join(out, "results.json"), "utf8")).runs).toHaveLength(2);
});

test.each([
  [["sim", "--set", "radio.los=1"], /--set: unknown key "radio.los". Did you mean "radio.loss"/],
  [["sim", "--set", "radio.loss"], /KEY=VALUE/],
  [["sim", "--policy", "fixed"], /--policy: policies: expected/],
  [["sim", "--set", "events=[{at: 1h, type: die}]"], /type is kill, reboot or disaster, but got "die"/],
  [["sim", "--seed", "-1"], /whole number/],
  [["sim", "--out", "/dev/null/x"], /--out: cannot write/],
  [["sim", "nowhere.yaml", "--json"], /no such file/],
  [["simm"], /Did you mean sim/],
])("%j exits with 2 and no stack trace", (words, message) => {
  const { status, stdout, stderr } = pirrus(words);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test("init --positions finds the file from a scenario in another folder, and refuses one that is not there", () => {
  const cwd = dirname(temporaryFile("posts.csv", "id,x (m),y (m)\nAsh,0,0\nBeech,100,0\nCedar,0,100"));
  mkdirSync(join(cwd, "plans"));
  expect(pirrus(["init", "plans/wood.yaml", "--from", "forest", "--positions", "posts.csv"], { cwd }).status).toBe(0);
  const { stdout } = pirrus(["sim", "plans/wood.yaml", "--set", "duration=2h", "--policy", "off", "--json"], { cwd });
  expect(JSON.parse(stdout).runs[0].perNode.map(({ id }) => id)).toEqual(["Ash", "Beech", "Cedar"]);
  const refused = pirrus(["init", "--positions", "post.csv"], { cwd });
  expect(refused).toMatchObject({ status: 2, stderr: expect.stringMatching(/--positions: there is no file post.csv/) });
});

test("init writes a scenario that runs, and never replaces a file unasked", () => {
  const cwd = temporaryFolder();
  expect(pirrus(["init"], { cwd }).status).toBe(0);
  expect(pirrus(["sim", "scenario.yaml", ...QUICK, "--policy", "none"], { cwd }).status).toBe(0);
  expect(pirrus(["init", "scenario.json"], { cwd }).stderr).toMatch(/it is YAML/);
  const mine = temporaryFile("mine.yaml", "seed: 5");
  expect(pirrus(["init", mine]).stderr).toMatch(/--force/);
  expect(readFileSync(mine, "utf8")).toBe("seed: 5");
});
