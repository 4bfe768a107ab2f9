// Every scenario key, with its default and its meaning. The defaults are the paper's scenario.
// Parsed quantities are in microseconds, metres, bytes, bits a second, joules and watts.

import { z } from "zod";
import {
  MAX_HEARTBEAT_MS,
  MAX_HOPS,
  MAX_LEAD_BEATS,
  MAX_MTU_BYTES,
  MAX_RECORD_BYTES,
  MAX_REPLICAS,
  MAX_SECTOR_BYTES,
  MIN_HEARTBEAT_MS,
  MIN_MTU_BYTES,
  MIN_SECTOR_BYTES,
} from "#layout";
import { DEFAULT_CONFIG } from "../../host/module/config.js";
import { choice, field, flag, fraction, quantity, wholeNumber } from "./fields.js";
import { POLICY_FORMS, parsePolicies } from "./policy.js";
import { BITS_PER_SECOND, BYTES, JOULES, METRES, MICROSECONDS, WATTS } from "./units.js";

export const SCENARIO_VERSION = 1;
/** V8 reserves address space for each module's memory, and runs out at about 13,000. */
export const MAX_NODES = 10_000;

function key<Output, Input>(
  type: z.ZodType<Output, Input>,
  fallback: NoInfer<Input>,
  meaning: string,
): z.ZodPrefault<z.ZodType<Output, Input>> {
  return z.prefault(type, fallback as never).describe(meaning);
}

function optionalKey<Output, Input>(
  type: z.ZodType<Output, Input>,
  meaning: string,
): z.ZodOptional<z.ZodType<Output, Input>> {
  return type.optional().describe(meaning);
}

function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodPrefault<z.ZodObject<Shape, z.core.$strict>> {
  return z.strictObject(shape).prefault({} as never);
}

const policies = field<string | string[], NonNullable<ReturnType<typeof parsePolicies>>>(
  `a list of ${POLICY_FORMS}`,
  parsePolicies,
);

export const scenarioSchema = z.strictObject({
  version: key(wholeNumber(SCENARIO_VERSION, SCENARIO_VERSION), SCENARIO_VERSION, "The format of this file"),
  duration: key(quantity(MICROSECONDS, "1s", "10y"), "168h", "How long to simulate"),
  seed: key(wholeNumber(0, 2 ** 32 - 1), 1, "The same seed gives the same run"),
  policies: key(policies, ["pirrus", "fixed:3", "fixed:5"], `What to compare: ${POLICY_FORMS}`),
  target: key(fraction(0, 0.999999), 0.9, "The availability that every source should keep"),
  drill: optionalKey(
    quantity(MICROSECONDS, "1s", "10y"),
    "Stop at this time, whatever the duration, for a recovery drill",
  ),

  topology: section({
    kind: key(choice("grid", "random"), "grid", "grid, or random: uniform over the area that the grid would take"),
    nodes: key(wholeNumber(1, MAX_NODES), 250, "How many nodes there are"),
    columns: optionalKey(wholeNumber(1, MAX_NODES), "The grid's width; near square if left out"),
    spacing: key(quantity(METRES, "1cm", "1000km"), "200m", "The distance between neighbours in the grid"),
    baseStation: optionalKey(wholeNumber(0, MAX_NODES), "The base-station policy's node; the most central if left out"),
  }),

  radio: section({
    range: key(quantity(METRES, "1cm", "1000km"), "250m", "Nodes this close hear and disturb each other"),
    loss: key(fraction(0, 1), 0, "The share of frames lost on each link, besides collisions"),
    bitrate: key(quantity(BITS_PER_SECOND, "300bit/s", "1000Mbit/s"), "400kbit/s", "The speed on the air"),
    mtu: key(quantity(BYTES, `${MIN_MTU_BYTES}B`, `${MAX_MTU_BYTES}B`), "500B", "The longest frame"),
    preamble: key(quantity(MICROSECONDS, "0us", "5s"), "192us", "Airtime before every frame"),
    header: key(quantity(BYTES, "0B", "255B"), "28B", "The link's own bytes, on top of every frame"),
    queue: key(wholeNumber(1, 256), 16, "Frames that may wait to be sent; more are dropped"),
  }),

  battery: section({
    capacity: key(quantity(JOULES, "1mJ", "1000000kJ"), "2500J", "A full battery. p = 1 - energy / capacity"),
    minCharge: key(fraction(0.000001, 1), "75%", "Batteries start uniformly between this and maxCharge"),
    maxCharge: key(fraction(0.000001, 1), "100%", "The fullest that a battery starts"),
  }),

  power: section({
    idle: key(quantity(WATTS, "0W", "100W"), "3.5mW", "Drawn while the radio is quiet"),
    send: key(quantity(WATTS, "0W", "100W"), "60mW", "Drawn while sending"),
    receive: key(quantity(WATTS, "0W", "100W"), "30mW", "Drawn while any frame is heard"),
  }),

  data: section({
    record: key(quantity(BYTES, "1B", `${MAX_RECORD_BYTES}B`), "1KB", "The size of a record"),
    window: key(quantity(BYTES, "1B", "4MB"), "80KB", "The recent data to protect; rounded down to whole records"),
    interval: key(quantity(MICROSECONDS, "100ms", "10y"), "1h", "The time between a source's records"),
    startFull: key(flag(), true, "Whether windows are full when the run starts"),
  }),

  storage: section({
    replicas: key(wholeNumber(0, MAX_REPLICAS), 12, "How many replicas a node has room for"),
    sector: key(quantity(BYTES, `${MIN_SECTOR_BYTES}B`, `${MAX_SECTOR_BYTES}B`), "4KB", "The flash's unit of erasing"),
  }),

  protocol: section({
    hops: key(wholeNumber(1, MAX_HOPS), DEFAULT_CONFIG.hopLimit, "How far heartbeats travel, and so replicas"),
    heartbeat: key(
      quantity(MICROSECONDS, `${MIN_HEARTBEAT_MS}ms`, `${MAX_HEARTBEAT_MS}ms`),
      "300s",
      "The time between a node's heartbeats, which is one beat",
    ),
    jitter: optionalKey(
      quantity(MICROSECONDS, "0ms", "1h"),
      "The longest random wait before forwarding a heartbeat; nine full frames' airtime if left out",
    ),
    silentBeats: key(wholeNumber(2, 255), DEFAULT_CONFIG.silentBeats, "Missed heartbeats after which a peer is lost"),
    leadBeats: key(wholeNumber(0, MAX_LEAD_BEATS), DEFAULT_CONFIG.leadBeats, "How far ahead nodes forecast failure"),
    tries: key(wholeNumber(1, 255), DEFAULT_CONFIG.maxTries, "Unanswered requests after which a holder is given up"),
    audit: key(quantity(MICROSECONDS, "1s", "10y"), "24h", "How often holders check every record they hold"),
    retention: optionalKey(
      quantity(MICROSECONDS, "1s", "10y"),
      "How long a silent source's replica is kept; for good if left out",
    ),
    authenticate: key(flag(), false, "Whether frames carry a tag made with a network key"),
  }),
});

/** A scenario as it is written: any key may be left out, and quantities carry units. */
export type ScenarioInput = z.input<typeof scenarioSchema>;
export type Scenario = z.output<typeof scenarioSchema>;
