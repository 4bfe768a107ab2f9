// The kinds of value in a scenario. Each has one message, which says all that it expects.

import { z } from "zod";
import { Remarks } from "../input/remarks.js";
import { parseYaml } from "../input/yaml.js";
import { type Dimension, parseQuantity } from "./units.js";

/** Enough for a path, and little enough for a message. */
export const MAX_TEXT_CHARACTERS = 1024;

/** Accepts whatever `read` makes sense of. */
export function field<Input, Output>(
  expected: string,
  read: (value: unknown) => Output | undefined,
): z.ZodType<Output, Input> {
  return z.custom<Input>().transform((value, context) => {
    const output = read(value);
    if (output === undefined) context.addIssue({ code: "custom", message: expected, input: value });
    return output as Output;
  });
}

function within(value: number | undefined, lowest: number, highest: number): number | undefined {
  return value !== undefined && value >= lowest && value <= highest ? value : undefined;
}

function numberIn(value: unknown): number | undefined {
  if (typeof value === "string") return /^\s*[+-]?[\d.]+(e[+-]?\d+)?\s*$/i.test(value) ? Number(value) : undefined;
  return typeof value === "number" ? value : undefined;
}

export function wholeNumber(lowest: number, highest: number): z.ZodType<number, number> {
  return field(`a whole number from ${lowest} to ${highest}`, (value) =>
    Number.isInteger(numberIn(value)) ? within(numberIn(value), lowest, highest) : undefined,
  );
}

export function number(lowest: number, highest: number): z.ZodType<number, number> {
  return field(`a number from ${lowest} to ${highest}`, (value) => within(numberIn(value), lowest, highest));
}

export function text(expected: string): z.ZodType<string, string | number> {
  return field(expected, (value) =>
    ["string", "number"].includes(typeof value) && value !== "" && String(value).length <= MAX_TEXT_CHARACTERS
      ? String(value)
      : undefined,
  );
}

export function parsedIfText(value: unknown): unknown {
  try {
    return typeof value === "string" ? parseYaml(value, new Remarks("")).value : value;
  } catch {
    return value;
  }
}

/** On the command line, a list is written as YAML or JSON. */
export function list<Output, Input>(item: z.ZodType<Output, Input>, expected: string): z.ZodType<Output[], Input[]> {
  return z.preprocess((value: Input[]) => parsedIfText(value), z.array(item, { error: expected }));
}

/** Errors are the other type's. */
export function wordOr<const Word extends string, Output, Input>(
  word: Word,
  other: z.ZodType<Output, Input>,
): z.ZodType<Word | Output, Word | Input> {
  return z.custom<Word | Input>().transform((value, context) => {
    if (typeof value === "string" && value.trim().toLowerCase() === word) return word;
    const { data, error } = other.safeParse(value);
    for (const { message } of error?.issues ?? []) context.addIssue({ code: "custom", message, input: value });
    return data as Output;
  });
}

/** The first type that takes the value. If neither does, the error says what both expect. */
export function either<A, B, InputA, InputB>(
  first: z.ZodType<A, InputA>,
  second: z.ZodType<B, InputB>,
): z.ZodType<A | B, InputA | InputB> {
  return z.custom<InputA | InputB>().transform((value, context) => {
    const results = [first.safeParse(value), second.safeParse(value)];
    const taken = results.find(({ success }) => success);
    const message = results.map(({ error }) => error?.issues[0].message).join(", or ");
    if (!taken) context.addIssue({ code: "custom", message, input: value });
    return taken?.data as A | B;
  });
}

export function fraction(lowest: number, highest: number): z.ZodType<number, number | string> {
  return field(`a fraction from ${lowest} to ${highest}, or a percentage such as 90%`, (value) => {
    const percent =
      typeof value === "string" ? parseQuantity(value, { description: "", units: { "%": 0.01 } }) : undefined;
    return within(percent ?? numberIn(value), lowest, highest);
  });
}

export function quantity(dimension: Dimension, lowest: string, highest: string): z.ZodType<number, string | 0> {
  const [low, high] = [lowest, highest].map((limit) => parseQuantity(limit, dimension) ?? Number.NaN);
  const units = Object.keys(dimension.units).filter((unit) => /^[ -~]+$/.test(unit));
  return field(`${dimension.description}, from ${lowest} to ${highest} (units: ${units.join(", ")})`, (value) => {
    const amount = ["string", "number"].includes(typeof value) ? parseQuantity(String(value), dimension) : undefined;
    return within(amount !== undefined && dimension.isWhole ? Math.round(amount) : amount, low, high);
  });
}

export function choice<const T extends string>(...options: T[]): z.ZodType<T, T> {
  return field(`one of ${options.join(", ")}`, (value) =>
    options.find((option) => typeof value === "string" && option.toLowerCase() === value.trim().toLowerCase()),
  );
}

const TRUTH: Record<string, boolean> = { true: true, yes: true, on: true, false: false, no: false, off: false };

export function flag(): z.ZodType<boolean, boolean> {
  return field("true or false", (value) => {
    const word = String(value).toLowerCase();
    return Object.hasOwn(TRUTH, word) ? TRUTH[word] : undefined;
  });
}

export function key<Output, Input>(
  type: z.ZodType<Output, Input>,
  fallback: NoInfer<Input>,
  meaning: string,
): z.ZodPrefault<z.ZodType<Output, Input>> {
  return z.prefault(type, fallback as never).describe(meaning);
}

export function optionalKey<Output, Input>(
  type: z.ZodType<Output, Input>,
  meaning: string,
): z.ZodOptional<z.ZodType<Output, Input>> {
  return type.optional().describe(meaning);
}

export function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodPrefault<z.ZodObject<Shape, z.core.$strict>> {
  return z.strictObject(shape).prefault({} as never);
}
