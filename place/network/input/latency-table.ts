// Round-trip times in a table: a list of pairs, or a matrix.

import { findColumn, type Heading, headingOf } from "../../../common/input/columns.js";
import { namesPositions } from "../../../common/input/coordinates.js";
import { isMissing, looseNumber } from "../../../common/input/numbers.js";
import { DELIVERY, DESTINATION, SOURCE } from "../../../common/input/pair-columns.js";
import { counted, quote, quoteSome } from "../../../common/input/remarks.js";
import type { Table } from "../../../common/input/table.js";
import type { Layout, Row } from "../../../common/input/table-layout.js";
import { type LatencyInput, MAX_LATENCY_SITES, Measurements, unitInHeading } from "./latency-values.js";

const MAX_MATRIX_CELLS = (MAX_LATENCY_SITES + 1) ** 2;
const END = "(site|host|server|node|region|city)";
const FROM = [SOURCE, new RegExp(`^((src|source|from) ?${END}|origin|${END} ?(a|1))$`)];
const TO = [DESTINATION, new RegExp(`^((dst|dest|destination|to|target) ?${END}|${END} ?(b|2))$`)];
const WORD = "(rtt|latency|ping|delay|round ?trip( time)?|one ?way|owd)";
const UNIT = "( (s|sec|seconds|ms|msec|milliseconds|us))?";
const LATENCY = [
  new RegExp(`^${WORD}( ${WORD})?${UNIT}$`),
  new RegExp(`^(${WORD} )?(avg|average|mean|median|p50)( ${WORD})?${UNIT}$`),
  new RegExp(`\\b${WORD}\\b`),
  /^(time )?ms$/,
];
const CORNER = /^(|from ?(to)?|src ?(dst)?|source|site|name|id|node|region|host|rtt|latency|ms|unnamed 0)$/;

function pairColumns(headings: readonly Heading[]): number[] | undefined {
  const columns = [FROM, TO, LATENCY].flatMap((patterns) => findColumn(headings, ...patterns) ?? []);
  return columns.length === 3 ? columns : undefined;
}

export function namesLatencies(headings: readonly Heading[]): boolean {
  return pairColumns(headings) !== undefined || (headings.length > 2 && CORNER.test(headings[0].name));
}

function valueIn(cell = ""): number | undefined {
  return looseNumber(cell.replace(/ ?[mµu]?s$/i, ""));
}

/** With no header: two columns of the same ids, then what cannot be a delivery ratio. */
function looksLikePairs({ sample, headings }: Layout): boolean {
  if (headings) return pairColumns(headings) !== undefined;
  if (sample.length === 0 || sample.some(({ length }) => length > 3)) return false;
  const sources = new Set(sample.map(([from]) => from));
  const areNames = sample.every(([, to = "0"]) => looseNumber(to) === undefined);
  const areIds = sample.every(([from, to]) => /^\d+$/.test(from + to)) && sources.size <= sample.length * 0.7;
  const isMesh = areNames || (areIds && sample.some(([, to]) => sources.has(to)));
  return isMesh && sample.filter(([, , cell]) => (valueIn(cell) ?? 0) > 1).length > sample.length / 2;
}

/** Its rows are named after its columns. Or its diagonal is empty, or small beside the rest of its row. */
function looksLikeMatrix({ sample, headings }: Layout): boolean {
  const hasDiagonal = (rows: string[][], shift: number): boolean => {
    const isLeast = (cells: string[], row: number): boolean => {
      const values = cells.slice(shift).map((cell) => valueIn(cell) ?? 0);
      return (values[row] ?? 0) <= Math.max(0, ...values) / 10;
    };
    const width = Math.max(headings?.length ?? 0, ...rows.map(({ length }) => length)) - shift;
    const isSquare = Math.abs(width - rows.length) <= 1 || (rows.length > 20 && width > rows.length);
    const areValues = rows.every((cells) =>
      cells.slice(shift).every((cell) => isMissing(cell) || (valueIn(cell) ?? -2) >= -1),
    );
    return (
      rows.length > (headings ? 1 : 2) && isSquare && areValues && rows.filter(isLeast).length >= 0.9 * rows.length
    );
  };
  const labels = new Set(headings?.map(({ text }) => text));
  if (sample.length > 1 && sample.every(([id]) => labels.has(id))) return true;
  // A few nodes, the first at the origin, can look like a diagonal.
  if (headings && namesPositions(headings)) return false;
  return hasDiagonal(sample, 0) || hasDiagonal(sample, 1) || hasDiagonal(sample.slice(1), 1);
}

