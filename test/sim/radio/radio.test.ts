import { expect, test } from "vitest";
import { radiosInLine } from "../../support/radio.js";

const SECOND_US = 1e6;
// 192 us, and (500 + 28) * 8 bits at 400 kbit/s.
const FULL_FRAME_US = 192 + 10_560;

test.each([
  [500, FULL_FRAME_US],
  [24, 192 + 1040],
])("a frame of %i bytes takes %i us, after DIFS and a backoff", (bytes, airtimeUs) => {
  const { kernel, radio, sent, received, send } = radiosInLine(2);
  send(0, { bytes });
  kernel.runUntil(SECOND_US);
  expect(received[0].atUs - sent[0].atUs).toBe(airtimeUs);
  expect((sent[0].atUs - 50) % 20).toBe(0);
  expect(sent[0].atUs).toBeLessThanOrEqual(50 + 31 * 20);
  expect(radio.channel.timeSendingUs(0, SECOND_US)).toBe(airtimeUs);
  expect(radio.channel.timeReceivingUs(1, SECOND_US)).toBe(airtimeUs);
});

test("hidden terminals collide between them, and nowhere else", () => {
  const { kernel, radio, sent, received, send } = radiosInLine(5);
  send(1);
  send(3);
  kernel.runUntil(SECOND_US);
  expect(received.map(({ node }) => node).sort()).toEqual([0, 4]);
  expect(radio.framesCollided).toBe(2);
  // The node between them listened from the first start to the last end.
  expect(radio.channel.timeReceivingUs(2, SECOND_US)).toBe(sent[1].atUs - sent[0].atUs + FULL_FRAME_US);
});

test("hidden terminals that do not overlap both get through", () => {
  const { kernel, sent, received, send } = radiosInLine(3);
  send(0);
  kernel.runUntil(1000);
  kernel.runUntil(sent[0].atUs + FULL_FRAME_US - 50);
  send(2);
  kernel.runUntil(SECOND_US);
  expect(received.map(({ tag }) => tag)).toEqual([0, 2]);
});

test("a node that hears a carrier waits for it to end", () => {
  const { kernel, sent, received, send } = radiosInLine(2);
  send(0);
  kernel.runUntil(1000);
  send(1);
  kernel.runUntil(SECOND_US);
  expect(sent[1].atUs).toBeGreaterThanOrEqual(sent[0].atUs + FULL_FRAME_US + 50);
  expect(received).toHaveLength(2);
});

test("neighbours that pick the same slot, one time in 32, hear nothing of each other", () => {
  const { kernel, sent, received, send } = radiosInLine(2);
  const rounds = 6400;
  for (let round = 1; round <= rounds; round++) {
    send(0);
    send(1);
    kernel.runUntil(round * SECOND_US);
  }
  const together = sent.filter(({ atUs }, index) => atUs === sent[index - 1]?.atUs).length;
  expect(together / (rounds / 32)).toBeCloseTo(1, 0.5);
  expect(received).toHaveLength(2 * (rounds - together));
});

test("links lose their share of frames", () => {
  const { kernel, received, send } = radiosInLine(2, { loss: 0.2 });
  for (let round = 1; round <= 10_000; round++) {
    send(0);
    kernel.runUntil(round * SECOND_US);
  }
  expect(Math.abs(received.length - 8000)).toBeLessThan(120);
});

test("a full queue drops the newest frames and keeps the order of the rest", () => {
  const { kernel, radio, received, send } = radiosInLine(2);
  for (let tag = 0; tag < 20; tag++) send(0, { tag });
  kernel.runUntil(SECOND_US);
  expect(received.map(({ tag }) => tag)).toEqual([...Array(16).keys()]);
  expect(radio.framesDropped).toBe(4);
});

test("a frame for another node costs energy but is not handed over", () => {
  const { kernel, radio, received, send } = radiosInLine(3);
  send(1, { to: 2 });
  kernel.runUntil(SECOND_US);
  expect(received.map(({ node }) => node)).toEqual([2]);
  expect(radio.channel.timeReceivingUs(0, SECOND_US)).toBe(FULL_FRAME_US);
});

test.each([0, 1])("a frame is lost if node %i restarts in the middle of it", (node) => {
  const { kernel, radio, received, send } = radiosInLine(2);
  send(0);
  kernel.runUntil(5000);
  radio.setPower(node, true);
  kernel.runUntil(SECOND_US);
  expect(received).toEqual([]);
});
