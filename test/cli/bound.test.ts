import { expect, test } from "vitest";
import { pirrus } from "../support/cli.js";

const SMALL = ["--seed", "2", "--set", "topology.nodes=6"];

test("--json holds the bounds and their labels, and the text says the same", () => {
  const result = JSON.parse(pirrus(["bound", ...SMALL, "--json"]).stdout);
  expect(result).toMatchObject({
    version: 1,
    seed: 2,
    nodes: 6,
    lifetimeBoundHours: expect.any(Number),
    method: "exact",
    withinHops: { hops: 3 },
    firstPlacement: { hour: 1, global: { method: "exact" } },
    replanning: { hour: Math.floor(result.lifetimeBoundHours / 2) },
    replay: "pirrus bound paper --seed 2 --set topology.nodes=6",
  });
  expect(result.limit.nodes.toSorted()).toEqual(["0", "1", "2", "3", "4", "5"]);
  const { stdout } = pirrus(["bound", ...SMALL]);
  expect(stdout).toContain(`With no hop limit: ${result.lifetimeBoundHours} h (exact)`);
  expect(stdout).toContain(`${result.firstPlacement.global.cost} (exact)\n`);
});

test("a bad key is bad input", () => {
  const { status, stdout, stderr } = pirrus(["bound", "--set", "targte=0.9", "--json"]);
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toContain("target");
});
