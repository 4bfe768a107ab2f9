// A study's sites and the latencies between them.

import { InputError } from "../../common/errors.js";
import { counted, quote, quoteSome } from "../../common/input/remarks.js";
import { Random } from "../../common/random.js";
import { didYouMean } from "../../common/settings/suggest.js";
import { shuffled } from "../draw.js";
import type { Capacity } from "../study/capacity.js";
import type { Study } from "../study/schema.js";
import type { SiteInput } from "../study/values.js";
import { fitPoints } from "./fit.js";
import { type LatencyReading, readLatencies } from "./input/latency.js";
import { MAX_LATENCY_SITES } from "./input/latency-values.js";
import {
  distanceMs,
  graphPoints,
  hopLatencies,
  type LatencyMs,
  matchSites,
  measuredLatencies,
  tabulated,
} from "./latencies.js";
import { generateSites, readSites, siteFinder } from "./sites.js";
import { type Point, pointAt } from "./sphere.js";

export interface Site {
  name: string;
  id?: string;
  /** Fitted to the latencies, if the site has no coordinates. */
  point: Point;
  /** Undefined for no limit. */
  capacity?: Capacity;
  /** Multiplies the cost of storage. */
  cost: number;
}

export interface Network {
  /** Requests may come from any of them. */
  sites: Site[];
  /** The sites that may hold data, in rising order. */
  stores: number[];
  /** A round trip. */
  latencyMs: LatencyMs;
  /** False if the points say nothing about where on Earth the sites are. */
  isOnMap: boolean;
  /** Completes "Latencies are ...". */
  source: string;
}

const DEFAULT_SITES = 12;

export function siteNamed(sites: readonly Site[], name: string, key: string): number {
  const site = siteFinder(sites)(name);
  if (site !== undefined) return site;
  throw new InputError(
    `${key}: there is no site ${quote(name)}.${didYouMean(
      name,
      sites.map((known) => known.name),
    )}`,
  );
}

function sitesInFile({ ids, graph }: LatencyReading, count: number | undefined, seed: number): SiteInput[] {
  const labels = ids.map((id, node) => graph?.labels[node] ?? id);
  const isShared = (label: string): boolean => labels.indexOf(label) !== labels.lastIndexOf(label);
  const drawn = shuffled([...ids.keys()], new Random(seed, "sites")).slice(0, count);
  return drawn
    .sort((a, b) => a - b)
    .map((node) => ({
      name: isShared(labels[node]) ? `${labels[node]} ${ids[node]}` : labels[node],
      id: ids[node],
      coordinates: graph?.coordinates[node],
    }));
}

function siteInputs(
  { sites, seed, latency }: Study,
  reading: LatencyReading | undefined,
  warnings: string[],
): SiteInput[] {
  if (Array.isArray(sites)) return sites;
  if (typeof sites === "string") {
    const read = readSites(sites);
    warnings.push(...read.warnings);
    return read.sites;
  }
  if (reading) return sitesInFile(reading, sites, seed);
  if (latency.model === "distance") return generateSites(sites ?? DEFAULT_SITES, seed);
  return Array.from({ length: sites ?? DEFAULT_SITES }, (_, site) => ({ name: `site-${site + 1}` }));
}

interface Geography {
  points: (Point | undefined)[];
  between: LatencyMs;
  source: string;
}

function measuredGeography(inputs: SiteInput[], reading: LatencyReading, study: Study): Geography {
  const nodes = matchSites(inputs, reading);
  const unused = reading.ids.filter((_, node) => !nodes.includes(node));
  if (unused.length > 0) {
    const why = typeof study.sites === "number" ? `that sites=${study.sites} leaves out` : "that no site has";
    reading.remarks.warn(`it has ${counted(unused.length, "id")} ${why}: ${quoteSome(unused)}`);
  }
  const inGraph = reading.graph ? graphPoints(reading.graph) : [];
  return {
    points: inputs.map(({ coordinates }, site) => (coordinates ? pointAt(coordinates) : inGraph[nodes[site]])),
    between: measuredLatencies(inputs, nodes, reading, study.latency),
    source: `from ${study.latency.file}`,
  };
}

function modelledGeography(inputs: SiteInput[], { latency, seed }: Study): Geography {
  const points = inputs.flatMap(({ coordinates }) => (coordinates ? [pointAt(coordinates)] : []));
  if (latency.model === "hops") {
    if (inputs.length > MAX_LATENCY_SITES)
      throw new InputError(`latency.model: hops has a limit of ${MAX_LATENCY_SITES} sites`);
    return {
      points: inputs.map(() => undefined),
      between: hopLatencies(inputs.length, latency.hop, seed),
      source: "over a generated graph",
    };
  }
  const unplaced = inputs.filter(({ coordinates }) => !coordinates).map(({ name }) => name);
  if (unplaced.length > 0)
    throw new InputError(
      `sites: without latency.file, each needs a latitude and a longitude, which ${quoteSome(unplaced)} lack`,
    );
  return {
    points,
    between: (from, to) => distanceMs(points[from], points[to], latency),
    source: "modelled on distance",
  };
}

/** Where a study says only how many of the user's sites should store, all that can are left for its workload to choose from. */
function storesOf({ stores, sites: given, latency, origin }: Study, sites: Site[]): number[] {
  const able = [...sites.keys()].filter((site) => sites[site].capacity?.amount !== 0);
  if (able.length === 0) throw new InputError("sites: every one has a capacity of 0");
  if (Array.isArray(stores)) return [...new Set(stores.map((name) => siteNamed(sites, name, "stores")))];
  const areGenerated = typeof given === "number" && latency.file === undefined;
  if (stores === undefined || stores >= able.length || !areGenerated) return able;
  const required = origin === undefined ? [] : [siteNamed(sites, origin, "origin")];
  return [...new Set([...required, ...able])].slice(0, stores);
}

export function buildNetwork(study: Study, warnings: string[] = []): Network {
  const { latency } = study;
  const reading = latency.file === undefined ? undefined : readLatencies(latency.file, latency.unit);
  const inputs = siteInputs(study, reading, warnings);
  const { points, between, source } = reading
    ? measuredGeography(inputs, reading, study)
    : modelledGeography(inputs, study);
  const latencyMs = tabulated(inputs.length, latency.local, between);
  warnings.push(...(reading?.remarks.warnings ?? []));
  const sites = fitPoints(points, latencyMs, study.seed).map((point, site): Site => {
    const { name, id, capacity = study.capacity, cost = 1 } = inputs[site];
    return { name, id, point, capacity, cost };
  });
  const stores = storesOf(study, sites).sort((a, b) => a - b);
  return { sites, stores, latencyMs, isOnMap: points.filter(Boolean).length > sites.length / 2, source };
}
