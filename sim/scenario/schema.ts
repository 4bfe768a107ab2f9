// Every scenario key, with its default and its meaning. But for the policies, the defaults are the paper's scenario.
// Parsed quantities are in microseconds, metres, bytes, bits a second, joules and watts.

import { z } from "zod";
import {
  COLLECTOR_ID,
  MAX_CLOCK_TOLERANCE_PPM,
  MAX_HEARTBEAT_MS,
  MAX_HOPS,
  MAX_LAG_MS,
  MAX_LEAD_BEATS,
  MAX_MTU_BYTES,
  MAX_RECORD_BYTES,
  MAX_REPLICAS,
  MAX_SECTOR_BYTES,
  MAX_SPREADING_FACTOR,
  MIN_HEARTBEAT_MS,
  MIN_MTU_BYTES,
  MIN_SECTOR_BYTES,
  MIN_SPREADING_FACTOR,
} from "#layout";
import { MAX_NODES } from "../../common/input/limits.js";
import {
  choice,
  either,
  field,
  flag,
  fraction,
  key,
  list,
  number,
  optionalKey,
  parsedIfText,
  quantity,
  section,
  text,
  wholeNumber,
  wordOr,
} from "../../common/settings/fields.js";
import {
  AMPERES,
  BITS_PER_SECOND,
  BYTES,
  CELSIUS,
  COULOMBS,
  DBM,
  DECIBELS,
  ELECTRONVOLTS,
  HERTZ,
  JOULES,
  METRES,
  METRES_PER_SECOND,
  MICROSECONDS,
  PARTS_PER_MILLION,
  WATTS,
} from "../../common/settings/units.js";
import { DEFAULT_CONFIG } from "../../host/module/config.js";
import { isNetworkName, NETWORK_NAME_RULE } from "../../host/module/network-name.js";
import { FIELD_TYPES, type FieldType } from "../../host/readings/fields.js";
import { CHEMISTRIES, type ChemistryName } from "../energy/chemistry.js";
import type { Inputs } from "../input/types.js";
import { REGIONS, type RegionName } from "../radio/lora/regions.js";
import { MAC_NAMES } from "../radio/mac.js";
import { HARDWARE } from "./hardware.js";
import { POLICY_FORMS, parsePolicies } from "./policy.js";
import { readSection } from "./read-keys.js";

export const SCENARIO_VERSION = 1;

const policies = field<string | string[], NonNullable<ReturnType<typeof parsePolicies>>>(
  `a list of ${POLICY_FORMS}`,
  parsePolicies,
);

const CHEMISTRY_NAMES = Object.keys(CHEMISTRIES) as ChemistryName[];

const nodeId = text("a node's id");
const filePath = text("the path of a file");
const time = quantity(MICROSECONDS, "0s", "10y");
const lifespan = quantity(MICROSECONDS, "1h", "100y");
const visitInterval = quantity(MICROSECONDS, "1h", "10y");
const weibullShape = number(0.1, 20);
const activation = quantity(ELECTRONVOLTS, "0eV", "3eV");
const coordinate = quantity(METRES, "-100000km", "100000km");
const distance = quantity(METRES, "1cm", "1000km");

const area = { x: coordinate.optional(), y: coordinate.optional(), around: nodeId.optional(), radius: distance };
export type Place = z.output<z.ZodObject<typeof area>>;

const EVENT = "an event whose type is kill, reboot or disaster";
const event = z.discriminatedUnion(
  "type",
  [
    z.strictObject({ at: time, type: z.enum(["kill", "reboot"]), nodes: list(nodeId, "a list of node ids") }),
    z.strictObject({ at: time, type: z.literal("disaster"), ...area, kills: fraction(0, 1).prefault(1) }),
  ],
  { error: EVENT },
);
const zone = z.strictObject(area, { error: "a zone" });
const hotSpot = z.strictObject({ ...area, rise: quantity(CELSIUS, "-100C", "1000C") }, { error: "a hot spot" });

