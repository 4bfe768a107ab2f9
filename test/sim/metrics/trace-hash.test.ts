import { expect, test } from "vitest";
import { TraceHash } from "../../../sim/metrics/trace-hash.js";

function hashOf(...frames) {
  const trace = new TraceHash();
  for (const [timeUs, sender, ...words] of frames)
    trace.addFrame(timeUs, sender, Int32Array.from(words), 0, 4 * words.length);
  return trace.digest();
}

test("a frame's time, sender, length, every word, and the order of frames all change the hash", () => {
  const hashes = [
    hashOf([5, 1, 7, 8]),
    hashOf([6, 1, 7, 8]),
    hashOf([5 + 2 ** 32, 1, 7, 8]),
    hashOf([5, 2, 7, 8]),
    hashOf([5, 1, 7, 9]),
    hashOf([5, 1, 8, 7]),
    hashOf([5, 1, 7, 8, 0]),
    hashOf([5, 1, 7], [5, 2, 8]),
    hashOf([5, 2, 8], [5, 1, 7]),
  ];
  expect(new Set(hashes).size).toBe(hashes.length);
});
