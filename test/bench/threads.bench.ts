// One sweep on one thread and on two, in turns. It goes by the clock, so it needs two idle cores.

import { expect, test } from "vitest";
import { temporaryFolder } from "../support/scenario.js";
import { measurePirrus, median } from "./measure.js";

const ROUNDS = 3;
const SWEEP = "sweep paper --seeds 8 --policy pirrus --set topology.nodes=64".split(" ");

test("a sweep on two threads and on one", (context) => {
  const rounds = Array.from({ length: ROUNDS }, () => {
    const [one, two] = ["1", "2"].map((threads) =>
      measurePirrus(context, ...SWEEP, "--threads", threads, "--out", temporaryFolder()),
    );
    expect(one.output.runs).toHaveLength(8);
    expect(two.output).toEqual(one.output);
    return {
      "1 thread, s": one.wallSeconds,
      "2 threads, s": two.wallSeconds,
      "1 thread, CPU s": Number(one.cpuSeconds.toFixed(1)),
      "2 threads, CPU s": Number(two.cpuSeconds.toFixed(1)),
      ratio: Number((one.wallSeconds / two.wallSeconds).toFixed(2)),
    };
  });
  console.table(rounds);
  console.log(`Two threads are ${median(rounds.map(({ ratio }) => ratio))} times as fast as one, by the median`);
});
