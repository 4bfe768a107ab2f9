import { expect, test } from "vitest";
import { TimelineRecorder } from "../../../sim/metrics/timeline.js";

function record(nodeCount, lastHour, lifetime) {
  const nodes = Array.from({ length: nodeCount }, (_, node) => ({ isSource: node !== 1 }));
  const recorder = new TimelineRecorder(nodes, lastHour, () => 0.25);
  const safety = nodes.map((_, source) => ({ source, availability: 0.8999999, holders: [1] }));
  for (let hour = 1; hour <= lastHour; hour++) {
    if (hour === 3) safety[0] = { ...safety[0], holders: [] };
    recorder.offer(hour, safety, hour === lifetime);
  }
  return recorder.timeline;
}

test.each([
  [250, 168, 168],
  [50, 87_600, 243],
  [2500, 2161, 83],
  [10_000, 8761, 23],
])("%i nodes over %i hours take at most %i frames, with the first miss among them", (nodes, lastHour, most) => {
  const hours = record(nodes, lastHour, 101).frames.map(({ hour }) => hour);
  expect(hours.length).toBeLessThanOrEqual(most);
  expect(hours.length).toBeGreaterThan(0.9 * most);
  expect(hours).toEqual(expect.arrayContaining([1, 101, lastHour]));
});

test("holders are kept when they change, and availability is never rounded up to the target", () => {
  const { frames, holders, stations } = record(2, 5, null);
  expect(frames[0]).toEqual({ hour: 1, failurePermille: [250, 250], availabilityPpm: [899_999, 899_999] });
  expect(holders[0]).toEqual([
    [1, [1]],
    [3, []],
  ]);
  expect(stations).toEqual([1]);
});
