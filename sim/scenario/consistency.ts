// The rules that span more than one key.

import { MAX_WINDOW_RECORDS, OFFER_BEATS } from "#layout";
import type { Scenario } from "./schema.js";

export interface Problem {
  key: string;
  /** Completes "expected ...". */
  expected: string;
}

/** A holder offers its replica to a silent source twice before it may give it up. */
export const MIN_RETENTION_BEATS = 2 * OFFER_BEATS + 1;

export function windowRecords({ data }: Scenario): number {
  return Math.floor(data.window / data.record);
}

export function findInconsistencies(scenario: Scenario): Problem[] {
  const { topology, battery, data, storage, protocol } = scenario;
  const rules: [holds: boolean, key: string, expected: string][] = [
    [(topology.baseStation ?? 0) < topology.nodes, "topology.baseStation", `a node from 0 to ${topology.nodes - 1}`],
    [battery.minCharge <= battery.maxCharge, "battery.minCharge", "at most battery.maxCharge"],
    [
      windowRecords(scenario) >= 1 && windowRecords(scenario) <= MAX_WINDOW_RECORDS,
      "data.window",
      `room for 1 to ${MAX_WINDOW_RECORDS} records of ${data.record}B`,
    ],
    [Number.isInteger(Math.log2(storage.sector)), "storage.sector", "a power of two, such as 4KB"],
    [(protocol.jitter ?? 0) <= protocol.heartbeat, "protocol.jitter", "at most protocol.heartbeat"],
    [
      (protocol.retention ?? Number.POSITIVE_INFINITY) >= MIN_RETENTION_BEATS * protocol.heartbeat,
      "protocol.retention",
      `at least ${MIN_RETENTION_BEATS} times protocol.heartbeat`,
    ],
  ];
  return rules.filter(([holds]) => !holds).map(([, key, expected]) => ({ key, expected }));
}
