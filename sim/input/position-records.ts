// Positions from records with named fields, whether they were a table's rows or JSON's objects.

import { csvLine, unmarked } from "../../common/csv.js";
import { findColumn, findColumns, type Heading, headingOf, unitOf } from "../../common/input/columns.js";
import { degreesIn, findPair, HEIGHT, LATITUDE, LONGITUDE, METRES_IN, X, Y } from "../../common/input/coordinates.js";
import { isMissing, looseNumber, type NumberReader, rangeOf } from "../../common/input/numbers.js";
import { quote, quoteSome, type Remarks, type Where } from "../../common/input/remarks.js";
import type { Table } from "../../common/input/table.js";
import { TIME_HEADING } from "../../common/input/times.js";
import { placeNodes } from "./placements.js";
import type { PositionsInput } from "./types.js";

export interface PositionRecord {
  where: Where;
  cells: (string | undefined)[];
}

const ADDRESS = /^(mac( ?addr(ess)?)?|(dev ?)?eui ?(64)?|serial( number)?)$/;
const ID = [
  /^((node|mote|sensor|device|station) ?)?id$/,
  /^(node|mote|uid|uuid)$/,
  ADDRESS,
  /^((node|mote|sensor|device|station) ?)?name$|^label$/,
];

/**
 * The best-named column in which no value repeats. If all have repeats, the file is a log, in which
 * a hardware address stays with a node while a network's ids are handed out again.
 */
function chooseIdColumn(
  headings: readonly Heading[],
  records: readonly PositionRecord[],
  taken: (number | undefined)[],
): number | undefined {
  const valuesIn = (column: number): string[] => records.flatMap(({ cells }) => cells[column] || []);
  const isUnique = (column: number): boolean => new Set(valuesIn(column)).size === valuesIn(column).length;
  const named = findColumns(headings, ...ID).filter((column) => valuesIn(column).length > records.length / 2);
  const firstIsFree = !taken.includes(0) && !TIME_HEADING.test(headings[0].name) && valuesIn(0).length > 0;
  return (
    named.find(isUnique) ??
    named.find((column) => ADDRESS.test(headings[column].name)) ??
    named[0] ??
    (firstIsFree && isUnique(0) ? 0 : undefined)
  );
}

/** Our own CSV puts an apostrophe before an id that a spreadsheet would change. Any other belongs to the id. */
function withoutMark(cell: string): string {
  const id = unmarked(cell);
  return id !== cell && csvLine([id]).includes(cell.replaceAll('"', '""')) ? id : cell;
}

function metresPerUnit(heading: Heading, remarks: Remarks): number {
  const metres = METRES_IN.get(unitOf(heading));
  if (metres === undefined && heading.unit !== undefined) {
    throw remarks.error(
      `${quote(heading.text)}: expected a unit among m, cm, mm, km and ft. Degrees go under "lat" and "lon"`,
    );
  }
  return metres ?? 1;
}

export function positionsFromRecords(
  headings: readonly Heading[],
  records: readonly PositionRecord[],
  { number, remarks }: { number: NumberReader; remarks: Remarks },
): PositionsInput {
  const [metric, degrees] = [findPair(headings, X, Y), findPair(headings, LONGITUDE, LATITUDE)];
  const [x, y] = metric ?? degrees ?? [];
  if (x === undefined || y === undefined) {
    throw remarks.error(
      `expected x and y, or latitude and longitude, but found ${quoteSome(headings.map(({ text }) => text)) || "nothing"}`,
    );
  }
  if (metric && degrees) remarks.warn("it has both x and y, and latitude and longitude. x and y are used");
  const z = findColumn(headings, ...HEIGHT);
  const id = chooseIdColumn(headings, records, [x, y, z]);
  const roles = Object.entries({ id, [metric ? "x" : "longitude"]: x, [metric ? "y" : "latitude"]: y, height: z });
  const used = roles.flatMap(([role, column]) => (column === undefined ? [] : { role, column }));
  for (const { column } of used) {
    const { name, text } = headings[column];
    if (name !== "" && headings.filter((other) => other.name === name).length > 1) {
      remarks.warn(`several columns are called ${quote(text)}. The first is used`);
    }
  }
  remarks.note(
    `Read ${used.map(({ role, column }) => `${role} from ${headings[column].text ? quote(headings[column].text) : `column ${column + 1}`}`).join(", ")}`,
  );
  const unused = headings.filter(({ text }, at) => text !== "" && !used.some(({ column }) => column === at));
  if (unused.length > 0) remarks.note(`Not used: ${quoteSome(unused.map(({ text }) => text))}`);
  if (id === undefined && records.length > 0)
    remarks.warn("it has no ids, so nodes are numbered from 0 in the file's order");

  const reader = (column: number | undefined, inMetres: boolean) => {
    if (column === undefined) return () => undefined;
    const scale = inMetres ? metresPerUnit(headings[column], remarks) : 1;
    return ({ cells, where }: PositionRecord): number | undefined => {
      const what = quote(headings[column].text);
      const value = inMetres ? number(cells[column], what, where) : degreesIn(cells[column], what, where, number);
      return value && value * scale;
    };
  };
  const [xOf, yOf, zOf] = [reader(x, !!metric), reader(y, !!metric), reader(z, true)];
  const placements = records.map((record, index) => ({
    where: record.where,
    id: id === undefined ? String(index) : withoutMark(record.cells[id] ?? ""),
    x: xOf(record),
    y: yOf(record),
    z: zOf(record),
  }));
  return placeNodes(placements, !metric, remarks);
}

/** Three columns are `id x y`, unless the first cannot be ids. */
function assumedHeadings(records: readonly PositionRecord[], remarks: Remarks): Heading[] {
  const width = rangeOf(records.map(({ cells }) => cells.length)).highest;
  if (width < 2) throw remarks.error("expected rows of id, x and y, but found no such row");
  const firsts = records.map(({ cells }) => cells[0] ?? "");
  const areNames = firsts.some((cell) => !isMissing(cell) && looseNumber(cell) === undefined);
  const areCounted = firsts.every((cell) => /^\d+$/.test(cell)) && new Set(firsts).size > 0.9 * firsts.length;
  const names = width > 3 || (width === 3 && (areNames || areCounted)) ? ["id", "x", "y", "z"] : ["x", "y", "z"];
  const { lowest, highest } = rangeOf(firsts.map(Number));
  const isClear = areNames || (areCounted && highest - lowest < 2 * firsts.length) || width % 2 === 0;
  const reading = `with no header, its columns are read as ${names.slice(0, width).join(" ")}, in metres`;
  if (width > 4) remarks.warn(`${reading}, and the rest are not used`);
  else if (!isClear) remarks.warn(`${reading}. Add a header if that is wrong`);
  else remarks.note(`W${reading.slice(1)}`);
  return names.slice(0, width).map(headingOf);
}

export function positionsFromTable(table: Table): PositionsInput {
  const records = table.allRows().map(({ line, cells }) => ({ where: line, cells }));
  return positionsFromRecords(table.layout.headings ?? assumedHeadings(records, table.remarks), records, table);
}

export function positionsFromTuples(
  records: readonly PositionRecord[],
  source: { number: NumberReader; remarks: Remarks },
): PositionsInput {
  return positionsFromRecords(assumedHeadings(records, source.remarks), records, source);
}
