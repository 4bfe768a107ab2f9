// Offices of uneven size that share one set of files, after MC-PERF's WEB and GROUP.

import { Random } from "../../common/random.js";
import { arrivalsUs, shuffled, weightedDraw, zipfWeights } from "../draw.js";
import type { Generator } from "./generator.js";
import { RowBuilder, WRITE } from "./workload.js";

const FILE_BYTES = 2 ** 20;
const SITE_EXPONENT = 0.5;

/** Files are all alike, or else their popularity follows Zipf's law. */
export function fileRequests(isZipf: boolean): Generator {
  return ({ workload, seed }, { sites }, random) => {
    const populations = shuffled(zipfWeights(sites.length, SITE_EXPONENT), new Random(seed, "populations"));
    const anySite = weightedDraw(populations, random);
    const files = isZipf ? workload.items : Math.min(workload.items, workload.groupItems);
    const anyFile = weightedDraw(zipfWeights(files, isZipf ? workload.zipf : 0, workload.zipfOffset), random);
    const rows = new RowBuilder();
    for (const timeUs of arrivalsUs(workload.requests, workload.duration, random)) {
      rows.add(timeUs, anySite(), anyFile(), FILE_BYTES, random.fraction() < workload.writes ? WRITE : 0);
    }
    const items = Array.from({ length: files }, (_, file) => `file-${file + 1}`);
    return { ...rows.take(), items, itemBytes: FILE_BYTES };
  };
}
