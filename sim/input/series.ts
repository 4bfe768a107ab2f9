// The share of nodes alive, and the sunlight, over time.

import type { Heading } from "../../common/input/columns.js";
import { rangeOf } from "../../common/input/numbers.js";
import { quote } from "../../common/input/remarks.js";
import type { Table } from "../../common/input/table.js";
import { US_PER_HOUR } from "../../common/time.js";
import type { Series } from "../failure/series.js";
import { IRRADIANCE, SURVIVAL, TEMPERATURE, wattsIn } from "./quantities.js";
import { readPoints, seriesOf } from "./series-points.js";

const DEATHS = /\b(dead|died|deaths?|fail\w*)\b/;
/** Light as plants or eyes see it, energy, and hours of sunshine. */
const NOT_IRRADIANCE = /\b(par|ppfd|[uµμ]?mol|lux|[km]?j|k?wh|hours)\b/;
/** Lets a day of hourly rows end at 23:00. */
const LOOP_TOLERANCE = 0.05;
/** A sensor reads a little under 0 at night, and a cloud's edge can focus more than the sun gives. */
const [DARKEST_WATTS, BRIGHTEST_WATTS] = [-50, 2000];

/** Shares, percentages or counts of nodes. */
export function readSurvival(table: Table): Series {
  const { remarks } = table;
  const { points, hasDates, heading } = readPoints(table, SURVIVAL);
  if (heading && table.hints.value === undefined && DEATHS.test(heading.name) && SURVIVAL.rank(heading) === 0) {
    throw remarks.error(
      `expected the share of nodes alive, but found ${quote(heading.text)}${remarks.remedy("value", "COLUMN")}`,
    );
  }
  const negative = points.find(({ value }) => value < 0);
  if (negative) throw remarks.error(`expected the share of nodes alive, but got ${negative.value}`, negative.line);
  const { highest } = rangeOf(points.map(({ value }) => value));
  if (highest === 0) throw remarks.error("no node is ever alive in it");
  const isPercent = points.some(({ unit }) => (unit ?? heading?.unit) === "%");
  const whole = Math.max(isPercent ? 100 : 1, highest);
  if (whole > 1) remarks.note(`${whole} stands for all the nodes`);
  const shares = points.map((point) => ({ ...point, value: point.value / whole }));
  // A table of ages may leave out that all are alive at first.
  const startsLate = !hasDates && shares.every(({ timeUs }) => timeUs > 0);
  if (startsLate && whole > 1 && !isPercent) {
    remarks.warn(`it has no row for time 0, so its highest count, ${whole}, is taken for all the nodes`);
  }
  const curve = seriesOf(startsLate ? [{ line: 0, timeUs: 0, value: 1 }, ...shares] : shares, table);
  if (curve.values[curve.values.length - 1] > curve.values[0])
    remarks.warn("it ends higher than it starts, so it may count deaths and not survivors");
  return curve;
}

/** How many W/m2 one of the column's values stands for. Undefined if it holds something else. */
function wattsPerUnit(heading: Heading): number | undefined {
  const { name, unit } = heading;
  if (NOT_IRRADIANCE.test(name) || (TEMPERATURE.rank(heading) > 0 && IRRADIANCE.rank(heading) === 0)) return undefined;
  return unit ? wattsIn(unit) : /\bk ?w ?m ?[2²]|^slrk w\b/.test(name) ? 1000 : 1;
}

/** In watts a square metre. */
export function readIrradiance(table: Table): Series {
  const { remarks } = table;
  const { points: written, heading } = readPoints(table, IRRADIANCE);
  const watts = wattsIn(table.hints.unit ?? "") ?? (heading ? wattsPerUnit(heading) : 1);
  if (watts === undefined) {
    const remedy = `${remarks.remedy("value", "COLUMN")} or ${remarks.option("unit", "W/m2")}`;
    throw remarks.error(`expected sunlight in W/m2, but found ${quote(heading?.text ?? "")}${remedy}`);
  }
  const points = written.flatMap((point) => {
    const value = point.value * watts;
    if (value >= DARKEST_WATTS && value <= BRIGHTEST_WATTS) return { ...point, value: Math.max(0, value) };
    remarks.tally(point.line, `skipped for lying outside ${DARKEST_WATTS} to ${BRIGHTEST_WATTS} W/m2`);
    return [];
  });
  const series = seriesOf(points, table);
  const { highest } = rangeOf(series.values);
  if (!(table.hints.unit ?? heading?.unit) && watts === 1 && highest > 0 && highest <= BRIGHTEST_WATTS / 1000) {
    remarks.warn(
      `its brightest value is ${highest} W/m2. If it is in kW/m2, head the column "sunlight (kW/m2)"${remarks.remedy("unit", "kW/m2")}`,
    );
  }
  const hours = series.timesUs[series.timesUs.length - 1] / US_PER_HOUR;
  if (Math.abs(hours - 24 * Math.round(hours / 24)) > hours * LOOP_TOLERANCE) {
    remarks.warn(
      `it is looped every ${Number(hours.toPrecision(3))} h, which misjudges the nights. Give whole days, dark hours included`,
    );
  }
  return series;
}
