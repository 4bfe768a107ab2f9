import fc from "fast-check";
import { expect, test } from "vitest";
import { MAX_MTU_BYTES } from "#layout";
import { encodeSlip, maxEncodedBytes, SlipDecoder } from "../../../host/gateway/slip.js";

const awkwardByte = fc.oneof(fc.constantFrom(0xc0, 0xdb, 0xdc, 0xdd), fc.nat(255));
const someBytes = fc.array(awkwardByte, { minLength: 1, maxLength: 60 }).map((bytes) => Uint8Array.from(bytes));

test("a frame ends in CRC-32's check value, low byte first, and END and ESC are escaped", () => {
  const hex = (frame) => Buffer.from(encodeSlip(frame)).toString("hex");
  expect(hex(Buffer.from("123456789"))).toBe("c03132333435363738392639f4cbc0");
  expect(hex(Uint8Array.of(0xc0, 0xdb))).toMatch(/^c0dbdcdbdd/);
});

test("frames survive noise between them, and a stream that is cut anywhere", () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(someBytes, someBytes)), fc.nat(), (pairs, cut) => {
      const line = pairs.flatMap(([noise, frame]) => [...noise, ...encodeSlip(frame)]);
      const at = cut % (line.length + 1);
      const decoder = new SlipDecoder();
      const frames = [...decoder.push(line.slice(0, at)), ...decoder.push(line.slice(at))];
      expect(frames).toEqual(pairs.map(([, frame]) => frame));
    }),
  );
});

test("the longest frame passes, and longer or damaged ones are counted", () => {
  const longest = new Uint8Array(MAX_MTU_BYTES).fill(0xc0);
  const damaged = encodeSlip(Uint8Array.of(1, 2, 3)).with(2, 6);
  const decoder = new SlipDecoder();
  const line = [...encodeSlip(new Uint8Array(MAX_MTU_BYTES + 1)), ...damaged, ...encodeSlip(longest)];
  expect(decoder.push(line)).toEqual([longest]);
  expect(decoder.badFrames).toBe(2);
  expect(encodeSlip(longest).length).toBeLessThanOrEqual(maxEncodedBytes(MAX_MTU_BYTES));
});
