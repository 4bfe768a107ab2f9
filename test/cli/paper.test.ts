import { expect, test } from "vitest";
import { pirrus } from "../support/cli.js";

// The main job at full size, stopped once the last lifetime is in sight.
test("the paper's scenario gives the lifetimes of a radio-free calculation", () => {
  const run = (policy, hours) =>
    JSON.parse(pirrus(["sim", "paper", "--policy", policy, "--set", `duration=${hours}h`, "--json"]).stdout).runs[0];
  const ranges = { pirrus: [120, 135], "fixed:3": [63, 76], "fixed:5": [88, 102] };
  for (const [policy, [shortest, longest]] of Object.entries(ranges)) {
    const { lifetimeHours } = run(policy, longest);
    expect(lifetimeHours, policy).toBeGreaterThanOrEqual(shortest);
    expect(lifetimeHours, policy).toBeLessThanOrEqual(longest);
  }
});
