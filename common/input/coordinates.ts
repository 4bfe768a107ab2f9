// The columns in which a table says where things are.

import { parseAngle } from "./angles.js";
import { findColumn, type Heading } from "./columns.js";
import type { NumberReader } from "./numbers.js";
import type { Where } from "./remarks.js";

export const METRES_IN = new Map<string, number>([
  ...["m", "metre", "metres", "meter", "meters"].map((name): [string, number] => [name, 1]),
  ...Object.entries({ mm: 0.001, cm: 0.01, km: 1000, ft: 0.3048, feet: 0.3048 }),
]);

const ELEVATION = "height|alt|altitude|ele|elev|elevation";
/** What may follow the unit of a height: "m a.s.l.", "masl", "ft above sea level". */
export const SEA_LEVEL =
  /(?:a[. ]*(?:m[. ]*)?s[. ]*l|a[. ]*g[. ]*l|msl|above (?:mean )?(?:sea level|ground)|ü[. ]*m|nn)\.?/;

function axis(names: string): RegExp[] {
  const filler = "(pos|position|coord|coords|coordinate|coordinates|loc|location|utm|point|node|local|st|gps)";
  return [
    new RegExp(`^(${names})$`),
    new RegExp(`^(${filler} ?)?(${names})( ?${filler})?( (${[...METRES_IN.keys()].join("|")}))?$`),
  ];
}

export const [X, Y] = [axis("x|east|easting"), axis("y|north|northing")];
export const HEIGHT = [...axis("z"), ...axis(ELEVATION), new RegExp(`^(${ELEVATION})( (m|ft))? ?${SEA_LEVEL.source}$`)];
export const LATITUDE = [/^(lat|latitude)$/, /^(lat|latitude) (d|deg|degrees?)$/, /\b(lat|latitude)\b/];
export const LONGITUDE = [
  /^(lon|lng|long|longitude)$/,
  /^(lon|lng|long|longitude) (d|deg|degrees?)$/,
  /\b(lon|lng|long|longitude)\b/,
];

/** Both coordinates in one cell. */
export const POINT =
  /^(lat(itude)? ?(and )?(lon|lng|long|longitude)|(gps )?(position|coord(inate)?s)|wkt|(the )?geom(etry)?)$/;

export function findPair(
  headings: readonly Heading[],
  first: RegExp[],
  second: RegExp[],
): [number, number] | undefined {
  const [a, b] = [findColumn(headings, ...first), findColumn(headings, ...second)];
  return a === undefined || b === undefined || a === b ? undefined : [a, b];
}

export function namesPositions(headings: readonly Heading[]): boolean {
  return (findPair(headings, X, Y) ?? findPair(headings, LONGITUDE, LATITUDE)) !== undefined;
}

/** Decimal, or with minutes and seconds. "33.9 S" is -33.9. */
export function degreesIn(
  cell: string | undefined,
  what: string,
  where: Where,
  number: NumberReader,
): number | undefined {
  const isPlain = cell === undefined || /^[-+\d.,]*$/.test(cell);
  return (isPlain ? undefined : parseAngle(cell)?.degrees) ?? number(cell, what, where);
}
