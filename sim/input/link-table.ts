// Tables of delivery ratios. A K7 trace is one with a time and a channel on each row.

import { findColumn, type Heading, headingOf, hintedColumn } from "../../common/input/columns.js";
import { parseDate } from "../../common/input/dates.js";
import { isObject, parseJson } from "../../common/input/json.js";
import { isMissing, looseNumber, rangeOf } from "../../common/input/numbers.js";
import { DELIVERY, DESTINATION, SOURCE } from "../../common/input/pair-columns.js";
import { quote, quoteSome, type Remarks } from "../../common/input/remarks.js";
import { readEach } from "../../common/input/skipping.js";
import type { Table } from "../../common/input/table.js";
import type { Layout } from "../../common/input/table-layout.js";
import { TIME_HEADING, timeReader } from "../../common/input/times.js";
import { type LinkOptions, type LinksReading, Pairs } from "./pairs.js";
import { type Sample, timelineOf } from "./timeline.js";

const CHANNEL = /^(channels?|chan|ch)$/;

/** Contiki-NG's and TinyOS's default, and clear of most Wi-Fi. */
const USUAL_CHANNEL = 26;
/** A file whose best link is worse than this has more likely been divided by 100 twice. */
const SUSPICIOUS_DELIVERY = 0.05;

export function namesLinks(headings: readonly Heading[]): boolean {
  return [SOURCE, DESTINATION].every((pattern) => findColumn(headings, pattern) !== undefined);
}

/** For a table with no header: two columns of the same ids, then a ratio. */
export function looksLikeLinks({ sample }: Layout): boolean {
  const isRatio = (cell = ""): boolean => cell.endsWith("%") || Math.abs((looseNumber(cell) ?? 2) - 0.5) <= 0.5;
  const sources = new Set(sample.map(([source]) => source));
  const areIds = sample.every(([from, to]) => !/^-|^\d*[.,]0*[1-9]\d*$/.test(to) && from !== undefined);
  const hasFractions = sample.some(([, , ratio]) => !/^[01]$/.test(ratio));
  const isMesh = sample.every(([from, to]) => from !== to) && sample.some(([, to]) => sources.has(to));
  const areNames = sample.some(([, to]) => looseNumber(to ?? "") === undefined);
  return (
    sample.length > 0 && sample.every((cells) => isRatio(cells[2])) && areIds && (hasFractions || isMesh || areNames)
  );
}

