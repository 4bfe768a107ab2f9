// Positions from records with named fields, whether they were a table's rows, JSON's objects or a map's points.

import { isAngle } from "../../common/input/angles.js";
import { columnLabel, findColumn, type Heading, headingOf, hintedColumn } from "../../common/input/columns.js";
import { HEIGHT, namesPositions } from "../../common/input/coordinates.js";
import { MAX_NODES } from "../../common/input/limits.js";
import { isMissing, looseNumber, rangeOf } from "../../common/input/numbers.js";
import { quote, quoteSome, type Remarks } from "../../common/input/remarks.js";
import { readEach } from "../../common/input/skipping.js";
import type { CoordinateSystem } from "../../common/input/systems.js";
import type { Table } from "../../common/input/table.js";
import { coordinatesIn, lengthReader } from "./coordinate-columns.js";
import { chooseIdColumn, idIn } from "./id-column.js";
import { checkRange, placeNodes } from "./placements.js";
import { withPointSplit } from "./point-column.js";
import type { CellSource, PositionRecord, PositionsInput } from "./types.js";

/** The hint that turns a column off. */
const NONE = "none";

function describeColumns(headings: readonly Heading[], roles: Record<string, number[]>, remarks: Remarks): void {
  const used = Object.values(roles).flat();
  for (const { name, text } of used.map((column) => headings[column])) {
    const twins = headings.filter((other, at) => other.name === name && !used.includes(at));
    if (name !== "" && twins.length > 0) remarks.warn(`several columns are called ${quote(text)}. The first is used`);
  }
  const readings = Object.entries(roles)
    .filter(([, columns]) => columns.length > 0)
    .map(([role, columns]) => `${role} from ${columns.map((at) => columnLabel(headings, at)).join(" and ")}`);
  remarks.note(`Read ${readings.join(", ")}`);
  const unused = headings.filter(({ text }, at) => text !== "" && !used.includes(at));
  if (unused.length > 0) remarks.note(`Not used: ${quoteSome(unused.map(({ text }) => text))}`);
}

/** Before the work of reading their coordinates. */
function checkNodeCount(records: readonly PositionRecord[], id: number | undefined, x: number, remarks: Remarks): void {
  const ids = new Set<unknown>();
  for (const { cells, where } of records.length > MAX_NODES ? records : []) {
    if (!isMissing(cells[x] ?? "") && ids.add(cells[id ?? -1] || where).size > MAX_NODES)
      throw remarks.error(`over the limit of ${MAX_NODES} nodes`, where);
  }
}

/** `known` is the system that the file's format has. */
export function positionsFromRecords(
  written: readonly Heading[],
  rows: readonly PositionRecord[],
  source: CellSource,
  known?: CoordinateSystem,
): PositionsInput {
  const { remarks, hints } = source;
  const split = namesPositions(written) || hints.x !== undefined ? undefined : withPointSplit(written, rows);
  const { headings, records } = split ?? { headings: written, records: rows };
  const { system, roles, read } = coordinatesIn(headings, records, known, source);
  const z = hints.z === NONE ? undefined : (hintedColumn(headings, "z", source) ?? findColumn(headings, ...HEIGHT));
  const taken = [Object.values(roles), z ?? []].flat(2);
  const id =
    hints.id === NONE ? undefined : (hintedColumn(headings, "id", source) ?? chooseIdColumn(headings, records, taken));
  describeColumns(headings, { id: [id ?? []].flat(), ...roles, height: [z ?? []].flat() }, remarks);
  if (id === undefined && hints.id === undefined && records.length > 0)
    remarks.warn(`it has no ids, so nodes are numbered from 0 in the file's order${remarks.remedy("id", "COLUMN")}`);

  checkNodeCount(records, id, taken[0], remarks);
  const heightOf = z === undefined ? undefined : lengthReader(headings, z, source);
  const placements = readEach(records, remarks, (record, index) => {
    const { x, y, zone } = read(record);
    const name = id === undefined ? String(index) : idIn(record.cells[id]);
    return checkRange({ where: record.where, id: name, x, y, z: heightOf?.(record), zone }, system, remarks);
  });
  return placeNodes(placements, system, remarks);
}

/** Three columns are `id x y`, unless the first cannot be ids. */
function assumedHeadings(records: readonly PositionRecord[], { remarks, hints }: CellSource): Heading[] {
  const width = rangeOf(records.map(({ cells }) => cells.length)).highest;
  if (width < 2) throw remarks.error("expected rows of id, x and y, but found no such row");
  const headed = (names: string[]): Heading[] =>
    Array.from({ length: width }, (_, at) => ({ ...headingOf(names[at] ?? ""), text: "" }));
  if (hints.x !== undefined || hints.y !== undefined) return headed([]);
  const firsts = records.map(({ cells }) => cells[0] ?? "");
  const areNames = firsts.some((cell) => !isMissing(cell) && looseNumber(cell) === undefined && !isAngle(cell));
  const areCounted = firsts.every((cell) => /^\d+$/.test(cell)) && new Set(firsts).size > 0.9 * firsts.length;
  const hasIds = hints.id !== NONE && (width > 3 || (width === 3 && (areNames || areCounted || hints.id === "1")));
  const names = hasIds ? ["id", "x", "y", "z"] : ["x", "y", "z"];
  const { lowest, highest } = rangeOf(firsts.map(Number));
  const isClear = areNames || (areCounted && highest - lowest < 2 * firsts.length) || width % 2 === 0;
  const reading = `with no header, its columns are read as ${names.slice(0, width).join(" ")}`;
  const remedy = `${remarks.remedy("x", "NUMBER")} ${remarks.option("y", "NUMBER")}`;
  if (width > 4) remarks.warn(`${reading}, and the rest are not used${remedy}`);
  else if (!isClear && hints.id === undefined) remarks.warn(`${reading}. Add a header if that is wrong${remedy}`);
  else remarks.note(`W${reading.slice(1)}`);
  return headed(names);
}

export function positionsFromTuples(records: readonly PositionRecord[], source: CellSource): PositionsInput {
  return positionsFromRecords(assumedHeadings(records, source), records, source);
}

export function positionsFromTable(table: Table): PositionsInput {
  const records = table.allRows().map(({ line, cells }) => ({ where: line, cells }));
  const { headings } = table.layout;
  return headings ? positionsFromRecords(headings, records, table) : positionsFromTuples(records, table);
}
