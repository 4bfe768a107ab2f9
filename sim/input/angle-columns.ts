// An angle whose minutes, seconds or compass letter have columns of their own.

import { type Heading, unitOf } from "../../common/input/columns.js";
import { isMissing, looseNumber } from "../../common/input/numbers.js";
import type { PositionRecord } from "./types.js";

const AXES = {
  latitude: { word: /\blat(itude)?\b/, letters: /^(n|s|north|south)$/i, negative: /^(°|deg(rees)?)? ?(s|south)$/ },
  longitude: {
    word: /\b(lon|lng|long|longitude)\b/,
    letters: /^(e|w|east|west)$/i,
    negative: /^(°|deg(rees)?)? ?(w|west)$/,
  },
};
const [MINUTES, SECONDS] = [/^(m|mm|mins?|minutes?|['′])( ?\d)?$/, /^(s|ss|secs?|seconds?|["″]|'')( ?\d)?$/];
const COMPASS = /^(|dir(ection)?|hem(i|isphere)?|ref|[ns] ?[ns]|[ew] ?[ew])( ?\d)?$/;

/** 46.0 is a whole number of degrees too. The sign of -0 is that of its minutes. */
function plain(cell = ""): string {
  const value = looseNumber(cell);
  return Object.is(value, -0) ? "-0" : String(value ?? cell);
}

/** `cellIn` puts the parts together, as `parseAngle` reads them. */
export function angleColumns(
  headings: readonly Heading[],
  degrees: number,
  axis: keyof typeof AXES,
  sample: readonly PositionRecord[],
): { columns: number[]; cellIn(cells: PositionRecord["cells"]): string | undefined } {
  const { word, letters, negative } = AXES[axis];
  // A damaged cell or two must not change what the columns are.
  const mostly = (column: number, pattern: RegExp): boolean => {
    const cells = sample.map((record) => plain(record.cells[column])).filter((cell) => !isMissing(cell));
    return cells.filter((cell) => pattern.test(cell)).length > cells.length / 2;
  };
  /** It has the axis in its heading, or else stands next to the part before. */
  const part = (pattern: RegExp, neighbours: number[], cells: RegExp): number[] => {
    const at = headings.findIndex(({ name, unit, text }, column) => {
      const rest = name.replace(word, "").trim() || unit || text.replace(/[\p{L}\s_]/gu, "");
      const isOurs = word.test(name) || neighbours.includes(column);
      return column !== degrees && isOurs && pattern.test(rest) && mostly(column, cells);
    });
    return at < 0 ? [] : [at];
  };
  // Beside decimal degrees, "lat_min" is a minimum.
  const minutes = mostly(degrees, /^[NSEW]? ?[-+]?\d+°? ?[NSEW]?$/) ? part(MINUTES, [degrees + 1], /./) : [];
  const seconds = minutes.flatMap((column) => part(SECONDS, [column + 1], /./));
  const figures = [degrees, ...minutes, ...seconds];
  const compass = part(COMPASS, [degrees - 1, Math.max(...figures) + 1], letters);
  // "Longitude (°W)" over positive numbers.
  const headingLetter = negative.exec(unitOf(headings[degrees]))?.[3][0].toUpperCase() ?? "";
  return {
    columns: [...figures, ...compass],
    cellIn(cells) {
      const whole = cells[degrees];
      if (whole === undefined || isMissing(whole)) return whole;
      const [, before, digits, after] =
        /^([NSEW]?) ?(.*?) ?([NSEW]?)$/s.exec(minutes.length > 0 ? plain(whole) : whole) ?? [];
      const letter = before || after || cells[compass[0]]?.[0]?.toUpperCase() || headingLetter;
      if (figures.length === 1 && (before || after || !letter)) return whole;
      return [digits, ...figures.slice(1).map((column) => plain(cells[column])), letter].join(" ").trim();
    },
  };
}
