// Text in aligned columns, whose cells may hold spaces or be empty.

import { MAX_HELD_ROWS } from "./limits.js";
import type { Remarks } from "./remarks.js";
import { checkRowCount, checkRowLengths } from "./table.js";
import { looksLikeData, SAMPLE_CHARACTERS } from "./table-layout.js";

const RULE = /^ *[-=_]{2,}[-=_ ]*$/;
const JUDGED_LINES = 100;
const MAX_WIDTH = 1000;

/** Where each column starts. Columns are two spaces apart in every line, or one if a rule shows the gap. */
function columnStarts(lines: readonly string[]): number[] {
  const width = Math.max(...lines.map(({ length }) => length));
  const inked = Array.from({ length: width }, (_, at) => (lines.some((line) => line[at] > " ") ? "x" : " ")).join("");
  const hasGaps = lines.some((line) => RULE.test(line) && line.trim().includes(" "));
  return Array.from(inked.matchAll(hasGaps ? /x+/g : /x( ?x)*/g), ({ index }) => index);
}

function cellsAt(line: string, starts: readonly number[]): string[] {
  // A long cell further down may push the others aside.
  if (starts.some((start) => line[start - 1] > " ")) return line.trim().split(/ {2,}/);
  return starts.map((start, at) => line.slice(start, starts[at + 1]).trim());
}

/** Undefined unless there is a header, and splitting at every space would go wrong. */
export function alignedColumns(start: string): number[] | undefined {
  const lines = start
    .replaceAll("\u00a0", " ")
    .split("\n", JUDGED_LINES)
    .filter((line) => /\S/.test(line) && !/^\s*#/.test(line) && !/^\s*[-=_]+\s*$/.test(line));
  const firstData = lines.findIndex(
    (line) => looksLikeData(line.trim().split(/ {2,}| (?=[-\d])/)) && / {2}/.test(line),
  );
  const header = lines.findLastIndex((line, at) => at < firstData && !RULE.test(line));
  const table = lines.slice(header);
  if (header < 0 || /[,;|]/.test(table[0]) || table.some((line) => /\t|(^| )"/.test(line) || line.length > MAX_WIDTH))
    return undefined;
  const starts = columnStarts(table);
  const rows = table.filter((line) => !RULE.test(line)).map((line) => cellsAt(line, starts));
  const words = (cell: string): number => (cell === "" ? 0 : cell.split(/ +/).length);
  const isUneven = rows.some((cells) => cells.some((cell, at) => words(cell) !== words(rows[0][at])));
  const joinsNumbers = rows.some((cells) => cells.some((cell) => /\d\.\d+ +-?\d|^\d+ +-?\d+\.\d+$/.test(cell)));
  const isAligned = starts.length > 1 && rows[0].every(Boolean) && !joinsNumbers;
  return isAligned && (isUneven || rows.length < table.length) ? starts : undefined;
}

/** The same lines with tabs between their cells, and without rules. */
export function withTabs(text: string, remarks: Remarks): string {
  checkRowLengths(text, remarks);
  checkRowCount(text, MAX_HELD_ROWS, remarks);
  const starts = alignedColumns(text.slice(0, SAMPLE_CHARACTERS)) ?? [0];
  return text
    .replaceAll("\u00a0", " ")
    .replace(/^(?! *#).+/gm, (line) => (RULE.test(line) ? "" : cellsAt(line, starts).join("\t")));
}