const anyNumber = number(-Number.MAX_VALUE, Number.MAX_VALUE);
const label = field<string | number, string>("text of up to 64 characters, on one line", (value) =>
  ["string", "number"].includes(typeof value) && /^\P{Cc}{1,64}$/u.test(String(value)) ? String(value) : undefined,
);
const dataField = z.strictObject(
  {
    name: label,
    type: choice(...(Object.keys(FIELD_TYPES) as FieldType[])),
    scale: anyNumber.prefault(1),
    offset: anyNumber.prefault(0),
    unit: label.optional(),
    missing: anyNumber.optional(),
  },
  { error: "a field, such as { name: air, type: i16, scale: 0.01 }" },
);
const windowTime = quantity(MICROSECONDS, "1s", "10y").transform((timeUs) => ({ timeUs }));
const idsByName = z.preprocess(
  (value: Record<string, number>) => parsedIfText(value),
  z.record(z.string(), wholeNumber(0, COLLECTOR_ID - 1), { error: "names and ids, such as { F07: 123 }" }),
);
const draw = either(
  quantity(WATTS, "0W", "100W"),
  quantity(AMPERES, "0A", "10A").transform((amperes) => ({ amperes })),
);
const charge = quantity(COULOMBS, "0.001mAh", "100000Ah").transform((coulombs) => ({ coulombs }));
const workEnergy = quantity(JOULES, "0J", "1000J");
const clockRate = quantity(PARTS_PER_MILLION, "0ppm", `${MAX_CLOCK_TOLERANCE_PPM}ppm`);

/** The keys that hold paths, which start from the folder of the file that sets them. */
export const PATH_KEYS = [
  "topology.positions",
  "radio.links",
  "failure.survival",
  "temperature.series",
  "solar.series",
];

/** The keys that make up a layout, and so give way to a file of nodes. */
export const LAYOUT_KEYS = /^topology\.(nodes|kind|columns|spacing)$/i;

