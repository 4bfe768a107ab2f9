// Six months of readings from 30 nodes, with drift, reboots and deaths, and no visit before the end.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sameBytes } from "../../../common/bytes.js";
import { US_PER_HOUR } from "../../../common/time.js";
import { flashField } from "../../../host/collect/flash-field.js";
import { Intake } from "../../../host/collect/intake.js";
import { CollectorState } from "../../../host/collect/state.js";
import { decodeFrame } from "../../../host/module/frames.js";
import { simField } from "../../../sim/collect/sim-field.js";
import { simulate } from "../../../sim/index.js";
import { unixMsAt } from "../../../sim/run/calendar.js";
import { loadModules } from "../../../sim/run/modules.js";
import { Network } from "../../../sim/run/network.js";
import { networkOf, scenarioOf, temporaryFolder } from "../../support/scenario.js";
import { READINGS, SEASON } from "../../support/season.js";

/** Visits a field, and holds each row against the simulator's truth. */
async function judge(field, network) {
  const state = new CollectorState(undefined, "a test");
  const seen = network.nodes.map(() => new Set());
  const lastMs = network.nodes.map(() => 0);
  const tally = { rows: 0, repeated: 0, wrong: 0, outside: 0, backwards: 0, offBy5Minutes: 0, worstSeconds: 0 };
  const deliver = async (rows) => {
    state.commit(rows);
    for (const { source, payload, writtenAtMs, reading } of rows) {
      const trueMs = unixMsAt(network.nodes[source].readingTimesUs[reading.number]);
      const errorSeconds = Math.abs((writtenAtMs ?? Infinity) - trueMs) / 1000;
      tally.rows++;
      tally.repeated += seen[source].size === seen[source].add(reading.number).size;
      tally.wrong += !sameBytes(payload, network.records.make(source, reading.number));
      tally.outside += trueMs < reading.earliestMs || trueMs > reading.latestMs;
      tally.backwards += (writtenAtMs ?? Infinity) < lastMs[source];
      tally.offBy5Minutes += errorSeconds > 300;
      if (writtenAtMs !== null) tally.worstSeconds = Math.max(tally.worstSeconds, errorSeconds);
      lastMs[source] = writtenAtMs ?? lastMs[source];
    }
    return true;
  };
  await field.visit(new Intake(state, { deliver, nowMs: () => unixMsAt(network.kernel.nowUs) }));
  return tally;
}

function expectWhole(tally, network) {
  network.visit();
  const { recoverable, taken } = network.readingLedger.counts();
  expect(network.nodes.filter(({ isAlive }) => !isAlive)).toHaveLength(5);
  expect(taken - recoverable).toBeLessThanOrEqual(5 * 36);
  expect(tally).toMatchObject({ rows: recoverable, repeated: 0, wrong: 0, outside: 0, backwards: 0 });
  expect(tally.offBy5Minutes).toBeLessThanOrEqual(0.001 * recoverable);
}

test("one visit by radio dates the season of a network that was never told the time", { tags: "long" }, async ({
  annotate,
}) => {
  const field = await simField(SEASON);
  await field.pause(Infinity);
  const tally = await judge(field, field.network);
  expectWhole(tally, field.network);
  await annotate(JSON.stringify(tally));
});

test("the live nodes' flash alone dates the season of one that was told at the start", { tags: "long" }, async ({
  annotate,
}) => {
  const network = await networkOf({
    ...SEASON,
    clock: { drift: "20ppm", told: true },
    failure: { ...SEASON.failure, visit: "183d" },
  });
  network.kernel.runUntil(network.scenario.duration);
  const folder = temporaryFolder();
  const live = network.nodes.filter(({ isAlive }) => isAlive);
  for (const { id, flash } of live) writeFileSync(join(folder, `${id}.bin`), flash.dump());
  const tally = await judge(flashField(live.map(({ id }) => join(folder, `${id}.bin`))), network);
  expectWhole(tally, network);
  await annotate(JSON.stringify(tally));
});

test.for(["128B", "252B"])(
  "a 12-byte reading takes at most 15 bytes of flash and 22 on the air, in frames of %s",
  async (mtu, { annotate }) => {
    const scenario = scenarioOf({
      policies: "fixed:1",
      topology: { nodes: 2 },
      radio: { mtu },
      battery: SEASON.battery,
      data: READINGS,
    });
    let airBytes = 0;
    const addFrame = (_, words, first, count) => {
      const frame = decodeFrame(new Uint8Array(words.slice(first, first + count / 4).buffer));
      if (frame.kind !== "Heartbeat") airBytes += count;
    };
    const network = new Network(await loadModules(), scenario, scenario.policies[0], { addFrame });
    network.kernel.runUntil(30 * 24 * US_PER_HOUR);
    const { ringBytes, sectorBytes } = network.nodes[0].census.reader.snapshot;
    const flash = (ringBytes + sectorBytes) / (200 * 144);
    const air = airBytes / network.nodes.reduce((sum, node) => sum + node.readingsTaken, 0);
    expect(flash).toBeLessThanOrEqual(15);
    expect(air).toBeLessThanOrEqual(22);
    await annotate(`${flash.toFixed(2)} B of flash, ${air.toFixed(2)} B on the air`);
  },
);

test("a window holds a year of readings", { tags: "long" }, async () => {
  const data = { ...READINGS, window: "1y" };
  const run = async (duration) =>
    (
      await simulate({
        duration,
        policies: "fixed:1",
        topology: { nodes: 2 },
        battery: SEASON.battery,
        protocol: SEASON.protocol,
        data,
      })
    ).runs[0];
  expect((await run("1y")).readings).toMatchObject({ planned: 105_120, recoverable: 105_120 });
  expect((await run("400d")).readings).toMatchObject({ lost: 0, expired: expect.toSatisfy((count) => count > 0) });
});

test("readings that die within their lag are lost, and the rest of a dead node's come back", async () => {
  const events = [{ at: "24h", type: "kill", nodes: [0] }];
  const { runs } = await simulate({
    duration: "2d",
    policies: "fixed:1,none",
    topology: { nodes: 2 },
    data: READINGS,
    events,
    drill: "2d",
  });
  expect(runs.map(({ readings }) => readings)).toMatchObject([
    { planned: 576, taken: 432, recoverable: 408, lost: 24, expired: 0, undated: 0, outsideBounds: 0 },
    { planned: 576, taken: 432, recoverable: 288, lost: 144, expired: 0 },
  ]);
  expect(runs[0].drill.corrupt).toBe(0);
});
