// What a collector remembers between visits, in a journal: a stamp, and then one line for each commit.

import { copyFileSync, readFileSync } from "node:fs";
import { z } from "zod";
import { InputError } from "../../common/errors.js";
import { appendDurably, replaceDurably, sizeOf } from "../../common/files.js";
import type { EraStart } from "../readings/calendar.js";
import { type CollectedRecord, type RecordStore, type SequenceRange, type WindowName, windowKey } from "./field.js";
import { contains, union, without } from "./ranges.js";
import { parseJson, parseStamped } from "./stored-json.js";

const STAMP = { format: "pirrus-state", version: 2, oldestVersion: 1 };
// Past a bound the oldest is forgotten, which can repeat a record or leave it without a time, but never loses one.
export const MAX_RANGES = 256;
export const MAX_BOOTS = 64;
const MAX_WINDOWS = 65_536;
/** The journal is rewritten when it has doubled and grown by this much. */
const SLACK_BYTES = 2 ** 20;

const Stamped = z.object({ format: z.literal(STAMP.format) });
const Ranges = z.array(z.object({ first: z.int(), last: z.int() }));
const Readings = z.object({
  numbers: Ranges,
  waitingHead: z.int(),
  /** Of those that have a time. */
  newest: z.object({ number: z.int(), timeMs: z.number() }).optional(),
});
type Readings = z.infer<typeof Readings>;

function noReadings(): Readings {
  return { numbers: [], waitingHead: 0 };
}

const WindowState = z.object({
  source: z.int(),
  incarnation: z.int(),
  stored: Ranges,
  boots: z.array(z.object({ epoch: z.int(), timeMs: z.number() })),
  readings: Readings.optional(),
});
type WindowState = z.infer<typeof WindowState>;

/** Text that is about to be appended to the output, at a byte offset, and the headings that it goes under. */
const Append = z.object({ offset: z.int(), text: z.string(), header: z.string().optional() });
export type Append = z.infer<typeof Append>;

const Eras = z.array(z.object({ era: z.int(), earliestMs: z.number(), latestMs: z.number() }));

/** What visits by cable have learnt of one node. Times are Unix milliseconds. */
const Lead = z.object({
  node: z.int(),
  /** When it last gave all that it had. */
  emptiedAtMs: z.number().optional(),
  /** Its own records are all stored up to then. */
  storedUntilMs: z.number().optional(),
  holders: z.array(z.int()),
  heardBy: z.array(z.int()),
});
export type Lead = z.infer<typeof Lead>;

const Commit = z.object({
  windows: z.array(WindowState),
  eras: Eras.optional(),
  leads: z.array(Lead).optional(),
  append: Append.optional(),
});

function withOne(ranges: readonly SequenceRange[], number: number): SequenceRange[] {
  const newest = ranges.at(-1);
  if (newest && number >= newest.first && number <= newest.last + 1)
    return ranges.with(-1, { first: newest.first, last: Math.max(newest.last, number) });
  return union(ranges, [{ first: number, last: number }]);
}

export class CollectorState {
  /** That of the last commit. After a crash, the output may lack any part of it. */
  unfinishedAppend: Append | undefined;
  eras: readonly EraStart[] = [];
  leads: readonly Lead[] = [];
  private savedEras = "[]";
  /** The one that changed last comes last. */
  private readonly windows = new Map<number, WindowState>();
  private readonly changed = new Set<WindowState>();
  private rewriteAtBytes = 0;

  /**
   * `origin` names the network, so that a simulation never hides real records. With no path, nothing is kept.
   * Damage is an error, unless `onDamage` is given: then what can be read is used, and records may repeat.
   */
  constructor(
    private readonly path: string | undefined,
    private readonly origin: string,
    private readonly onDamage?: (warning: string) => void,
  ) {
    if (path !== undefined && sizeOf(path) > 0) this.load(path);
    this.rewrite();
  }

  stored(window: WindowName): readonly SequenceRange[] {
    return this.windows.get(windowKey(window))?.stored ?? [];
  }

  /** A store for plain records, which passes on only the new ones. `add` must commit them. */
  storeWith(add: RecordStore["add"]): RecordStore {
    return {
      add: async (records) => {
        const fresh = records.filter((record) => !contains(this.stored(record), record.sequence));
        return fresh.length === 0 || add(fresh);
      },
      flush: async () => true,
      stored: (window) => this.stored(window),
      waitingHead: (window) => this.readingsOf(window).waitingHead,
      bootTimeMs: (window, epoch) =>
        this.windows.get(windowKey(window))?.boots.find((boot) => boot.epoch === epoch)?.timeMs,
      noteBoot: (window, epoch, timeMs) => {
        const state = this.change(window);
        state.boots = [...state.boots.filter((boot) => boot.epoch !== epoch), { epoch, timeMs }].slice(-MAX_BOOTS);
      },
      noteSighting: () => {},
    };
  }

  readingsOf(window: WindowName): Readonly<Readings> {
    return this.windows.get(windowKey(window))?.readings ?? noReadings();
  }

  noteEras(eras: readonly EraStart[]): void {
    this.eras = eras;
  }

  /** They go to the disk at once. */
  keepLeads(leads: readonly Lead[]): void {
    this.leads = leads;
    this.rewrite();
  }

