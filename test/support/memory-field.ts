// A field whose records are made from their numbers, so that any can be checked without being kept.

import { setTimeout as sleep } from "node:timers/promises";
import { contains } from "../../host/collect/ranges.js";
import { RecordMaker } from "../../sim/run/records.js";

const BATCH_RECORDS = 50;
const maker = new RecordMaker(64);

export function recordOf(source, sequence, changes = {}) {
  const payload = maker.make(source, sequence).slice();
  const times = { epoch: 1, uptimeSeconds: 60 * sequence, writtenAtMs: null };
  return { source, incarnation: 7, sequence, ...times, holder: source, payload, ...changes };
}

export class MemoryField {
  visits = [];
  /** The nodes that answer. */
  alive;
  charge = 1;

  /** `counts[n]` is how many records node n has written. Unless it `isEndless`, the field ends at its first pause. */
  constructor(counts, { isEndless = false, names = [] } = {}) {
    Object.assign(this, { counts, isEndless, names, alive: counts.map((_, id) => id) });
  }

  nameOf = (node) => this.names[node] ?? `${node}`;
  nowMs = () => Date.now();
  close = async () => {};

  async pause(durationMs, signal) {
    if (this.isEndless) await sleep(durationMs, undefined, { signal }).catch(() => {});
    return this.isEndless;
  }

  async visit(store, options = {}) {
    const nodes = this.alive.map((id) => ({ id, hops: 1, charge: this.charge }));
    const visit = { nodes, windows: [], isComplete: true, warnings: [] };
    for (const source of this.alive.filter((id) => options.sources?.includes(id) ?? true)) {
      const name = { source, incarnation: 7 };
      const fetched = { holder: source, records: 0 };
      for (let next = 0; next < this.counts[source] && visit.isComplete; ) {
        const batch = [];
        for (; next < this.counts[source] && batch.length < BATCH_RECORDS; next++) {
          if (!contains(store.stored(name), next)) batch.push(recordOf(source, next));
        }
        visit.isComplete = !options.signal?.aborted && (await store.add(batch));
        if (visit.isComplete) fetched.records += batch.length;
      }
      const copies = { holders: [source], availability: 0.9, released: [] };
      visit.windows.push({ ...name, isAlive: true, fetched: [fetched], missing: [], ...copies });
    }
    this.visits.push(options);
    return visit;
  }
}
