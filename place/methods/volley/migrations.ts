// The paper's table 2: what each move would change, judged on the requests that the placement was made from.

import { US_PER_HOUR } from "../../../common/time.js";
import { learningSpan, type Problem } from "../../problem.js";
import type { Holders } from "../../score/copies.js";
import { firstRowAt, WRITE } from "../../workload/workload.js";

export interface Migration {
  item: number;
  /** The sites that it leaves, and those that it comes to. */
  from: number[];
  to: number[];
  /** For each message to or from the item, once all the proposals are carried out. */
  latencyChangeMs: number;
  /** Between sites that store. A message between two items is split between them. */
  trafficChangeBytesPerDay: number;
  /** To be copied, once. */
  bytes: number;
}

function burdens(
  problem: Problem,
  holders: Holders,
): { ms: Float64Array; bytes: Float64Array; messages: Float64Array } {
  const { workload, network } = problem;
  const { latencyMs } = network;
  const stores = new Set(network.stores);
  const [ms, bytes, messages] = [0, 1, 2].map(() => new Float64Array(holders.length));
  const end = firstRowAt(workload, learningSpan(problem).endUs);
  for (let row = 0; row < end; row++) {
    const source = workload.sources[row];
    const item = workload.targets[row];
    const from = source < 0 ? holders[~source][0] : source;
    const to = holders[item].reduce((best, site) => (latencyMs(from, site) < latencyMs(from, best) ? site : best));
    const crossed = from !== to && stores.has(from) ? workload.bytes[row] : 0;
    ms[item] += latencyMs(from, to);
    messages[item]++;
    bytes[item] += source < 0 ? crossed / 2 : crossed;
    if (workload.flags[row] & WRITE) bytes[item] += (holders[item].length - 1) * workload.bytes[row];
    if (source >= 0) continue;
    ms[~source] += latencyMs(from, to);
    messages[~source]++;
    bytes[~source] += crossed / 2;
  }
  return { ms, bytes, messages };
}

/** Those that save the most waiting come first. */
export function proposeMigrations(problem: Problem, current: Holders, wanted: Holders): Migration[] {
  const [before, after] = [burdens(problem, current), burdens(problem, wanted)];
  const days = learningSpan(problem).endUs / (24 * US_PER_HOUR);
  const changeMs = (item: number): number => after.ms[item] - before.ms[item];
  const migrations = wanted.flatMap((sites, item): Migration[] => {
    const from = current[item].filter((site) => !sites.includes(site));
    const to = sites.filter((site) => !current[item].includes(site));
    if (from.length + to.length === 0) return [];
    const latencyChangeMs = changeMs(item) / Math.max(1, after.messages[item]);
    const trafficChangeBytesPerDay = (after.bytes[item] - before.bytes[item]) / days;
    return [
      { item, from, to, latencyChangeMs, trafficChangeBytesPerDay, bytes: to.length * problem.workload.itemBytes },
    ];
  });
  return migrations.sort((a, b) => changeMs(a.item) - changeMs(b.item));
}
