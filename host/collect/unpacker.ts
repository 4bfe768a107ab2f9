// Holds the packs that a visit has fetched, and turns them into dated rows, each reading once.

import { type Pack, UTC_ERA } from "#layout";
import { Calendar } from "../readings/calendar.js";
import { type Dating, dateBefore, datesOf, isDate } from "../readings/dating.js";
import { MS_PER_SECOND, type Stamp, trueDuration } from "../readings/interval.js";
import { packIn, readingsIn, stampOf } from "../readings/pack.js";
import { type CollectedRecord, type SequenceRange, type Sighting, type WindowName, windowKey } from "./field.js";
import { contains, union } from "./ranges.js";
import type { CollectorState } from "./state.js";

/** About this many readings are stored at a time. Larger batches outlive V8's young generation, and swell the heap. */
const BATCH_READINGS = 256;

export type ReadingRow = CollectedRecord & Required<Pick<CollectedRecord, "reading">>;

interface HeldPack {
  record: CollectedRecord;
  pack: Pack;
  stamp: Stamp;
}

class HeldWindow {
  packs: HeldPack[] = [];
  ranges: SequenceRange[] = [];
  sighting: Stamp | undefined;
  isLearnt = true;

  constructor(readonly name: WindowName) {}

  /** Oldest first, which it makes the packs' order too. */
  stamps(): Stamp[] {
    this.packs.sort((a, b) => a.pack.firstNumber + a.pack.count - (b.pack.firstNumber + b.pack.count));
    const stamps = this.packs.map(({ stamp }) => stamp);
    const { sighting } = this;
    if (!sighting) return stamps;
    // Readings go on while a visit lasts, and so do reboots. Epochs rise, and wrap.
    const isLater = ({ epoch, uptimeSeconds }: Stamp): boolean =>
      epoch === sighting.epoch ? uptimeSeconds > sighting.uptimeSeconds : ((epoch - sighting.epoch) & 0xffff) < 0x100;
    const place = stamps.findLastIndex((stamp) => !isLater(stamp)) + 1;
    return stamps.toSpliced(place, 0, sighting);
  }
}

/** Leaves out the readings with these numbers. No time is before that of an earlier reading. */
function rowsOf(
  { record, pack, stamp }: HeldPack,
  date: Dating,
  known: readonly SequenceRange[],
  newest: { number: number; timeMs: number } | undefined,
): ReadingRow[] {
  const { source, incarnation, sequence, epoch, holder, isWaiting } = record;
  let last = newest;
  return readingsIn(pack, record.payload)
    .filter(({ number }) => !contains(known, number))
    .map(({ number, payload, ageMs }) => {
      const notBeforeMs = last && last.number < number ? last.timeMs : -Infinity;
      const { timeMs, earliestMs, latestMs } = dateBefore(date, trueDuration(ageMs, stamp.tolerance), notBeforeMs);
      if (timeMs !== null) last = { number, timeMs };
      const ageSeconds = Math.round((ageMs.earliestMs + ageMs.latestMs) / 2 / MS_PER_SECOND);
      const uptimeSeconds = Math.max(0, record.uptimeSeconds - ageSeconds);
      const reading = { number, description: pack.description, earliestMs, latestMs };
      return {
        source,
        incarnation,
        sequence,
        epoch,
        uptimeSeconds,
        writtenAtMs: timeMs,
        holder,
        payload,
        isWaiting,
        reading,
      };
    });
}

export class Unpacker {
  /** In all the packs so far, and in those that have been turned into rows. */
  knownReadings = 0;
  openedReadings = 0;
  private readonly held = new Map<number, HeldWindow>();
  private readonly calendar: Calendar;

  constructor(private readonly state: CollectorState) {
    this.calendar = new Calendar(state.eras);
  }

  heldRecords(window: WindowName): readonly SequenceRange[] {
    return this.held.get(windowKey(window))?.ranges ?? [];
  }

  noteSighting(window: WindowName, sighting: Sighting): void {
    // The stamps that it is compared with bring their clock's tolerance.
    this.change(window).sighting = { ...sighting, era: UTC_ERA, tolerance: 0 };
  }

  /** False for a record that is no pack. */
  hold(record: CollectedRecord): boolean {
    const pack = packIn(record.payload);
    if (!pack) return false;
    const window = this.change(record);
    window.packs.push({ record, pack, stamp: stampOf(pack, record) });
    if (!record.isWaiting) window.ranges = union(window.ranges, [{ first: record.sequence, last: record.sequence }]);
    this.knownReadings += pack.count;
    return true;
  }

  /**
   * Of all windows, or of one if all its packs can be dated. The caller commits each batch to the state before it takes
   * the next. If it stops early, it must `forget` the rest.
   */
  *batches(nowMs: number, only?: WindowName): Generator<ReadingRow[]> {
    for (const [key, window] of this.held) {
      if (!window.isLearnt) this.calendar.learnFrom(key, window.stamps());
      window.isLearnt = true;
    }
    this.state.noteEras(this.calendar.knownStarts());
    for (const [key, window] of [...this.held].sort(([a], [b]) => a - b)) {
      if (only && key !== windowKey(only)) continue;
      const stamps = window.stamps();
      const dates = datesOf(stamps, this.calendar, nowMs + MS_PER_SECOND);
      if (only && !dates.every(isDate)) continue;
      yield* this.batchesOf(
        window,
        dates.filter((_, index) => stamps[index] !== window.sighting),
      );
      window.packs = [];
      window.ranges = [];
    }
  }

  /** What was held is then fetched again by a later visit. */
  forget(): void {
    this.held.clear();
  }

  private change({ source, incarnation }: WindowName): HeldWindow {
    const key = windowKey({ source, incarnation });
    const window = this.held.get(key) ?? new HeldWindow({ source, incarnation });
    this.held.set(key, window);
    window.isLearnt = false;
    return window;
  }

  /** A reading can come twice: while it waits and in its record, or in a second record if the first has decayed. */
  private *batchesOf(window: HeldWindow, dates: readonly Dating[]): Generator<ReadingRow[]> {
    const packs = window.packs
      .map(({ record, pack, stamp }, index) => ({ record, pack, stamp, date: dates[index] }))
      .sort((a, b) => a.pack.firstNumber - b.pack.firstNumber || b.pack.count - a.pack.count);
    let { numbers, newest } = this.state.readingsOf(window.name);
    let rows: ReadingRow[] = [];
    let batchStart = 0;
    for (const [index, held] of packs.entries()) {
      const { firstNumber, count } = held.pack;
      for (const row of rowsOf(held, held.date, numbers, newest)) {
        rows.push(row);
        if (row.writtenAtMs !== null) newest = { number: row.reading.number, timeMs: row.writtenAtMs };
      }
      numbers = union(numbers, [{ first: firstNumber, last: firstNumber + count - 1 }]);
      this.openedReadings += count;
      if (rows.length < BATCH_READINGS && index < packs.length - 1) continue;
      if (rows.length > 0) yield rows;
      this.state.mark(packs.slice(batchStart, index + 1).map(({ record }) => record));
      rows = [];
      batchStart = index + 1;
    }
  }
}
