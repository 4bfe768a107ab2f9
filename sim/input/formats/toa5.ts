// Campbell Scientific's TOA5: a line about the logger, then names, units and how each value was processed.

import { knownLayout, type Layout } from "../../../common/input/table-layout.js";

export const TOA5_SIGN = /^\s*"?TOA5"?[,;\t]/;

export function toa5Layout(text: string): Layout {
  const layout = knownLayout(text, /^(?!\s*"?TOA5)/, { hasUnits: true, extraLines: 1 });
  // A value that does not fit the logger's short floats is stored as their largest.
  return { ...layout, missingCode: /^[+-]?(INF|[67]999)$/ };
}
