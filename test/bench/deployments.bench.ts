// The target, the drill and the cost of heartbeats on the positions and links of real testbeds.

import { expect, test } from "vitest";
import { needShared } from "../support/needs.js";
import { survey } from "../support/survey.js";

const SITES = {
  intel: [
    48,
    "intel-lab/mote_locs.txt",
    (positions) => ({ topology: { positions }, radio: { model: "log-distance" } }),
  ],
  k7: [48, "k7/6tisch-simulator-grenoble.k7.gz", (links) => ({ radio: { links } })],
  crowd: [6, "iotlab/grenoble.csv", (positions) => ({ topology: { positions } })],
};

test.for(Object.keys(SITES).flatMap((site) => ["pirrus", "lean"].map((policy) => [site, policy])))(
  "%s under %s",
  async ([site, policy], context) => {
    const [hours, file, keysOf] = SITES[site];
    const figures = await survey({ ...keysOf(needShared(context, "data", file)), policies: [policy] }, hours);
    console.log(`${site} under ${policy}, ${hours} h: ${JSON.stringify(figures)}`);
    // The trace has no frame to node 7 after its sixth hour, nor to node 35 after its eighteenth.
    expect(Object.keys(figures.hoursUnderTarget)).toEqual(site === "k7" ? ["7", "35"] : []);
    expect(figures.drill.recovered).toBeGreaterThanOrEqual(0.9);
    expect(figures.heartbeatShare).toBeLessThan(0.05);
  },
);
