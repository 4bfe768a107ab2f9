// Every study key, with its default and its meaning. Parsed times are in microseconds, and latencies in milliseconds.

import { z } from "zod";
import { MAX_SITES } from "../../common/input/limits.js";
import {
  choice,
  flag,
  fraction,
  key,
  number,
  optionalKey,
  quantity,
  section,
  text,
  wholeNumber,
} from "../../common/settings/fields.js";
import { MICROSECONDS } from "../../common/settings/units.js";
import { STORED_BYTES } from "./capacity.js";
import { crowdKeys, idpKeys } from "./keys/idp.js";
import { mcperfKeys } from "./keys/mcperf.js";
import { overlayKeys } from "./keys/overlay.js";
import { volleyKeys } from "./keys/volley.js";
import { METHOD_GROUPS, METHOD_NAMES } from "./methods.js";
import { capacity, countOrNames, latency, namesAmong, sites } from "./values.js";
import { MAX_ITEMS, MAX_ROWS, WORKLOAD_KINDS } from "./workloads.js";

export const STUDY_VERSION = 1;
const MAX_COST = 1e9;

export const studySchema = z.strictObject({
  version: key(wholeNumber(STUDY_VERSION, STUDY_VERSION), STUDY_VERSION, "The version of this format"),
  seed: key(wholeNumber(0, 2 ** 32 - 1), 1, "The same seed gives the same result"),
  methods: optionalKey(
    namesAmong(METHOD_NAMES, METHOD_GROUPS),
    "What to compare. Volley's family, and others if it falls short",
  ),
  sites: optionalKey(sites, "A table, a list, or how many to generate or to draw from the latency file"),
  stores: optionalKey(countOrNames(MAX_SITES), "The sites that may hold data, or how many to pick"),
  capacity: optionalKey(capacity, "For each site that states none"),
  origin: optionalKey(text("a site's name"), "Where items start out, and where a cache's misses go"),
  latency: section({
    file: optionalKey(text("a path"), "Measured round trips: a pair list, a matrix or GraphML"),
    unit: optionalKey(choice("s", "ms", "us"), "For a file that states none"),
    model: key(choice("distance", "hops"), "distance", "Where there is no file"),
    base: key(latency, "26ms", "distance: between any two sites"),
    per1000km: key(latency, "17ms", "distance: added to that"),
    hop: key(latency, "150ms", "hops: a link of the generated graph takes from 2/3 to 4/3 of this"),
    local: key(latency, "1ms", "Within a site"),
  }),
  workload: section({
    log: optionalKey(text("a path"), "A request log in CSV or JSON Lines, in place of generated requests"),
    kind: key(namesAmong(WORKLOAD_KINDS), "web", "The workloads to generate"),
    items: key(wholeNumber(1, MAX_ITEMS), 100, "How many items to generate"),
    requests: key(wholeNumber(1, MAX_ROWS / 10), 20_000, "How many requests to generate"),
    zipf: key(number(0, 10), 1, "web: the exponent of the files' popularity"),
    zipfOffset: key(number(0, MAX_ITEMS), 0, "web: added to each file's rank"),
    groupItems: key(wholeNumber(1, MAX_ITEMS), MAX_ITEMS, "group: the most items that it has"),
    writes: key(fraction(0, 1), 0, "The share of generated requests that write"),
    duration: key(quantity(MICROSECONDS, "1s", "10y"), "24h", "How long generated requests go on"),
    training: key(quantity(MICROSECONDS, "0", "10y"), 0, "Methods learn from this first stretch, which is not scored"),
    itemSize: optionalKey(quantity(STORED_BYTES, "1B", "1TB"), "What a copy of an item takes"),
  }),
  goal: section({
    deadline: key(latency, "150ms", "A request that takes longer is late"),
    share: key(fraction(0, 1), "95%", "Of requests must meet the deadline"),
    mean: optionalKey(latency, "A limit on the mean latency, in place of the share"),
    perSite: key(flag(), false, "Whether the goal must hold for each site's own requests"),
    perItem: key(flag(), false, "Whether the goal must hold for each item's own requests"),
    readsOnly: key(flag(), false, "Whether to leave writes out of the goal and the latencies"),
  }),
  costs: section({
    unit: optionalKey(text("a name such as EUR"), "What the prices below are in"),
    storage: key(number(0, MAX_COST), 1, "Of a copy for an hour, times its site's cost"),
    creation: key(number(0, MAX_COST), 1, "Of making a copy, or of moving one"),
    penalty: key(number(0, MAX_COST), 0, "Of each millisecond by which a request is late"),
    write: key(number(0, MAX_COST), 0, "Of a write, for each copy"),
    opening: key(number(0, MAX_COST), 0, "Of each site that is used"),
  }),
  mcperf: mcperfKeys,
  volley: volleyKeys,
  overlay: overlayKeys,
  idp: idpKeys,
  crowd: crowdKeys,
});

export type Study = z.output<typeof studySchema>;
export type StudyInput = z.input<typeof studySchema>;

export const STUDY_PATH_KEYS = ["sites", "latency.file", "workload.log", "volley.current"];
