import { describe, expect, test } from "vitest";
import { packLinks } from "../../../sim/radio/links.js";
import { radiosInLine } from "../../support/radio.js";

const SECOND_US = 1e6;
// 133 bytes of 32 us.
const FULL_FRAME_US = 4256;
const mac = "802.15.4";

describe("802.15.4", () => {
  test("a full frame and its acknowledgement take the standard's times", () => {
    const { kernel, radio, sent, received, send } = radiosInLine(2, { mac });
    send(0, { bytes: 116, to: 1 });
    kernel.runUntil(SECOND_US);
    expect(sent).toHaveLength(1);
    expect(sent[0].atUs % 320).toBe(0);
    expect(received[0].atUs - sent[0].atUs).toBe(FULL_FRAME_US);
    expect(radio.channel.timeSendingUs(1, SECOND_US)).toBe(11 * 32);
  });

  test("with no way back, a unicast is tried four times and handed over once", () => {
    const links = packLinks([[{ receiver: 1, delivery: 1 }], []]);
    const { kernel, sent, received, send } = radiosInLine(2, { mac, links });
    send(0, { bytes: 116, to: 1 });
    send(0, { bytes: 116 });
    kernel.runUntil(SECOND_US);
    expect([sent.length, received.length]).toEqual([4 + 1, 2]);
    expect(sent[1].atUs - sent[0].atUs).toBeGreaterThanOrEqual(FULL_FRAME_US + 864 + 320);
  });

  test("retries deliver 1 - loss^4", () => {
    const { kernel, received, send } = radiosInLine(2, { mac, loss: 0.5 });
    for (let round = 1; round <= 8000; round++) {
      send(0, { bytes: 116, to: 1 });
      kernel.runUntil(round * SECOND_US);
    }
    expect(Math.abs(received.length - 7500)).toBeLessThan(70);
  });

  test("a frame is dropped when the channel stays busy", () => {
    const { kernel, radio, sent, send } = radiosInLine(2, { mac });
    radio.channel.transmit(1, 0, SECOND_US);
    send(0, { bytes: 116 });
    kernel.runUntil(2 * SECOND_US);
    expect([sent.length, radio.framesDropped]).toEqual([0, 1]);
  });
});

describe("low-power listening", () => {
  const settings = { mac, wakeInterval: "100ms" };

  test("a broadcast costs its sender a whole interval, and a neighbour a frame and a half", () => {
    const { kernel, radio, received, send } = radiosInLine(2, settings);
    send(0, { bytes: 116 });
    kernel.runUntil(SECOND_US);
    expect(received).toHaveLength(1);
    expect(radio.channel.timeSendingUs(0, SECOND_US)).toBe(100_000 + FULL_FRAME_US);
    expect(radio.channel.timeReceivingUs(1, SECOND_US)).toBe(1.5 * FULL_FRAME_US);
  });

  test("a unicast ends when its receiver has woken, after half an interval on average", () => {
    const { kernel, radio, received, send } = radiosInLine(2, settings);
    for (let round = 1; round <= 1000; round++) {
      send(0, { bytes: 116, to: 1 });
      kernel.runUntil(round * 1_000_100);
    }
    expect(new Set(received.map(({ atUs }) => atUs % 100_000)).size).toBe(1);
    expect(Math.abs(radio.channel.timeSendingUs(0, kernel.nowUs) / 1000 - 50_000 - FULL_FRAME_US)).toBeLessThan(500);
  });
});

test("a serial modem takes ten bits a byte", () => {
  const { kernel, sent, received, send } = radiosInLine(2, { mac: "serial", preamble: "0us", header: "0B" });
  send(0, { bytes: 96 });
  kernel.runUntil(SECOND_US);
  expect(received[0].atUs - sent[0].atUs).toBe(100_000);
});
