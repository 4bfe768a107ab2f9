// How the column of each quantity is headed, by people and by loggers.

import type { Heading } from "../../common/input/columns.js";

export interface Quantity {
  name: string;
  /** How surely a column holds it. 0 if its heading gives no sign of that. */
  rank(heading: Heading): number;
  /** Up to this rank, a column is used only with a warning. */
  doubtfulRank: number;
}

export type Scale = "C" | "F" | "K";

const SCALES: Record<string, Scale> = {
  c: "C",
  celsius: "C",
  centigrade: "C",
  f: "F",
  fahrenheit: "F",
  k: "K",
  kelvin: "K",
};
const TEMPERATURE_WORD =
  /\b(temp(erature?|eratura)?[cfk]?\d*|tmp[cf]|celsius|fahrenheit|kelvin|t(avg|mean|min|max|2m))\b|température/;
const AIR_TEMPERATURE =
  /\b(air ?(t[cfk]?|temp\w*)\d*|t(emp\w*)? ?air|ta|ambient temp\w*|outdoor temp\w*|lufttemperatur)\b/;
/** Of something other than the air around a node. */
const OTHER_TEMPERATURE =
  /\b(p ?temp|panel|int(ernal)?|cpu|batt?\w*|logger|dew\w*|wet|soil|water|sonic|chill|heat index|feels)\b/;
const EXTREME = /\b(t?min|t?max|minimum|maximum|high|low)\b/;
/** A column that is about another. */
const COMPANION = /\b(qc|flag|quality|std|sd|stdev|sigma|err(or)?|count)\b/;
const SUNLIGHT = /\b(irradiance|radiation|solar|sun\w*|slrk? w|swin|par|ppfd|lux)\b/;
const GLOBAL_SUNLIGHT = /\b(ghi|sw ?in|global|slrk? w|(solar|shortwave) (rad\w*|irradiance|in))\b/;
const OTHER_RADIATION = /\b(net\w*|lw\w*|long ?wave|out\w*|reflected|diffuse|uv|pot|par|ppfd|lux|hours)\b/;

const SCALE_IN_NAME =
  /\b(celsius|fahrenheit|kelvin)\b|\b(?:deg|degrees|temp|temperature|tmp|air ?t) ?([cfk])\b|\b([cfk])(?: (?:avg|mean|min|max))?$/;

/** From a unit such as "°F", "*F" or "Deg C". */
export function scaleIn(unit: string): Scale | undefined {
  const word = unit
    .normalize("NFKC")
    .toLowerCase()
    .replace(/deg(rees?)?|^o(?=[cf]$)|[^a-z\d/]/g, "");
  return Object.hasOwn(SCALES, word) ? SCALES[word] : undefined;
}

/** From its unit, or from a word or a last letter of its name: "Temp_F_Avg", "AirTF", "tmpf". */
export function scaleOf({ name, unit }: Heading): Scale | undefined {
  // In AmeriFlux's names, which outlive its files, TA_F is a temperature whose gaps are filled.
  const [, ...words] = (!/^ta f\b/.test(name) && SCALE_IN_NAME.exec(name)) || [];
  const word = words.find(Boolean) ?? "";
  return scaleIn(unit ?? "") ?? scaleIn(word);
}

/** How many W/m2 the unit stands for. */
export function wattsIn(unit: string): number | undefined {
  const plain = unit
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s^.*·â]/g, "");
  const [, kilo] = /^(k?)w(?:atts?)?(?:\/m2|\/meters?2|m[-−]2)$/.exec(plain) ?? [];
  return kilo === undefined ? undefined : kilo ? 1000 : 1;
}

export const TEMPERATURE: Quantity = {
  name: "air temperature",
  doubtfulRank: 1,
  rank({ name, unit = "" }) {
    const isAir = AIR_TEMPERATURE.test(name);
    const isNamed = isAir || TEMPERATURE_WORD.test(name);
    if (COMPANION.test(name) || !(isNamed || scaleIn(unit) || /^(t ?)?(deg ?)?[cf]$/.test(name))) return 0;
    if (OTHER_TEMPERATURE.test(name)) return 1;
    return (isAir ? 6 : isNamed ? 4 : 2) + (EXTREME.test(name) ? 0 : 1);
  },
};

export const IRRADIANCE: Quantity = {
  name: "sunlight",
  doubtfulRank: 2,
  rank({ name, unit = "" }) {
    if (COMPANION.test(name) || !(SUNLIGHT.test(name) || GLOBAL_SUNLIGHT.test(name) || wattsIn(unit))) return 0;
    return OTHER_RADIATION.test(name) ? 1 : GLOBAL_SUNLIGHT.test(name) ? 4 : SUNLIGHT.test(name) ? 3 : 2;
  },
};

export const SURVIVAL: Quantity = {
  name: "the nodes alive",
  doubtfulRank: 0,
  rank: ({ name }) => Number(/\b(surviv\w*|alive|living|reporting|working)\b/.test(name)),
};

/** For a series whose meaning is not known. */
export const ANY_QUANTITY: Quantity = { name: "values", doubtfulRank: 0, rank: () => 0 };

/** By their sections of hints. */
const QUANTITIES = { temperature: TEMPERATURE, survival: SURVIVAL, solar: IRRADIANCE };

/** The first that any of the headings gives a sign of. */
export function quantityNamedIn(headings: readonly Heading[]): keyof typeof QUANTITIES | undefined {
  const names = Object.keys(QUANTITIES) as (keyof typeof QUANTITIES)[];
  return names.find((name) => headings.some((heading) => QUANTITIES[name].rank(heading) > 0));
}
