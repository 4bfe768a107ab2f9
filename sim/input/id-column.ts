// Which column names the nodes.

import { csvLine, unmarked } from "../../common/csv.js";
import { findColumns, type Heading } from "../../common/input/columns.js";
import { MAX_NODES } from "../../common/input/limits.js";
import { TIME_HEADING } from "../../common/input/times.js";
import type { PositionRecord } from "./types.js";

const ADDRESS = /^(mac( ?addr(ess)?)?|(dev ?)?eui ?(64)?|serial( number)?)$/;
const ID = [
  /^((node|mote|sensor|device|station) ?)?id$/,
  /^(node|mote|uid|uuid)$/,
  ADDRESS,
  /^((node|mote|sensor|device|station) ?)?name$|^label$/,
];
/** These name a node in one file, and a group of nodes in the next. */
const PLACE = [
  /^(station|stn|sta|sensor|device|logger)( ?(id|code|no|nr|number|eui))?$/,
  /^((site|plot|point|waypoint|location)( ?(id|code|name|no|nr|number))?|code|ident)$/,
  /^(?!record|row|sample|obs)\w+ id$/,
];

/**
 * The best-named column in which no value repeats. If all have repeats, the file is a list of sensors at their
 * stations, or a log, in which a hardware address stays with a node while a network's ids are handed out again.
 */
export function chooseIdColumn(
  headings: readonly Heading[],
  records: readonly PositionRecord[],
  coordinateColumns: readonly number[],
): number | undefined {
  const valuesIn = (column: number): string[] => records.map(({ cells }) => cells[column] ?? "").filter(Boolean);
  const isUnique = (column: number): boolean => {
    const seen = new Set<string>();
    return valuesIn(column)
      .slice(0, MAX_NODES + 1)
      .every((value) => seen.size < seen.add(value).size);
  };
  const staysPut = (column: number): boolean => {
    const places = new Map<string | undefined, string>();
    return records.every(({ cells }) => {
      const place = coordinateColumns.map((at) => cells[at]).join("\n");
      return (places.get(cells[column]) ?? places.set(cells[column], place).get(cells[column])) === place;
    });
  };
  const filled = (patterns: RegExp[]): number[] =>
    findColumns(headings, ...patterns).filter((column) => valuesIn(column).length > records.length / 2);
  const [named, places] = [filled(ID), filled(PLACE)];
  const isFirstFree = !coordinateColumns.includes(0) && !TIME_HEADING.test(headings[0].name) && valuesIn(0).length > 0;
  const first = named.length === 0 && isFirstFree && isUnique(0) ? 0 : undefined;
  return (
    named.find(isUnique) ??
    // With no heading, it is more likely a count of the rows.
    (headings[0].name === "" ? undefined : first) ??
    places.find(isUnique) ??
    first ??
    named.find((column) => ADDRESS.test(headings[column].name)) ??
    [...named, ...places].find(staysPut) ??
    named[0]
  );
}

/** Our own CSV puts an apostrophe before an id that a spreadsheet would change. Any other belongs to the id. */
export function idIn(cell = ""): string {
  const id = unmarked(cell);
  return id !== cell && csvLine([id]).includes(cell.replaceAll('"', '""')) ? id : cell;
}
