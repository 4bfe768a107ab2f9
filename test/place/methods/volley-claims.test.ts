// Volley against the paper's best baseline, under the same limits.

import { describe, expect, test } from "vitest";
import { plan } from "../../../place/place.js";
import { needShared } from "../../support/needs.js";

async function expectLead(options) {
  const [volley, rival] = (await plan("mesh", { ...options, methods: "volley,commonIP-capped" })).result.runs;
  expect([volley.withinCapacity, rival.withinCapacity]).toEqual([true, true]);
  expect(rival.interSiteShare / volley.interSiteShare).toBeGreaterThan(1.8);
  expect(rival.interSiteBytes / volley.interSiteBytes).toBeGreaterThan(1.8);
  expect(volley.p75LatencyMs).toBeLessThan(rival.p75LatencyMs);
  return volley.p75LatencyMs / rival.p75LatencyMs;
}

describe.each([1, 2, 3])("with seed %i", { tags: "long" }, (seed) => {
  test("on mesh, Volley has the paper's lead in traffic and in latency", async () => {
    expect(await expectLead({ seed })).toBeLessThan(0.7);
  });

  test("on WonderNetwork, it has that lead in traffic, and is no slower", async (context) => {
    const [sites, latency] = ["servers-2020-07-19.csv", "pings-2020-07-19-2020-07-20-grouped.csv"].map((name) =>
      needShared(context, "data", "wondernetwork", name),
    );
    await expectLead({ seed, sites, latency });
  });
});
