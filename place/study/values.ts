// The kinds of value that only a study has.

import { z } from "zod";
import { MAX_SITES } from "../../common/input/limits.js";
import type { Degrees } from "../../common/input/projection.js";
import {
  field,
  fraction,
  list,
  number,
  parsedIfText,
  quantity,
  text,
  wholeNumber,
} from "../../common/settings/fields.js";
import { CAPACITY_FORMS, type Capacity, parseCapacity } from "./capacity.js";

export const latency = quantity(
  { description: "a time such as 150ms", units: { us: 1e-3, µs: 1e-3, ms: 1, s: 1e3 } },
  "0",
  "3600s",
);

export const capacity = field<string | number, Capacity>(CAPACITY_FORMS, parseCapacity);

/** From a list, or from text with commas. */
function namesIn(value: unknown): string[] | undefined {
  const entries = typeof value === "string" ? value.replace(/^\s*\[|\]\s*$/g, "").split(",") : value;
  if (!Array.isArray(entries) || !entries.every((entry) => ["string", "number"].includes(typeof entry)))
    return undefined;
  const trimmed = entries.map((entry) => String(entry).trim()).filter((name) => name !== "");
  return trimmed.length > 0 ? trimmed : undefined;
}

export const names = field<string | string[], string[]>("a list of names", namesIn);

/** In rising order. */
export const shares = field<string | (string | number)[], number[]>("a list of shares such as 95%, 99.9%", (value) => {
  if (Array.isArray(value) && value.length === 0) return [];
  const parsed = namesIn(typeof value === "number" ? [value] : value)?.map(
    (share) => fraction(0, 1).safeParse(share).data,
  );
  return parsed?.every((share) => share !== undefined) ? [...new Set(parsed)].sort((a, b) => a - b) : undefined;
});

/** A group's name stands for its members. */
export function namesAmong<Name extends string>(
  known: readonly Name[],
  groups: Readonly<Record<string, readonly Name[]>> = {},
): z.ZodType<Name[], string | string[]> {
  const meanings = new Map([
    ...known.map((name): [string, Name[]] => [name.toLowerCase(), [name]]),
    ...Object.entries(groups),
  ]);
  return field(`a list of ${[...known, ...Object.keys(groups)].join(", ")}`, (value) => {
    const meant = namesIn(value)?.map((name) => meanings.get(name.toLowerCase()));
    return meant?.every((members) => members !== undefined) ? [...new Set(meant.flat())] : undefined;
  });
}

export function isCount(value: unknown): boolean {
  return typeof value === "number" || (typeof value === "string" && /^\s*[-\d.]+\s*$/.test(value));
}

export function countOrNames(most: number): z.ZodType<number | string[], number | string | string[]> {
  return field(`a whole number from 1 to ${most}, or a list of names`, (value) =>
    isCount(value) ? wholeNumber(1, most).safeParse(value).data : namesIn(value),
  );
}

export interface SiteInput {
  name: string;
  /** Another name, by which a latency file or a log may know it. */
  id?: string;
  coordinates?: Degrees;
  capacity?: Capacity;
  cost?: number;
}

const listedSite = z.strictObject(
  {
    name: text("a name"),
    latitude: number(-90, 90).optional(),
    longitude: number(-180, 360).optional(),
    capacity: capacity.optional(),
    cost: number(0, 1e9).optional(),
  },
  { error: "a site with a name, and any of latitude, longitude, capacity and cost" },
);

const siteList = list(
  listedSite
    .refine(({ latitude, longitude }) => (latitude === undefined) === (longitude === undefined), {
      error: "both a latitude and a longitude, or neither",
    })
    .transform(({ latitude, longitude, ...site }): SiteInput => {
      const isPlaced = latitude !== undefined && longitude !== undefined;
      return { ...site, coordinates: isPlaced ? { latitude, longitude } : undefined };
    }),
  "a list of sites",
);

export function isSiteList(value: unknown): boolean {
  return Array.isArray(parsedIfText(value));
}

/** A union would say only that no form fits. This picks the form first, and so can say what is wrong with it. */
export const sites = z.custom<number | string | z.input<typeof listedSite>[]>().transform((value, context) => {
  const path = text("a path, a list of sites or a number");
  const form: z.ZodType<number | string | SiteInput[]> = isCount(value)
    ? wholeNumber(1, MAX_SITES)
    : isSiteList(value)
      ? siteList
      : path;
  const result = form.safeParse(value, { reportInput: true });
  for (const issue of result.error?.issues ?? []) context.addIssue({ ...issue });
  return result.data ?? z.NEVER;
});
