// Onset's loggers, as HOBOware, HOBOmobile and HOBOconnect export them.

import { type Heading, headingOf } from "../../../common/input/columns.js";
import { knownLayout, type Layout } from "../../../common/input/table-layout.js";

const HEADER = /^("?#"?[,;\t])?"?Date(?:[ -]Time|"?[,;\t]"?Time)\b/m;
const SIGN = /^"?Plot Title:|LGR S\/N|Date Time(,| -) GMT ?[+-]|^"?#"?[,;\t]"?Date-Time \(/m;

export function isHobo(start: string): boolean {
  return HEADER.test(start) && SIGN.test(start);
}

/** "Temp, °F (LGR S/N: 1234, ...)", "Temp, (*F)" and "Ch: 1 - Temperature (°F)" all become a name and a unit. */
function plainHeading({ text }: Heading): Heading {
  const bare = text.replace(/^Ch: ?\d+ - |\(?(LGR S\/N|SEN S\/N|LBL):.*|\(#\d+\)| #\d+$| c:\d.*/g, "");
  return { ...headingOf(bare.replace(/^([^,(]*), *([^(\s][^(]*)/, "$1 ($2)")), text };
}

export function hoboLayout(text: string): Layout {
  const layout = knownLayout(text, HEADER);
  const headings = layout.headings?.map(plainHeading) ?? [];
  const readings = headings.flatMap(({ name, unit }, at) => (unit && !/^(date|time)\b/.test(name) ? at : []));
  return {
    ...layout,
    headings,
    missingCode: /^-888[.,]\d+$/,
    // Such as a button that was pressed.
    isAside: (cells) => cells.includes("Logged") && readings.length > 0 && readings.every((at) => !cells[at]),
  };
}