  /** Marks records and readings as stored, in memory until the next commit. */
  mark(records: readonly CollectedRecord[]): void {
    for (const record of records) {
      const { sequence, isWaiting, reading, writtenAtMs } = record;
      const state = this.change(record);
      if (!isWaiting) state.stored = withOne(state.stored, sequence);
      if (!isWaiting && !reading) continue;
      state.readings ??= noReadings();
      const { readings } = state;
      if (isWaiting) readings.waitingHead = Math.max(readings.waitingHead, sequence + 1);
      if (!reading) continue;
      readings.numbers = withOne(readings.numbers, reading.number);
      if (writtenAtMs !== null && reading.number > (readings.newest?.number ?? -1))
        readings.newest = { number: reading.number, timeMs: writtenAtMs };
    }
  }

  /** Durably marks records as stored. All that was noted or marked goes to the disk with them. */
  commit(records: readonly CollectedRecord[], append?: Append): void {
    this.mark(records);
    for (const state of this.changed) {
      state.stored = state.stored.slice(-MAX_RANGES);
      if (state.readings) state.readings.numbers = state.readings.numbers.slice(-MAX_RANGES);
    }
    this.unfinishedAppend = append;
    const eras = JSON.stringify(this.eras) === this.savedEras ? undefined : this.eras;
    const bytes = this.path === undefined ? 0 : sizeOf(this.path);
    // A journal that was deleted under us must start with its stamp again.
    if (this.path === undefined || bytes === 0 || bytes > this.rewriteAtBytes) this.rewrite();
    else appendDurably(this.path, `${JSON.stringify({ windows: [...this.changed], eras, append })}\n`);
    this.savedEras = JSON.stringify(this.eras);
    this.changed.clear();
  }

  /** Boot times and eras stay, since they may never be learnt again. */
  forgetRecords(): void {
    for (const state of this.windows.values()) {
      state.stored = [];
      state.readings = undefined;
    }
    this.leads = this.leads.map(({ node, holders, heardBy }) => ({ node, holders, heardBy }));
    this.settle();
  }

  /** The numbers of the rows that each window has given: those of its readings, if it has any. */
  rows(): [WindowName, SequenceRange[]][] {
    return [...this.windows.values()].map((state) => [state, state.readings?.numbers ?? state.stored]);
  }

  /** Has these rows fetched again. */
  forgetRows(numbersOf: (window: WindowName) => readonly SequenceRange[]): void {
    for (const state of this.windows.values()) {
      const [numbers, { readings }] = [numbersOf(state), state];
      if (numbers.length === 0) continue;
      // Which record holds a reading is not kept. All are fetched, and only these readings are then new.
      state.stored = readings ? [] : without(state.stored, numbers);
      if (readings) state.readings = { ...readings, numbers: without(readings.numbers, numbers), waitingHead: 0 };
      this.changed.add(state);
    }
    this.rewrite();
  }

  /** Call it when the output has all that was committed. */
  settle(): void {
    this.unfinishedAppend = undefined;
    this.rewrite();
  }

  private change({ source, incarnation }: WindowName): WindowState {
    const state = this.windows.get(windowKey({ source, incarnation })) ?? {
      source,
      incarnation,
      stored: [],
      boots: [],
    };
    if (!this.changed.has(state)) this.put(state);
    this.changed.add(state);
    return state;
  }

  private put(state: WindowState): void {
    this.windows.delete(windowKey(state));
    this.windows.set(windowKey(state), state);
    if (this.windows.size > MAX_WINDOWS) this.windows.delete(this.windows.keys().next().value as number);
  }

  private load(path: string): void {
    const [stamp, ...lines] = readFileSync(path, "utf8").trimEnd().split("\n");
    if (this.onDamage && !Stamped.safeParse(parseJson(stamp.trim())).success) {
      this.passOver(path, 1);
      return;
    }
    const { origin } = parseStamped(path, stamp.trim(), STAMP, z.object({ origin: z.string() }));
    if (origin !== this.origin) {
      throw new InputError(`${path} is the state of ${origin}, not of ${this.origin}. Give each a place of its own`);
    }
    for (const [index, line] of lines.entries()) {
      const commit = Commit.safeParse(parseJson(line)).data;
      // A crash can tear only the last line, and then its commit never returned.
      if (!commit && index > 0 && index === lines.length - 1) return;
      if (!commit) {
        this.passOver(path, index + 2);
        continue;
      }
      for (const state of commit.windows) this.put(state);
      this.eras = commit.eras ?? this.eras;
      this.leads = commit.leads ?? this.leads;
      this.unfinishedAppend = commit.append;
    }
  }

  private passOver(path: string, line: number): void {
    if (!this.onDamage) throw new InputError(`${path}:${line}: damaged`);
    copyFileSync(path, `${path}.damaged`);
    this.onDamage(`${path}:${line} is damaged, so some records may be sent again. The file is kept as ${path}.damaged`);
  }

  private rewrite(): void {
    if (this.path === undefined) return;
    const commit = {
      windows: [...this.windows.values()],
      eras: this.eras,
      leads: this.leads,
      append: this.unfinishedAppend,
    };
    const text = `${JSON.stringify({ format: STAMP.format, version: STAMP.version, origin: this.origin })}\n${JSON.stringify(commit)}\n`;
    replaceDurably(this.path, text);
    this.rewriteAtBytes = 2 * text.length + SLACK_BYTES;
  }
}