export const scenarioSchema = z.strictObject({
  version: key(wholeNumber(SCENARIO_VERSION, SCENARIO_VERSION), SCENARIO_VERSION, "The format of this file"),
  duration: key(quantity(MICROSECONDS, "1s", "10y"), "168h", "How long to simulate"),
  seed: key(wholeNumber(0, 2 ** 32 - 1), 1, "The same seed gives the same run"),
  policies: key(policies, ["lean", "pirrus", "fixed:3"], `What to compare: ${POLICY_FORMS}`),
  target: key(fraction(0, 0.999999), 0.9, "The availability that every source should keep"),
  drill: optionalKey(
    quantity(MICROSECONDS, "1s", "10y"),
    "Stop at this time, whatever the duration, for a recovery drill",
  ),
  hardware: key(
    text("a name or a file"),
    "paper",
    `Defaults for the radio, power and battery: ${[...HARDWARE.keys()].join(", ")} or a file`,
  ),
  events: key(list(event, "a list of events"), [], "Scripted deaths, reboots and disasters"),

  topology: section({
    positions: optionalKey(filePath, "A file of nodes and their positions, in place of a generated layout"),
    kind: key(choice("grid", "random"), "grid", "grid, or random: uniform over the area that the grid would take"),
    nodes: key(wholeNumber(1, MAX_NODES), 250, "How many nodes there are"),
    columns: optionalKey(wholeNumber(1, MAX_NODES), "The grid's width; near square if left out"),
    spacing: key(distance, "200m", "The distance between neighbours in the grid"),
    ids: optionalKey(idsByName, "Ids on the air for some of the sites, in place of those that their names give"),
    baseStation: optionalKey(nodeId, "The base-station policy's node; the most central if left out"),
  }),

  radio: section({
    links: optionalKey(filePath, "A file of measured links, in place of a model"),
    channel: optionalKey(
      wholeNumber(0, 65535),
      "The channel of a trace to replay; 26, or else its lowest, if left out",
    ),
    model: key(choice("disk", "log-distance"), "disk", "How positions give links: disk or log-distance"),
    range: key(distance, "250m", "disk: nodes this close hear each other"),
    interference: optionalKey(
      quantity(METRES, "0m", "1000km"),
      "disk: nodes this close disturb each other; at least the range",
    ),
    sendPower: key(
      quantity(DBM, "-50dBm", "40dBm"),
      "0dBm",
      "The power sent, which sets the range of log-distance and the default of power.send",
    ),
    noise: key(quantity(DBM, "-160dBm", "-30dBm"), "-98dBm", "log-distance: the noise floor"),
    lossAtMetre: key(quantity(DECIBELS, "0dB", "120dB"), "40dB", "log-distance: the path loss at one metre"),
    exponent: key(number(1, 8), 3.3, "log-distance: 2 in free space, and more near the ground or indoors"),
    shadowing: key(quantity(DECIBELS, "0dB", "20dB"), "4dB", "log-distance: the deviation from pair to pair"),
    asymmetry: key(quantity(DECIBELS, "0dB", "20dB"), "1dB", "log-distance: the deviation of each direction"),
    loss: key(fraction(0, 1), 0, "The share of frames lost on each link, on top of all else"),
    mac: key(choice(...MAC_NAMES), "csma", "csma, 802.15.4, serial or lora. It sets the defaults of the keys below"),
    bitrate: key(quantity(BITS_PER_SECOND, "300bit/s", "1000Mbit/s"), "400kbit/s", "The speed on the air"),
    mtu: key(quantity(BYTES, `${MIN_MTU_BYTES}B`, `${MAX_MTU_BYTES}B`), "500B", "The longest frame"),
    preamble: key(quantity(MICROSECONDS, "0us", "5s"), "192us", "Airtime before every frame"),
    header: key(quantity(BYTES, "0B", "255B"), "28B", "The link's own bytes, on top of every frame"),
    queue: key(wholeNumber(1, 256), 16, "Frames that may wait to be sent; more are dropped"),
    wakeInterval: optionalKey(
      quantity(MICROSECONDS, "5ms", "10s"),
      "802.15.4 and lora: sleep, and check the channel this often",
    ),
    wakeTime: key(quantity(MICROSECONDS, "0us", "100ms"), "500us", "How long each such check takes"),
    region: key(choice(...(Object.keys(REGIONS) as RegionName[])), "EU868", "lora: whose rules apply, EU868 or US915"),
    frequency: key(quantity(HERTZ, "150MHz", "960MHz"), "868.1MHz", "lora: the middle of the channel"),
    spreadingFactor: key(
      wholeNumber(MIN_SPREADING_FACTOR, MAX_SPREADING_FACTOR),
      9,
      "lora: higher reaches further, and takes longer",
    ),
    bandwidth: key(quantity(HERTZ, "125kHz", "500kHz"), "125kHz", "lora: 125kHz, 250kHz or 500kHz"),
    codingRate: key(choice("4/5", "4/6", "4/7", "4/8"), "4/5", "lora: the share of the bits that are data"),
    dutyCycle: optionalKey(fraction(0.0001, 1), "lora: a lower share of each hour to send in than the region allows"),
    fading: key(quantity(DECIBELS, "0dB", "20dB"), "3dB", "lora: the deviation from frame to frame, with log-distance"),
    capture: key(quantity(DECIBELS, "0dB", "200dB"), "6dB", "lora: a frame survives another that is this much weaker"),
    missedChecks: key(fraction(0, 1), "2%", "lora: the share of checks that miss a signal"),
  }),

  battery: section({
    capacity: key(
      either(quantity(JOULES, "1mJ", "1000000kJ"), charge),
      "2500J",
      "A full battery, as an energy or in mAh",
    ),
    chemistry: key(choice(...CHEMISTRY_NAMES), "ideal", CHEMISTRY_NAMES.join(", ")),
    cells: key(wholeNumber(1, 16), 1, "How many cells are in series"),
    selfDischarge: optionalKey(
      fraction(0, 1),
      "The share of its capacity that it loses in 30 days; the chemistry's if left out",
    ),
    minCharge: key(fraction(0.000001, 1), "75%", "Batteries start uniformly between this and maxCharge"),
    maxCharge: key(fraction(0.000001, 1), "100%", "The fullest that a battery starts"),
  }),

  power: section({
    idle: key(draw, "3.5mW", "Drawn while the radio listens to a quiet channel"),
    sleep: key(draw, "0W", "Drawn between channel checks, and by a plain logger"),
    send: key(draw, "60mW", "Drawn while sending"),
    receive: key(draw, "30mW", "Drawn while any frame is heard"),
    flash: key(quantity(JOULES, "0J", "1J"), "0J", "The energy to erase and program one byte"),
    reading: key(workEnergy, "0J", "The energy to take one reading"),
    compute: key(workEnergy, "0J", "The energy to handle one frame or timer"),
  }),

  solar: section({
    panel: optionalKey(quantity(WATTS, "1uW", "1000W"), "Each node's panel, by its power in full sun"),
    efficiency: key(fraction(0, 1), "70%", "The share of the panel's power that reaches the battery"),
    daylight: key(quantity(MICROSECONDS, "1h", "24h"), "12h", "The length of the day"),
    fullSun: key(
      quantity(MICROSECONDS, "0s", "24h"),
      "1h",
      "What a day's light at the panel is worth, as time in full sun",
    ),
    series: optionalKey(filePath, "A file of the sunlight over time, in place of those two"),
  }),

  failure: section({
    visit: optionalKey(visitInterval, "The time between collection visits. Without it, p = 1 - energy / capacity"),
    weibullScale: optionalKey(lifespan, "The age by which 63% of nodes have worn out"),
    weibullShape: key(weibullShape, 1, "Above 1, failures come faster with age"),
    survival: optionalKey(filePath, "A file of the share of nodes alive over time, in place of the Weibull curve"),
    heatLife: optionalKey(lifespan, "The mean life at 25C of the failures that heat speeds up"),
    activation: key(activation, "0.7eV", "How strongly heat speeds them up"),
    suddenDeath: key(
      fraction(0, 0.99),
      0,
      "The chance that a node dies with no warning before the next visit, on top of all else",
    ),
    rebootEvery: optionalKey(quantity(MICROSECONDS, "1s", "100y"), "The mean time between a node's random reboots"),
    zones: key(list(zone, "a list of zones"), [], "Areas whose nodes could all die at once, and know it"),
    zoneRisk: key(fraction(0, 1), "10%", "The chance of that for each zone, as availability and the drill count it"),
  }),

  belief: section({
    visit: optionalKey(visitInterval, "What nodes take failure.visit to be, if that is not the truth"),
    weibullScale: optionalKey(lifespan, "Likewise for failure.weibullScale"),
    weibullShape: optionalKey(weibullShape, "Likewise for failure.weibullShape"),
    heatLife: optionalKey(lifespan, "Likewise for failure.heatLife"),
    activation: optionalKey(activation, "Likewise for failure.activation"),
  }),

  temperature: section({
    ambient: key(quantity(CELSIUS, "-100C", "200C"), "20C", "The temperature everywhere"),
    series: optionalKey(filePath, "A file of the temperature over time, in place of that"),
    spots: key(list(hotSpot, "a list of hot spots"), [], "Places that are hotter"),
  }),

  mule: section({
    route: optionalKey(
      wordOr("all", list(nodeId, "all, or a list of node ids")),
      "The nodes beside which a collector stops, or all. It stays by topology.baseStation if left out",
    ),
    speed: key(quantity(METRES_PER_SECOND, "0.01m/s", "100m/s"), "4km/h", "How fast it goes from one to the next"),
  }),

  data: section({
    record: key(
      quantity(BYTES, "1B", `${MAX_RECORD_BYTES}B`),
      "1KB",
      "The size of a record, or with a lag of a reading",
    ),
    window: key(
      either(quantity(BYTES, "1B", "64MB"), windowTime),
      "80KB",
      "The recent data to protect: a size, rounded down to whole records, or a time",
    ),
    interval: key(quantity(MICROSECONDS, "100ms", "10y"), "1h", "The time between a source's records or readings"),
    lag: optionalKey(
      quantity(MICROSECONDS, "0s", `${MAX_LAG_MS}ms`),
      "Pack readings into records, and let each wait this long at most before it goes to the holders",
    ),
    fields: optionalKey(list(dataField, "a list of fields"), "The values in a reading, in place of data.record"),
    startFull: key(flag(), true, "Whether windows are full when the run starts"),
  }),

  clock: section({
    drift: key(clockRate, "0ppm", "Each node's clock runs fast or slow by up to this much"),
    tolerance: optionalKey(
      clockRate,
      `What nodes allow for; the drift or ${DEFAULT_CONFIG.clockTolerancePpm}ppm, whichever is more, if left out`,
    ),
    told: key(flag(), false, "Whether each node is told the time when it is installed"),
  }),

  storage: section({
    flash: optionalKey(
      quantity(BYTES, "1KB", "4095MB"),
      "The flash that a node has for its store; all it needs if left out",
    ),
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
    tries: key(wholeNumber(2, 255), DEFAULT_CONFIG.maxTries, "Unanswered requests after which a holder is given up"),
    audit: key(quantity(MICROSECONDS, "1s", "10y"), "24h", "How often holders check every record they hold"),
    retention: optionalKey(
      quantity(MICROSECONDS, "1s", "10y"),
      "How long a silent source's replica is kept; for good if left out",
    ),
    authenticate: key(flag(), false, "Whether frames carry a tag made with a network key"),
    networkName: optionalKey(
      // YAML would read 007 as 7, which is another network than --network-name 007.
      field<string, string>(`${NETWORK_NAME_RULE}, in quotes if it is a number`, (value) =>
        typeof value === "string" && isNetworkName(value) ? value : undefined,
      ),
      "Nodes ignore the frames of networks with another name or none",
    ),
  }),

  read: readSection,
});

/** A scenario as it is written: any key may be left out, and quantities carry units. */
export type ScenarioInput = z.input<typeof scenarioSchema>;
export type ScenarioValues = z.output<typeof scenarioSchema>;
/** With the contents of the files that it names, and what was skipped or assumed in reading them. */
export type Scenario = ScenarioValues & { inputs: Inputs; warnings: string[] };
