// The keys under `read`, with which the user says what a file leaves in doubt.

import type { z } from "zod";
import { DATE_ORDERS, TIME_UNITS } from "../../common/input/hints.js";
import { parseSystem, SYSTEM_FORMS } from "../../common/input/systems.js";
import { choice, field, optionalKey, section, text } from "../../common/settings/fields.js";

const column = (holding: string): z.ZodOptional<z.ZodType<string, string | number>> =>
  optionalKey(text("a column's heading, or its number"), `The column of ${holding}`);
const system = field<string, string>(SYSTEM_FORMS, (value) =>
  typeof value === "string" && parseSystem(value) ? value : undefined,
);

const anyFile = {
  decimal: optionalKey(choice("point", "comma"), "The decimal mark"),
  sheet: optionalKey(text("a sheet's name"), "The sheet of a workbook"),
};
const timed = {
  time: column("times"),
  timeFormat: optionalKey(
    choice(...DATE_ORDERS, ...TIME_UNITS),
    "The order of a date's parts, or the unit of bare times",
  ),
  ...anyFile,
};
const series = { value: column("values"), ...timed };

export const readSection = section({
  positions: section({
    id: column("ids, or none"),
    x: column("x, the easting or the longitude"),
    y: column("y, the northing or the latitude"),
    z: column("heights, or none"),
    coordinates: optionalKey(system, "The coordinate system"),
    unit: optionalKey(choice("m", "cm", "mm", "km", "ft"), "The unit of lengths whose headings give none"),
    ...anyFile,
  }),
  links: section({ from: column("senders"), to: column("receivers"), delivery: column("delivery ratios"), ...timed }),
  temperature: section({ ...series, unit: optionalKey(choice("C", "F", "K"), "The scale of the values") }),
  solar: section({ ...series, unit: optionalKey(choice("W/m2", "kW/m2"), "The unit of the values") }),
  survival: section(series),
});
