// The temperature over time, in Celsius whatever the file's scale.

import { median, rangeOf } from "../../common/input/numbers.js";
import { quote } from "../../common/input/remarks.js";
import type { Table } from "../../common/input/table.js";
import type { Series } from "../failure/series.js";
import { type Scale, scaleIn, scaleOf, TEMPERATURE } from "./quantities.js";
import { type Point, readPoints, seriesOf } from "./series-points.js";

const [COLDEST_CELSIUS, HOTTEST_CELSIUS] = [-100, 200];
/** Air has never been measured over 57 C, and under -70 C only in Antarctica. */
const [COLDEST_AIR_CELSIUS, HOTTEST_AIR_CELSIUS] = [-70, 60];
/** Few places are this warm half the time, but a cool one is in Fahrenheit. */
const WARM_CELSIUS = 32;
const [COLDEST_AIR_KELVIN, HOTTEST_AIR_KELVIN] = [200, 340];
/** A sensor's glitches are rarer than this. */
const GLITCH_SHARE = 0.02;

const IN_CELSIUS: Record<Scale, (value: number) => number> = {
  C: (value) => value,
  F: (value) => Number(((value - 32) / 1.8).toPrecision(12)),
  K: (value) => Number((value - 273.15).toFixed(10)),
};

/** For values that are taken for Celsius only because nothing says otherwise. */
function questionCelsius(points: readonly Point[], { remarks, layout }: Table): void {
  const title = layout.titles.find(({ text }) => /fahrenheit|(°|\bdeg) ?F\b/i.test(text));
  if (title)
    throw remarks.error(
      `its column gives no unit, and this line speaks of Fahrenheit${remarks.remedy("unit", "F", "C")}`,
      title.line,
    );
  remarks.note("Values with no unit are read as C");
  const plausible = points.filter(({ value }) => value > COLDEST_CELSIUS && value <= HOTTEST_AIR_KELVIN);
  const hot = plausible.filter(({ value }) => value > HOTTEST_AIR_CELSIUS);
  const usual = median(plausible.map(({ value }) => value));
  const remedy = remarks.remedy("unit", usual > COLDEST_AIR_KELVIN ? "K" : "F", "C");
  if (hot.length > GLITCH_SHARE * plausible.length)
    throw remarks.error(`it gives no unit, and ${hot[0].value} C is too hot for air${remedy}`, hot[0].line);
  if (usual > WARM_CELSIUS)
    remarks.warn(`it gives no unit, and is read as Celsius, though it is mostly ${usual} or more${remedy}`);
}

export function readTemperatures(table: Table): Series {
  const { remarks, hints } = table;
  const { points: written, heading } = readPoints(table, TEMPERATURE);
  const [stated, headed] = [scaleIn(hints.unit ?? ""), heading && scaleOf(heading)];
  const scaleFor = ({ unit = "" }: Point): Scale | undefined => stated ?? (scaleIn(unit) || headed);
  const unscaled = written.filter((point) => !scaleFor(point));
  if (unscaled.length > 0) {
    if (heading?.unit)
      remarks.warn(
        `the unit ${quote(heading.unit)} is not C, F or K, and is taken for C${remarks.remedy("unit", "C", "F")}`,
      );
    questionCelsius(unscaled, table);
  }
  const points = written.flatMap((point) => {
    const scale = scaleFor(point) ?? "C";
    if (scale !== "C") remarks.note(`Values in ${scale} are converted to C`);
    const value = IN_CELSIUS[scale](point.value);
    // Loggers write -999 and the like for no reading.
    if (value > COLDEST_CELSIUS && value <= HOTTEST_CELSIUS) return { ...point, value };
    remarks.tally(point.line, `skipped for lying outside ${COLDEST_CELSIUS} to ${HOTTEST_CELSIUS} C`);
    return [];
  });
  const { lowest, highest } = rangeOf(points.map(({ value }) => value));
  if (!stated && (highest > HOTTEST_AIR_CELSIUS || lowest < COLDEST_AIR_CELSIUS)) {
    const extreme = highest > HOTTEST_AIR_CELSIUS ? highest : lowest;
    const line = points.find(({ value }) => value === extreme)?.line;
    const remedy = remarks.remedy("unit", "C", "F");
    remarks.warn(`it reaches ${Number(extreme.toPrecision(4))} C at line ${line}, which air hardly does${remedy}`);
  }
  return seriesOf(points, table);
}
