// Round-trip times between sites: a list of pairs, a matrix or GraphML.

import { openDocument, reportSheet } from "../../../common/input/document.js";
import { median, rangeOf } from "../../../common/input/numbers.js";
import { counted, Remarks } from "../../../common/input/remarks.js";
import { Table } from "../../../common/input/table.js";
import { readGraphml } from "./graphml.js";
import { namesLatencies, readLatencyTable } from "./latency-table.js";
import type { LatencyInput } from "./latency-values.js";

export interface LatencyReading extends LatencyInput {
  /** The directed pairs, or the edges, that the file gives. */
  pairs: number;
  remarks: Remarks;
}

/** Even through a satellite. */
const SLOWEST_USUAL_MS = 5000;

function describe({ ids, ms, graph }: LatencyInput, remarks: Remarks): number {
  const measured = [...ms.filter((value) => !Number.isNaN(value))];
  const { lowest, highest } = rangeOf(measured);
  const [least, middle, most] = [lowest, median(measured), highest].map((value) => Number(value?.toPrecision(4)));
  if (measured.length > 0) remarks.note(`Round trips take ${least} to ${most} ms, with a median of ${middle}`);
  if (middle > SLOWEST_USUAL_MS)
    remarks.warn(
      `most round trips take over ${SLOWEST_USUAL_MS / 1000} s. If they are in microseconds, set latency.unit to us`,
    );
  if (graph) return measured.length + graph.unmeasured.length;
  const missing = ids.length * (ids.length - 1) - measured.length;
  if (missing > 0)
    remarks.note(
      `${counted(missing, "directed pair")} not measured: the way back stands in, or else the shortest path`,
    );
  return measured.length;
}

/** `unit` is for values that state none. */
export function parseLatencies(text: string, remarks: Remarks, unit?: string): LatencyReading {
  if (text.trim() === "") throw remarks.error("it is empty");
  if (/^\s*[[{]/.test(text)) throw remarks.error("expected a pair list, a matrix or GraphML, but it is JSON");
  const input = /^\s*</.test(text)
    ? readGraphml(text, remarks, unit)
    : readLatencyTable(new Table(text, remarks, namesLatencies), unit);
  return { ...input, pairs: describe(input, remarks), remarks };
}

export function readLatencies(path: string, unit?: string): LatencyReading {
  const remarks = new Remarks(path);
  const [sheet, ...others] = openDocument(remarks).sheets;
  if (others.length > 0) reportSheet(sheet, others, remarks);
  return parseLatencies(sheet.text, remarks, unit);
}
