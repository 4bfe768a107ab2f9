// Who talks to each item, and how much. It is far smaller than the log, which the three phases never read again.

import { learningSpan, type Problem } from "../../problem.js";
import { firstRowAt } from "../../workload/workload.js";

/** Item i's edges are from `starts[i]` up to `starts[i + 1]`, the lightest first. */
export interface Traffic {
  starts: Int32Array;
  /** A site, or `~item`. */
  peers: Int32Array;
  weights: Float32Array;
  /** For each item, the sum of its weights. */
  totals: Float64Array;
  /** 1, unless the weights are bytes. */
  messagesPerWeight: number;
}

/** The rows that touch each item, by a counting sort. */
function rowsByItem(problem: Problem): { starts: Int32Array; rows: Int32Array } {
  const { sources, targets, items } = problem.workload;
  const end = firstRowAt(problem.workload, learningSpan(problem).endUs);
  const forEachEnd = (visit: (item: number, row: number) => void): void => {
    for (let row = 0; row < end; row++) {
      if (~sources[row] === targets[row]) continue;
      visit(targets[row], row);
      if (sources[row] < 0) visit(~sources[row], row);
    }
  };
  const starts = new Int32Array(items.length + 1);
  forEachEnd((item) => starts[item + 1]++);
  for (let item = 0; item < items.length; item++) starts[item + 1] += starts[item];
  const [rows, next] = [new Int32Array(starts[items.length]), starts.slice()];
  forEachEnd((item, row) => {
    rows[next[item]++] = row;
  });
  return { starts, rows };
}

export function trafficOf(problem: Problem): Traffic {
  const { sources, targets, bytes, items } = problem.workload;
  const isByBytes = problem.study.volley.weight === "bytes";
  const { starts: rowStarts, rows } = rowsByItem(problem);
  // An item has no more edges than rows, so its edges take the place of rows that have been read.
  const [peers, weights] = [rows, new Float32Array(rows.length)];
  const [starts, totals] = [new Int32Array(items.length + 1), new Float64Array(items.length)];
  let edges = 0;
  for (let item = 0; item < items.length; item++) {
    const sums = new Map<number, number>();
    for (const row of rows.subarray(rowStarts[item], rowStarts[item + 1])) {
      const peer = targets[row] === item ? sources[row] : ~targets[row];
      sums.set(peer, (sums.get(peer) ?? 0) + (isByBytes ? Math.max(1, bytes[row]) : 1));
    }
    for (const [peer, weight] of [...sums].sort((a, b) => a[1] - b[1])) {
      peers[edges] = peer;
      weights[edges++] = weight;
      totals[item] += weight;
    }
    starts[item + 1] = edges;
  }
  const messagesPerWeight = rows.length / (totals.reduce((sum, total) => sum + total, 0) || 1);
  return { starts, peers: peers.subarray(0, edges), weights: weights.subarray(0, edges), totals, messagesPerWeight };
}
