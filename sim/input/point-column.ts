// A column that holds both coordinates in one cell.

import { findColumn, type Heading, headingOf } from "../../common/input/columns.js";
import { POINT } from "../../common/input/coordinates.js";
import type { PositionRecord } from "./types.js";

const NUMBER = String.raw`[-+]?\d+(?:\.\d+)?`;
const MAX_CHARACTERS = 100;
/** The groups of each pattern have the headings beside it. */
const FORMS: [RegExp, string[]][] = [
  [new RegExp(`^POINT ?Z? ?\\( ?(${NUMBER}) (${NUMBER})(?: (${NUMBER}))? ?\\)$`, "i"), ["x", "y", "z"]],
  [/^(\d\d? ?[A-Z]) (\d{6,7}(?:\.\d+)?)(?: ?m?E)? (\d{5,7}(?:\.\d+)?)(?: ?m?N)?$/, ["zone", "easting", "northing"]],
  [/^([NS][^EW]+?)[,; ]*([EW].+)$/, ["latitude", "longitude"]],
  [/^(.+?[NS])[,; ]*(\d.+[EW])$/, ["latitude", "longitude"]],
  [new RegExp(`^[([]?(${NUMBER})°?[,; ] ?(${NUMBER})°?[)\\]]?$`), ["x", "y"]],
];

/** The same table with a column for each coordinate, after the others. Undefined if it has no such column. */
export function withPointSplit(
  headings: readonly Heading[],
  records: readonly PositionRecord[],
): { headings: Heading[]; records: PositionRecord[] } | undefined {
  const column = findColumn(headings, POINT);
  if (column === undefined) return undefined;
  const cellOf = ({ cells }: PositionRecord): string => (cells[column] ?? "").slice(0, MAX_CHARACTERS);
  const example = records.map(cellOf).find(Boolean) ?? "";
  const [form, names] = FORMS.find(([pattern]) => pattern.test(example)) ?? [];
  if (!form || !names) return undefined;
  const isLatitudeFirst = names.length === 2 && headings[column].name.startsWith("lat");
  const added = (isLatitudeFirst ? ["latitude", "longitude"] : names).map((name) => ({
    ...headingOf(name),
    text: `${headings[column].text}: ${name}`,
  }));
  return {
    headings: [...headings, ...added],
    records: records.map((record) => {
      // What does not fit goes on as it is, to be found unreadable.
      const parts = form.exec(cellOf(record))?.slice(1) ?? [cellOf(record), cellOf(record)];
      return { ...record, cells: [...headings.map((_, at) => record.cells[at]), ...parts] };
    }),
  };
}
