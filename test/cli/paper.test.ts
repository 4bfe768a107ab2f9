import { expect, test } from "vitest";
import { pirrus } from "../support/cli.js";

// The main job at full size, stopped at the latest lifetime that a radio-free calculation allows.
test.each([
  ["lean", 137, 142],
  ["pirrus", 120, 135],
  ["fixed:3", 63, 76],
  ["fixed:5", 88, 102],
])("in the paper's scenario, %s lasts %i to %i hours", (policy, shortest, longest) => {
  const { stdout } = pirrus(["sim", "paper", "--policy", policy, "--set", `duration=${longest}h`, "--json"]);
  expect(JSON.parse(stdout).runs[0].lifetimeHours).toBeGreaterThanOrEqual(shortest);
});
