// What it takes to fetch a season's readings.

import { CABLE_BAUD, CRC_BYTES, Entry, Piece } from "#layout";
import { Program } from "../../common/solver.js";
import { US_PER_HOUR } from "../../common/time.js";
import { collect } from "../../host/collect/collect.js";
import { noOutput } from "../../host/collect/record-file.js";
import { loadModule } from "../../host/module/load.js";
import { SimField } from "../collect/sim-field.js";
import { stopsOf } from "../collect/stops.js";
import type { Modules } from "../run/modules.js";
import type { RecordedRun } from "../run/run.js";
import { dataShape } from "../scenario/data-shape.js";
import type { Scenario } from "../scenario/schema.js";
import { meanOf, type Seasons, type Spread, spreadOf } from "./seasons.js";

/** A start bit, eight of data and a stop bit. */
const LINE_BITS_PER_BYTE = 10;
/** A frame's kind, and the marks at its ends. */
const CABLE_FRAMING_BYTES = 3;
const MOST_SEARCH_NODES = 1000;

export interface CableVisit {
  /** With the plug in, over all the stops. */
  minutes: number;
  fewestStops: Spread;
  /** Those of the first season. Which they are depends on who holds what, and on who has died. */
  exampleStops: string[];
}

export interface RadioVisit {
  hours: number;
  /** The nodes beside which the collector stood. */
  from: string[];
  /** The nodes of which it found nothing. */
  absent: string[];
}

/** The fewest live nodes that between them have every window of which a whole copy is left. */
export async function fewestStops({ perNode, timeline }: RecordedRun): Promise<number[]> {
  const isAlive = (node: number): boolean => perNode[node].cause === null;
  const program = new Program();
  const stops = perNode.map(() => program.addVariable({ cost: 1, max: 1, integer: true }));
  for (const source of stops) {
    const keepers = [source, ...(timeline?.holders[source].at(-1)?.[1] ?? [])].filter(isAlive);
    const terms = keepers.map((node) => [node, 1] as const);
    if (keepers.length > 0) program.addRow(terms, { min: 1 });
  }
  const { values } = await program.solve({ highs: { mip_max_nodes: MOST_SEARCH_NODES } });
  return stops.filter((node) => values[node] > 0.5);
}

/** By arithmetic, at the line's full speed. Nothing is fetched twice, so the stops make no difference to it. */
export function cableSeconds(scenario: Scenario, records: number): number {
  const entryBytes = Entry.bytes + dataShape(scenario).recordBytes;
  const pieces = Math.ceil(entryBytes / (scenario.radio.mtu - Piece.bytes - CRC_BYTES));
  const lineBytes = entryBytes + pieces * (Piece.bytes + CRC_BYTES + CABLE_FRAMING_BYTES);
  return (records * lineBytes * LINE_BITS_PER_BYTE) / CABLE_BAUD;
}

/** Null for the boards that have no cable. */
export async function visitByCable({ draft: { scenario, ids }, runs }: Seasons): Promise<CableVisit | null> {
  if (scenario.radio.mac !== "lora") return null;
  const stops = await Promise.all(runs.map(fewestStops));
  const visits = Math.ceil(scenario.duration / (scenario.failure.visit ?? scenario.duration));
  return {
    minutes: cableSeconds(scenario, meanOf(runs.map(({ records }) => records.recoverable)) / visits) / 60,
    fewestStops: spreadOf(
      stops.map(({ length }) => length),
      ids.length,
    ),
    exampleStops: stops[0].map((node) => ids[node]),
  };
}

/** The first visit of one season, by the collector's own code. */
export async function visitByRadio(modules: Modules, season: Scenario, visitUs: number): Promise<RadioVisit> {
  const scenario = { ...season, duration: visitUs };
  const field = new SimField(modules, await loadModule("collector"), scenario);
  await field.pause(Infinity);
  const { absent } = await collect(field, noOutput("a plan"));
  const { kernel, site } = field.network;
  const from = stopsOf(scenario, site).map((node) => site.ids[node]);
  return { hours: (kernel.nowUs - visitUs) / US_PER_HOUR, from, absent };
}
