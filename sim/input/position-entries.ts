// Positions from a tree's entries: objects with named fields, or lists of values.

import { headingOf } from "../../common/input/columns.js";
import { namesPositions } from "../../common/input/coordinates.js";
import { isObject } from "../../common/input/json.js";
import { MAX_HELD_ROWS } from "../../common/input/limits.js";
import { decimalMarkOf, numberReader } from "../../common/input/numbers.js";
import type { Where } from "../../common/input/remarks.js";
import type { CoordinateSystem } from "../../common/input/systems.js";
import { positionsFromRecords, positionsFromTuples } from "./position-records.js";
import type { CellSource, PositionRecord, PositionsInput, Source } from "./types.js";

export type Fields = Record<string, unknown>;
export interface Entry {
  where: Where;
  value: unknown;
}

/** Of the differently named fields in one file. */
export const MAX_FIELDS = 256;
const JUDGED_RECORDS = 1000;

export function cellOf(value: unknown): string | undefined {
  return typeof value === "string" || typeof value === "number" ? String(value).trim() : undefined;
}

export function numbered<Value>(values: readonly Value[], noun: string): { where: string; value: Value }[] {
  return values.map((value, index) => ({ where: `${noun} ${index + 1}`, value }));
}

/** A map's point has its position in its geometry, whatever its labels say. */
export function isLabel(key: string): boolean {
  return !["x", "y", "lat", "lon"].some((name) => namesPositions([headingOf(key), headingOf(name)]));
}

function withNumbers(records: readonly PositionRecord[], source: Source): CellSource {
  const cells = records.slice(0, JUDGED_RECORDS).flatMap((record) => record.cells.filter((cell) => cell !== undefined));
  return { ...source, number: numberReader(decimalMarkOf(cells), source.remarks, source.hints) };
}

/** `known` is the system that the file's format has. */
export function positionsFromEntries(
  entries: readonly Entry[],
  source: Source,
  known?: CoordinateSystem,
): PositionsInput {
  const { remarks } = source;
  if (entries.length === 0) throw remarks.emptyError("it holds no node with a position");
  if (entries.length > MAX_HELD_ROWS) throw remarks.error(`over the limit of ${MAX_HELD_ROWS} entries`);
  if (entries.every(({ value }) => Array.isArray(value))) {
    const tuples = entries.map(({ where, value }) => ({ where, cells: (value as unknown[]).map(cellOf) }));
    return positionsFromTuples(tuples, withNumbers(tuples, source));
  }
  const columns = new Map<string, { column: number; key: string }>();
  const records = entries.map(({ where, value }) => {
    const cells: PositionRecord["cells"] = [];
    for (const [key, content] of Object.entries(isObject(value) ? value : {})) {
      if (cellOf(content) === undefined) continue;
      const found = columns.get(key.toLowerCase()) ?? { column: columns.size, key };
      if (found.column === MAX_FIELDS) throw remarks.error(`over the limit of ${MAX_FIELDS} field names`, where);
      columns.set(key.toLowerCase(), found);
      cells[found.column] = cellOf(content);
    }
    return { where, cells };
  });
  const headings = [...columns.values()].map(({ key }) => headingOf(key));
  return positionsFromRecords(headings, records, withNumbers(records, source), known);
}