function k7Header({ layout, remarks }: Table): Record<string, unknown> | undefined {
  const title = layout.titles.find(({ text }) => /^\s*\{/.test(text));
  if (layout.titles.some(({ text }) => text.startsWith('"{'))) {
    remarks.warn("a spreadsheet has put its line of JSON in quotes, so that line is not used");
  }
  const header = title && parseJson(title.text.slice(0, title.text.lastIndexOf("}") + 1), remarks, title.line);
  return isObject(header) ? header : undefined;
}

/** None means any channel. Early K7 files list several: [11;12]. */
function channelsIn(cell: string | undefined, line: number, { number }: Table): number[] {
  const parts = cell?.startsWith("[") ? cell.split(/[[\];,\s]+/) : [cell];
  return parts.flatMap((part) => number(part, "channel", line) ?? []).filter((channel) => channel !== -1);
}

function chooseChannel(
  present: readonly number[],
  wanted: number | undefined,
  hasAny: boolean,
  remarks: Remarks,
): number | undefined {
  if (wanted === undefined) return present.includes(USUAL_CHANNEL) ? USUAL_CHANNEL : present[0];
  if (present.includes(wanted)) return wanted;
  if (!hasAny) throw remarks.error(`radio.channel is ${wanted}, but it has rows only for ${present.join(", ")}`);
  remarks.warn(`it has no rows for radio.channel ${wanted}, so those for any channel are used`);
  return wanted;
}

interface LinkRow {
  line: number;
  pair: number;
  delivery: number;
  time: string;
  channels: readonly number[];
}

interface LinkColumns {
  source: number;
  destination: number;
  ratio: number;
  time: number;
  channel: number;
}

/** A column that is absent is -1. */
function columnsOf(table: Table, headings: readonly Heading[]): LinkColumns {
  const { remarks } = table;
  const wanted = [
    ["from", SOURCE],
    ["to", DESTINATION],
    ["delivery", ...DELIVERY],
    ["time", TIME_HEADING],
  ] as const;
  const [source, destination, ratio, time] = wanted.map(([hint, ...patterns]) => {
    const column = hintedColumn(headings, hint, table) ?? findColumn(headings, ...patterns);
    if (column !== undefined || hint === "time") return column ?? -1;
    const found = quoteSome(headings.map(({ text }) => text));
    throw remarks.error(
      `expected columns such as src, dst and pdr, but found ${found}${remarks.remedy(hint, "COLUMN")}`,
    );
  });
  return { source, destination, ratio, time, channel: findColumn(headings, CHANNEL) ?? -1 };
}

function readRows(table: Table, headings: readonly Heading[], columns: LinkColumns, pairs: Pairs): LinkRow[] {
  const { remarks, layout } = table;
  const { source, destination, ratio, time, channel } = columns;
  const rows: LinkRow[] = [];
  const channelLists = new Map<string | undefined, number[]>();
  table.forEachReadableRow(({ line, cells }) => {
    if (!layout.headings && cells.length > headings.length)
      remarks.tally(line, "with over three cells, read without the extra ones");
    const cell = cells[ratio] ?? "";
    const value = table.number(cell.replace(/\s?%$/, ""), "delivery ratio", line);
    if (value === undefined) return remarks.tally(line, "skipped for having no delivery ratio");
    if (time >= 0 && isMissing(cells[time] ?? "")) return remarks.tally(line, "skipped for having no time");
    const pair = pairs.indexOf(cells[source], cells[destination], line);
    if (pair === undefined) return;
    const channels = channelLists.get(cells[channel]) ?? channelsIn(cells[channel], line, table);
    channelLists.set(cells[channel], channels);
    const isPercent = cell.endsWith("%") || headings[ratio].unit === "%";
    rows.push({ line, pair, delivery: isPercent ? value / 100 : value, time: cells[time] ?? "", channels });
  });
  pairs.check();
  return rows;
}

function scaleDeliveries(rows: readonly LinkRow[], { layout, remarks }: Table): void {
  const over = rows.filter(({ delivery }) => delivery > 1);
  // Counters that wrap or count a repeat twice give a ratio a little over 1.
  const isPercent =
    layout.headings !== undefined && over.length > rows.length / 2 && over.some(({ delivery }) => delivery > 2);
  if (isPercent) remarks.warn("most delivery ratios are above 1, so all are read as percentages");
  for (const row of rows) {
    const delivery = isPercent ? row.delivery / 100 : row.delivery;
    if (delivery < 0 || delivery > 1.1) {
      throw remarks.error(
        `expected a delivery ratio from 0 to 1, or one such as 90%, but got ${row.delivery}`,
        row.line,
      );
    }
    if (delivery > 1) remarks.tally(row.line, "with a delivery ratio just over 1, read as 1");
    row.delivery = Math.min(delivery, 1);
  }
  const { highest } = rangeOf(rows.map(({ delivery }) => delivery));
  if (highest < SUSPICIOUS_DELIVERY) {
    remarks.warn(
      `no delivery ratio is above ${Number(highest.toPrecision(3))}. They are used as they are, but may be scaled wrongly`,
    );
  }
}

function onOneChannel(rows: readonly LinkRow[], pairs: Pairs, wanted: number | undefined, remarks: Remarks): LinkRow[] {
  const present = [...new Set(rows.flatMap(({ channels }) => channels))].sort((a, b) => a - b);
  const anyChannel = rows.filter(({ channels }) => channels.length === 0);
  const channel = chooseChannel(present, wanted, anyChannel.length > 0, remarks);
  // The channel's own rows come last, and so replace those for any channel.
  const chosen = anyChannel.concat(rows.filter(({ channels }) => channel !== undefined && channels.includes(channel)));
  if (chosen.length < rows.length) {
    const heard = new Set(chosen.map(({ pair }) => pair)).size;
    const text = `${channel} is used, one of ${present.length}, with ${heard} of the ${pairs.ends.length} pairs`;
    if (wanted === undefined) remarks.warn(`channel ${text}. radio.channel chooses another`);
    else remarks.note(`Channel ${text}`);
  }
  return chosen;
}

export function readLinkTable(table: Table, { channel }: LinkOptions): LinksReading {
  const { remarks, layout, hints } = table;
  const isHinted = (hints.from ?? hints.to ?? hints.delivery) !== undefined;
  const isUnnamed =
    !layout.headings ||
    (!isHinted && layout.headings.length === 3 && !namesLinks(layout.headings) && looksLikeLinks(layout));
  if (isUnnamed && layout.headings) {
    remarks.warn(
      `${layout.headings.map(({ text }) => quote(text)).join(", ")} are read as source, destination and delivery ratio`,
    );
  }
  if (!layout.headings && !isHinted)
    remarks.note("With no header, its columns are read as source, destination and delivery ratio");
  const assumed = ["src", "dst", "pdr", ...(isHinted ? (layout.sample[0]?.slice(3).map(() => "") ?? []) : [])];
  const headings = (!isUnnamed && layout.headings) || assumed.map(headingOf);
  const columns = columnsOf(table, headings);
  const header = k7Header(table);
  const pairs = new Pairs(remarks);
  const allRows = readRows(table, headings, columns, pairs);
  scaleDeliveries(allRows, table);
  const rows = onOneChannel(allRows, pairs, channel, remarks);
  const { ids } = pairs.nodes;
  if (header?.node_count !== undefined && Number(header.node_count) !== ids.length) {
    remarks.warn(`its header says ${quote(String(header.node_count))} nodes, and its rows name ${ids.length}`);
  }

  const { time } = columns;
  const times = allRows.map((row) => row.time);
  const readTime = time < 0 ? undefined : timeReader(times, headings[time], table, true);
  const samples = readEach(rows, remarks, ({ line, pair, delivery, time, channels }): Sample => {
    return { line, pair, delivery, timeUs: readTime?.(time, line).us ?? 0, isForAnyChannel: channels.length === 0 };
  });
  const frameBytes = Number(header?.tx_length);
  const schedule = {
    stopUs: parseDate(String(header?.stop_date)),
    hasBursts: frameBytes > 0 && Number(header?.interframe_duration) > 0,
  };
  return {
    format: header ? "K7" : time < 0 ? "list" : "trace",
    pairs: pairs.ends.length,
    links: {
      ids,
      ...timelineOf(samples, pairs.ends, schedule, remarks),
      ...(frameBytes > 0 && { referenceBytes: frameBytes }),
    },
  };
}
