// What a user may say about a file, where the file itself leaves doubt.

export const DATE_ORDERS = ["dmy", "mdy", "ymd"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];
export const TIME_UNITS = ["us", "ms", "s", "min", "h", "d", "w", "y"] as const;

export type ColumnHint = "id" | "x" | "y" | "z" | "time" | "value" | "from" | "to" | "delivery";

/** A column is given by its heading, or by its number from 1. */
export interface Hints extends Partial<Record<ColumnHint, string>> {
  /** As `parseSystem` takes it. */
  coordinates?: string;
  unit?: string;
  /** The order of a date's parts, or the unit of bare numbers. */
  timeFormat?: DateOrder | (typeof TIME_UNITS)[number];
  decimal?: "point" | "comma";
  sheet?: string;
}
