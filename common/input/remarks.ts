// What a reader has to say about a file.

import { InputError } from "../errors.js";
import type { Hints } from "./hints.js";

/** A line's number, or words such as "entry 3". */
export type Where = number | string;

const MAX_EXAMPLES = 5;
const MAX_QUOTED_CHARACTERS = 60;

/** A user's text, made short and safe for a terminal. */
export function quote(text: string): string {
  const short = text.length > MAX_QUOTED_CHARACTERS ? `${text.slice(0, MAX_QUOTED_CHARACTERS)}...` : text;
  return `"${short.replace(/\p{Cc}/gu, "\ufffd")}"`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${count === 1 ? noun : `${noun.replace(/y$/, "ie")}s`}`;
}

function listed(examples: readonly Where[], total: number): string {
  return `${examples.join(", ")}${total > examples.length ? ` and ${total - examples.length} more` : ""}`;
}

export function quoteSome(texts: readonly string[]): string {
  return listed(texts.slice(0, MAX_EXAMPLES).map(quote), texts.length);
}

/** A cell that means nothing. Unlike one that could mean two things, it may cost only its row. */
export class Unreadable extends InputError {
  constructor(
    message: string,
    readonly reason: string,
    readonly where: Where,
  ) {
    super(message);
  }
}

export class Remarks {
  /** How the file was understood, where nothing was in doubt. */
  readonly notes = new Set<string>();
  /** True if letters beyond ASCII rest on a guess at the code page. */
  isLegacyText = false;
  /** Where the user can give this file's hints: "read.positions". Undefined if there is no such section. */
  hintSection?: string;
  private readonly doubts: string[] = [];
  private readonly tallies = new Map<string, { count: number; examples: Where[] }>();

  constructor(readonly path: string) {}

  note(text: string): void {
    this.notes.add(text);
  }

  noteLegacyText(): void {
    this.isLegacyText = true;
    this.note("It is not UTF-8, and was read as Windows-1252");
  }

  questionEncoding(id: string, where: Where): void {
    if (this.isLegacyText && /[^ -~]/.test(id)) this.tally(where, "with an id that is not UTF-8, read as Windows-1252");
  }

  warn(text: string): void {
    this.doubts.push(text);
  }

  /** Gathers rows into one warning for each `fate`, which completes "3 rows ...". */
  tally(where: Where, fate: string): void {
    const tally = this.tallies.get(fate) ?? { count: 0, examples: [] };
    this.tallies.set(fate, tally);
    if (tally.count++ < MAX_EXAMPLES) tally.examples.push(where);
  }

  error(cause: string, where?: Where): InputError {
    const place = where === undefined ? "" : typeof where === "number" ? `:${where}` : `: ${where}`;
    return new InputError(`${this.path}${place}: ${cause}`);
  }

  unreadable(cause: string, where: Where): Unreadable {
    return new Unreadable(this.error(cause, where).message, cause, where);
  }

  option(hint: keyof Hints, value: string): string {
    return `--set ${this.hintSection}.${hint}=${value}`;
  }

  /** Ends the sentence that names a doubt, and adds the ways to settle it. */
  remedy(hint: keyof Hints, ...values: string[]): string {
    if (this.hintSection === undefined) return "";
    return `. Settle it with ${values.map((value) => this.option(hint, value)).join(" or ")}`;
  }

  /** For a file that gave nothing, where what was skipped is the explanation. */
  emptyError(cause: string): InputError {
    return new InputError([`${this.path}: ${cause}`, ...this.warnings].join("\n"));
  }

  get warnings(): string[] {
    const tallied = [...this.tallies].map(([fate, { count, examples }]) =>
      typeof examples[0] === "number"
        ? `${counted(count, "row")} ${fate} (${count === 1 ? "line" : "lines"} ${listed(examples, count)})`
        : `${counted(count, "entry")} ${fate} (${listed(examples, count)})`,
    );
    return [...tallied, ...this.doubts].map((text) => `${this.path}: ${text}`);
  }
}
