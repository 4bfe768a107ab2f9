// TOSSIM's gain files: `gain source destination dB` and `noise node floor spread`.

import { looseNumber } from "../../common/input/numbers.js";
import { counted, quoteSome } from "../../common/input/remarks.js";
import type { Table } from "../../common/input/table.js";
import type { Layout } from "../../common/input/table-layout.js";
import { AUDIBLE_SNR_DB, deliveryAt, REFERENCE_BYTES } from "../radio/error-rate.js";
import { type LinkOptions, type LinksReading, Pairs } from "./pairs.js";

/** The middles of ten equally likely slices of the normal distribution. */
const DEVIATIONS = [0.126, 0.385, 0.674, 1.036, 1.645].flatMap((deviation) => [-deviation, deviation]);

const isKeyword = (cell = ""): boolean => /^(gain|noise)$/i.test(cell);

/** The tutorial's files leave the word `gain` out, and show what they are by their negative numbers. */
export function looksLikeGains({ sample, headings }: Layout): boolean {
  const isBare = ([from, to, gain, extra]: string[]): boolean =>
    extra === undefined && /^\d+ \d+$/.test(`${from} ${to}`) && (looseNumber(gain ?? "") ?? 0) < -1;
  return (
    sample.some((cells) => isKeyword(cells[0]) && cells.length === 4) ||
    (!headings && sample.length > 0 && sample.every(isBare))
  );
}

function meanDelivery(snrDb: number, spreadDb: number): number {
  return DEVIATIONS.reduce((sum, deviation) => sum + deliveryAt(snrDb + deviation * spreadDb), 0) / DEVIATIONS.length;
}

export function readTossim(table: Table, { sendDbm, noiseDbm }: LinkOptions): LinksReading {
  const { remarks, number } = table;
  const pairs = new Pairs(remarks);
  const gainsDb: number[] = [];
  const noises = new Map<number, { floorDbm: number; spreadDb: number }>();
  table.forEachReadableRow(({ line, cells }) => {
    const [keyword, ...values] = isKeyword(cells[0]) ? cells : ["gain", ...cells];
    const isNoise = keyword.toLowerCase() === "noise";
    const level = isNoise || values.length === 3 ? number(values[isNoise ? 1 : 2], keyword, line) : undefined;
    if (level === undefined) return remarks.tally(line, "skipped for giving neither a gain nor a noise floor");
    if (isNoise) {
      const node = pairs.nodeOf(values[0], line);
      if (node === undefined) return remarks.tally(line, "skipped for naming no node");
      if (noises.has(node)) remarks.tally(line, "with a node's noise again, where the last counts");
      noises.set(node, { floorDbm: level, spreadDb: number(values[2], "spread", line) ?? 0 });
      return;
    }
    const pair = pairs.indexOf(values[0], values[1], line);
    if (pair === undefined) return;
    if (pair in gainsDb) remarks.tally(line, "with a pair seen before, where the last counts");
    gainsDb[pair] = level;
  });
  pairs.check();

  const { ids } = pairs.nodes;
  const quiet = ids.filter((_, node) => !noises.has(node));
  if (quiet.length > 0) {
    remarks.warn(
      `radio.noise, ${noiseDbm}dBm, stands in for ${counted(quiet.length, "node")} with no noise line: ${quoteSome(quiet)}`,
    );
  }
  const links = pairs.ends.flatMap((ends, pair) => {
    const { floorDbm = noiseDbm, spreadDb = 0 } = noises.get(ends.to) ?? {};
    const snrDb = sendDbm + gainsDb[pair] - floorDbm;
    return snrDb < AUDIBLE_SNR_DB ? [] : { ...ends, delivery: meanDelivery(snrDb, spreadDb) };
  });
  const lost = pairs.ends.length - links.length;
  if (lost > 0)
    remarks.warn(`${lost} of ${pairs.ends.length} pairs are too weak to be heard at radio.sendPower, ${sendDbm}dBm`);
  return { format: "TOSSIM", pairs: pairs.ends.length, links: { ids, links, referenceBytes: REFERENCE_BYTES } };
}
