// The tables of AmeriFlux, FLUXNET and ICOS, whose variables have fixed names and units.

import type { Heading } from "../../../common/input/columns.js";
import { knownLayout, type Layout } from "../../../common/input/table-layout.js";

export const AMERIFLUX_HEADER = /^"?TIMESTAMP(_START"?[,;\t]|"?[,;\t](.*[,;\t])?"?(TA|SW_IN)_F(_MDS)?\b)/m;
/** The suffixes say who processed it and where the sensor is. `_F` means that gaps are filled, and not Fahrenheit. */
const VARIABLE = /^(TA|SW_IN)(_PI|_F|_MDS|_ERA|_\d+|_A)*$/;
const MEANINGS: Record<string, Omit<Heading, "text">> = {
  TA: { name: "air temperature", unit: "°c" },
  SW_IN: { name: "global radiation", unit: "w/m2" },
};

export function amerifluxLayout(text: string): Layout {
  const layout = knownLayout(text, AMERIFLUX_HEADER);
  const headings = layout.headings?.map((heading) => ({
    ...heading,
    ...MEANINGS[VARIABLE.exec(heading.text)?.[1] ?? ""],
  }));
  return { ...layout, headings, missingCode: /^-(9999|6999)([.,]0*)?$/ };
}
