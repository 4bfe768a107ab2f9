import fc from "fast-check";
import { expect, test } from "vitest";
import { NorFlash } from "../../../host/flash/nor-flash.js";

// The second case lies across the edge of two chunks of memory.
test.each([0, 2 ** 16 - 128])("from byte %i, it behaves as a plain array with NOR rules", (base) => {
  const program = fc.record({ word: fc.nat(40), values: fc.int32Array({ maxLength: 24, size: "max" }) });
  fc.assert(
    fc.property(fc.array(fc.oneof(program, fc.record({ sector: fc.nat(3) }))), fc.nat(255), (steps, start) => {
      const flash = new NorFlash(base + 256, 64);
      const plain = new Int32Array(64).fill(-1);
      for (const { word, values, sector } of steps) {
        if (values) {
          flash.program(base + word * 4, values, 0, values.length);
          for (const [index, value] of values.entries()) plain[word + index] &= value;
        } else {
          flash.erase(base + sector * 64);
          plain.fill(-1, sector * 16, sector * 16 + 16);
        }
      }
      expect(flash.dump().slice(base)).toEqual(new Uint8Array(plain.buffer));
      const end = Math.min(start + 21, 256);
      expect(flash.subarray(base + start, base + end)).toEqual(new Uint8Array(plain.buffer).subarray(start, end));
    }),
  );
});

test("it refuses what a chip would", () => {
  const flash = new NorFlash(256, 64);
  expect(() => flash.read(252, new Int32Array(2), 0, 2)).toThrow(/beyond/);
  expect(() => flash.program(2, new Int32Array(1), 0, 1)).toThrow(/unaligned/);
  expect(() => flash.erase(32)).toThrow(/does not start a sector/);
});