export function looksLikeLatencies(layout: Layout): boolean {
  if (findColumn(layout.headings ?? [], ...DELIVERY) !== undefined) return false;
  return looksLikePairs(layout) || looksLikeMatrix(layout);
}

function readPairs(table: Table, found: Measurements): void {
  const { remarks, layout } = table;
  const headings = layout.headings ?? ["from", "to", "latency"].map(headingOf);
  const [from, to, latency] = pairColumns(headings) ?? [];
  const [fromText, toText, latencyText] = [from, to, latency].map((column) => quote(headings[column].text));
  remarks.note(
    layout.headings
      ? `Read ${fromText} to ${toText}, with the latency from ${latencyText}`
      : "With no header, its columns are read as from, to and latency",
  );
  const unit = unitInHeading(headings[latency]);
  table.forEachReadableRow(({ cells, line }) => {
    if (!cells[from] || !cells[to]) remarks.tally(line, "skipped for lacking a site");
    else
      found.add(found.ids.indexOf(cells[from], line), found.ids.indexOf(cells[to], line), cells[latency], unit, line);
  });
}

function matrixLabels(table: Table, allRows: Row[]): { rows: Row[]; columnIds?: string[]; hasRowIds: boolean } {
  const [first, ...rest] = allRows;
  // Numbers as labels look like one more row of data.
  const isLabelled = rest.length > 1 && rest.every(({ cells }, row) => cells[0] === first.cells.at(row - rest.length));
  const header =
    table.layout.headings?.map(({ text }) => text) ?? (isLabelled && first.cells[0] === "" ? first.cells : undefined);
  const rows = header === first.cells ? rest : allRows;
  const isWider = (header?.length ?? 0) > rows.length || rows.some(({ cells }) => cells.length > rows.length);
  const areNames = rows.some(({ cells }) => !isMissing(cells[0]) && valueIn(cells[0]) === undefined);
  const isFirstId =
    areNames || (header ? header[0] === "" : new Set(rows.map(({ cells }) => cells[0])).size === rows.length);
  const hasRowIds = areNames || (isWider && isFirstId) || (isWider && CORNER.test(headingOf(header?.[0] ?? "-x").name));
  return { rows, hasRowIds, columnIds: hasRowIds && header?.length !== rows.length ? header?.slice(1) : header };
}

function readMatrix(table: Table, found: Measurements): void {
  const { remarks, layout } = table;
  const allRows = table.allRows(MAX_MATRIX_CELLS);
  if (allRows.length === 0) throw remarks.emptyError("it holds no latency");
  const { rows, columnIds, hasRowIds } = matrixLabels(table, allRows);
  const shift = hasRowIds ? 1 : 0;
  const width = columnIds?.length ?? rows.reduce((widest, { cells }) => Math.max(widest, cells.length - shift), 0);
  // The last cell of a triangle's longest row is on the diagonal, and may be empty.
  if (width > rows.length || width < rows.length - (columnIds ? 0 : 1)) {
    const header = layout.headings ? `: ${quoteSome(layout.headings.map(({ text }) => text))}` : "";
    throw remarks.error(
      `expected the columns source, destination and latency, or a square matrix, but found ${counted(rows.length, "row")} and ${counted(width + shift, "column")}${header}`,
    );
  }
  const rowIds = rows.map(({ cells }, row) => (hasRowIds ? cells[0] : (columnIds?.[row] ?? String(row))));
  for (const [row, id] of rowIds.entries()) {
    if (found.ids.indexOf(id, rows[row].line) !== row)
      throw remarks.error(`there is already a row ${quote(id)}`, rows[row].line);
  }
  if (!hasRowIds && !columnIds) remarks.note("It has no labels, so sites are numbered from 0");
  const targets = (columnIds ?? rowIds).map((id) => rowIds.indexOf(id));
  if (targets.includes(-1))
    throw remarks.error(`there is a column ${quote((columnIds ?? rowIds)[targets.indexOf(-1)])}, but no such row`);
  const unit = unitInHeading(headingOf((hasRowIds && layout.headings?.[0].text) || ""));
  for (const [from, { cells, line }] of rows.entries()) {
    for (const [column, cell] of cells.slice(shift, shift + targets.length).entries())
      found.add(from, targets[column], cell, unit, line);
  }
}

export function readLatencyTable(table: Table, unit?: string): LatencyInput {
  const found = new Measurements(table.remarks, table.number);
  const { layout } = table;
  const isList =
    looksLikePairs(layout) ||
    (!layout.headings && !looksLikeMatrix(layout) && layout.sample[0]?.length === 3 && layout.sample.length !== 3);
  (isList ? readPairs : readMatrix)(table, found);
  return found.finish(isList ? "pair list" : "matrix", unit);
}
