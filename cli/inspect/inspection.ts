// What `pirrus inspect` says about a file.

import { InputError } from "../../common/errors.js";
import { rangeOf } from "../../common/input/numbers.js";
import { counted, quoteSome, Remarks } from "../../common/input/remarks.js";
import { US_PER_HOUR } from "../../common/time.js";
import { isGraphml } from "../../place/network/input/graphml.js";
import { parseLatencies } from "../../place/network/input/latency.js";
import { looksLikeLatencies } from "../../place/network/input/latency-table.js";
import { quantityNamedIn } from "../../sim/input/quantities.js";
import { type FileUse, InputFile, kindFor } from "../../sim/input/read.js";
import { readIrradiance, readSurvival } from "../../sim/input/series.js";
import { readSeries } from "../../sim/input/series-points.js";
import { readTemperatures } from "../../sim/input/temperatures.js";
import type { PositionsInput } from "../../sim/input/types.js";
import { parseSettings } from "../../sim/scenario/grammar.js";
import { linkOptions } from "../../sim/scenario/inputs.js";
import type { ScenarioValues } from "../../sim/scenario/schema.js";
import { otherUseOf } from "./other-files.js";

export const INSPECTION_VERSION = 1;

type FileKind = InputFile["kind"] | "latency";

interface Contents {
  format: string;
  nodes: number;
  /** The directed pairs in the file. */
  links: number;
  ids: string[];
  /** In metres. */
  positions?: PositionsInput["nodes"];
  /** Temperatures are in Celsius, sunlight in W/m2, and survival a share. */
  series?: { count: number; min: number; max: number; spanHours: number };
}

/** A reader that works out the file's layout afresh has its own remarks. */
type Reader = (file: InputFile, scenario: ScenarioValues, isUseStated: boolean) => Contents & { remarks?: Remarks };

export interface Inspection extends Contents {
  version: number;
  kind: FileKind;
  /** How the file was understood. */
  notes: string[];
  /** What was skipped or assumed. */
  warnings: string[];
}

export interface InspectOptions {
  /** In place of the kind that the file seems to be. */
  kind?: FileKind | FileUse;
  channel?: number;
  /** Scenario keys. */
  set?: Record<string, string>;
}

const rounded = (value: number): number => Number(value.toPrecision(4));

function span(values: Iterable<number>): string {
  const { lowest, highest } = rangeOf(values);
  return `${rounded(lowest)} to ${rounded(highest)}`;
}

type SeriesReader = [read: typeof readSeries, unit: string];
const PLAIN_SERIES: SeriesReader = [readSeries, ""];
const SERIES: Partial<Record<FileUse, SeriesReader>> = {
  temperature: [readTemperatures, " C"],
  solar: [readIrradiance, " W/m2"],
  survival: [readSurvival, " of the nodes"],
};

function namesItsQuantity({ rows }: InputFile): boolean {
  const { headings = [], sample = [] } = rows?.layout ?? {};
  const isNamed = quantityNamedIn(headings) !== undefined;
  return isNamed || sample.flat().some((cell) => /^([-\d.,]+ ?)?°?[CFK]$/.test(cell));
}

const READERS: Record<FileKind, Reader> = {
  positions(file) {
    const { format, positions } = file.positions();
    const { nodes } = positions;
    const sizes = (["x", "y", "z"] as const).map((axis) => rangeOf(nodes.map((node) => node[axis])));
    const [width, depth, height] = sizes.map(({ lowest, highest }) => rounded(highest - lowest));
    file.remarks.note(`They cover ${width} m by ${depth} m${height > 0 ? `, and ${height} m in height` : ""}`);
    return { format, nodes: nodes.length, links: 0, ids: nodes.map(({ id }) => id), positions: nodes };
  },
  links(file, scenario) {
    const { format, pairs, links } = file.links(linkOptions(scenario));
    if (links.links.length > 0)
      file.remarks.note(`Delivery ratios start at ${span(links.links.map(({ delivery }) => delivery))}`);
    return { format, nodes: links.ids.length, links: pairs, ids: links.ids };
  },
  latency(file) {
    const { format, ids, pairs, remarks } = parseLatencies(file.text, new Remarks(file.remarks.path));
    if (file.remarks.isLegacyText) remarks.noteLegacyText();
    return { format, nodes: ids.length, links: pairs, ids, remarks };
  },
  series(file, _, isUseStated) {
    const [read, unit] = isUseStated || namesItsQuantity(file) ? (SERIES[file.use] ?? PLAIN_SERIES) : PLAIN_SERIES;
    const { timesUs, values } = read(file.table());
    const { lowest: min, highest: max } = rangeOf(values);
    const series = { count: values.length, min, max, spanHours: timesUs[timesUs.length - 1] / US_PER_HOUR };
    file.remarks.note(`${values.length} values from ${span(values)}${unit}, over ${rounded(series.spanHours)} h`);
    return { format: file.formatName, nodes: 0, links: 0, ids: [], series };
  },
};

function holdsLatencies({ rows, text }: InputFile): boolean {
  return rows ? looksLikeLatencies(rows.layout) : isGraphml(text);
}

/** A key such as read.temperature.unit says what the file is for. */
function statedUse({ read }: ScenarioValues, kind: InspectOptions["kind"]): FileUse | undefined {
  const hinted = (Object.keys(read) as FileUse[]).filter((use) => Object.keys(read[use]).length > 0);
  const uses = [
    ...new Set([...(kind === undefined || kind === "series" || kind === "latency" ? [] : [kind]), ...hinted]),
  ];
  if (uses.length > 1) throw new InputError(`A file is read as one thing at a time, and not as ${uses.join(" and ")}`);
  return uses[0];
}

/** Throws an `InputError` if the file cannot be understood. */
export function inspectFile(path: string, options: InspectOptions = {}): Inspection {
  const settings = Object.entries(options.set ?? {}).map(([key, value]) => ({ key, value, origin: "--set" }));
  const channel = { key: "radio.channel", value: options.channel, origin: "--channel" };
  const scenario = parseSettings([...settings, channel], "inspect");
  const use = statedUse(scenario, options.kind);
  const file = new InputFile(
    path,
    use ?? (options.kind === "series" ? "series" : undefined),
    use && scenario.read[use],
  );
  const stated = options.kind === "series" || options.kind === "latency" ? options.kind : use && kindFor(use);
  const kind = stated ?? (holdsLatencies(file) ? "latency" : file.kind);
  try {
    const { ids, positions, remarks = file.remarks, ...counts } = READERS[kind](file, scenario, use !== undefined);
    const { notes, warnings } = remarks;
    return { version: INSPECTION_VERSION, kind, ...counts, warnings, notes: [...notes], ids, positions };
  } catch (error) {
    const otherUse = error instanceof InputError && stated === undefined ? otherUseOf(file) : undefined;
    throw otherUse ? file.remarks.error(otherUse) : error;
  }
}

export function formatInspection({ kind, format, nodes, links, ids, notes }: Inspection): string {
  const counts = [
    nodes > 0 ? counted(nodes, "node") : [],
    links > 0 ? counted(links, format === "GraphML" ? "edge" : "directed link") : [],
  ].flat();
  const details = [...(ids.length > 0 ? [`Ids: ${quoteSome(ids)}`] : []), ...notes];
  return [[`${kind} (${format})`, ...counts].join(", "), ...details.map((line) => `  ${line}`)].join("\n");
}
