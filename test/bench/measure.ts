import { spawnSync } from "node:child_process";
import { expect } from "vitest";
import { CLI_PATH } from "../support/cli.js";
import { needTools } from "../support/needs.js";

/** Runs a program that prints JSON, under GNU time. Its start-up and all its threads count. */
export function measure(context, ...command) {
  needTools(context, "time");
  const options = { encoding: "utf8", maxBuffer: 2 ** 28 };
  const { status, stdout, stderr } = spawnSync("time", ["--format", "%U %S %e %M", ...command], options);
  expect(status, stderr).toBe(0);
  const [user, system, wallSeconds, kibibytes] = stderr.trim().split("\n").at(-1).split(" ").map(Number);
  return { output: JSON.parse(stdout), cpuSeconds: user + system, wallSeconds, megabytes: (kibibytes * 1024) / 1e6 };
}

export function measurePirrus(context, ...words) {
  return measure(context, process.execPath, CLI_PATH, ...words, "--json");
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}
