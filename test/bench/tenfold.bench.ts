// How CPU time and peak memory grow when a file or a network is ten times as large.

import { execFileSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { packagePath } from "../../common/paths.js";
import { temporaryFile } from "../support/scenario.js";

const RUNS = 3;
/** Tenfold, with room for noise. Growth with the square would be a hundredfold. */
const MAX_GROWTH = 15;
/** The heap grows in steps, so less than this cannot be measured. */
const MIN_MEGABYTES = 4;

const each = (count, itemOf) => Array.from({ length: count }, (_, index) => itemOf(index));
const table = (header, count, rowOf) => [header, ...each(count, rowOf)].join("\n");
const place = (node) => ({ x: (node % 100) * 10.5, y: Math.floor(node / 100) * 10.5 });
const pair = (row, delimiter) => [row >> 6, (row >> 6) + 1 + (row & 63)].join(delimiter);
const date = (seconds) => new Date(1.7e12 + 1000 * seconds).toISOString();
const feature = (id, { x, y }) => ({
  type: "Feature",
  id,
  geometry: { type: "Point", coordinates: [5 + x / 1e5, 45 + y / 1e5] },
});
const mote = (id, { x, y }) =>
  `<mote><interface_config>Position<pos x="${x}" y="${y}"/></interface_config><interface_config><id>${id}</id></interface_config></mote>`;

// biome-ignore format: a case a line
const CASES = [
  ["CSV positions", 1000, (size) => table("id,x,y", size, (node) => `n${node},${place(node).x},${place(node).y}`)],
  ["GeoJSON", 1000, (size) => JSON.stringify(each(size, (node) => feature(node, place(node))))],
  ["Cooja", 1000, (size) => `<simulation>${each(size, (node) => mote(node, place(node))).join("\n")}</simulation>`],
  ["link list", 50_000, (size) => table("src,dst,pdr", size, (row) => `${pair(row, ",")},0.${row % 97}`)],
  ["TOSSIM", 50_000, (size) => table("", size, (row) => `gain ${pair(row, " ")} -${60 + (row % 40)}.5`)],
  ["K7", 50_000, (size) => table("{}\ndatetime,src,dst,channel,pdr", size, (row) => `${date(row)},${pair(row % 500, ",")},26,0.${row % 97}`)],
  ["series", 20_000, (size) => table("time,temp", size, (row) => `${date(row)},${row % 30}.5`)],
  ["network", 250, (size) => `{ duration: 1h, policies: pirrus, topology: { nodes: ${size} } }`],
];

/** In a process of its own, and after a tiny file has loaded the code. */
function cost(name, tinyPath, path) {
  const [module, work] =
    name === "network" ? ["sim/run/simulate", "simulate"] : ["cli/inspect/inspection", "inspectFile"];
  const script = `
    import { ${work} as work } from "${pathToFileURL(packagePath(`dist/${module}.js`))}";
    await work(process.argv[2]);
    const before = process.resourceUsage();
    await work(process.argv[3]);
    const grown = (field) => process.resourceUsage()[field] - before[field];
    console.log(JSON.stringify([(grown("userCPUTime") + grown("systemCPUTime")) / 1e6, grown("maxRSS") / 1024]));`;
  const words = [temporaryFile("cost.mjs", script), tinyPath, path];
  const runs = each(RUNS, () => JSON.parse(execFileSync(process.execPath, words, { encoding: "utf8" })));
  const median = (field) => runs.map((run) => run[field]).sort((a, b) => a - b)[RUNS >> 1];
  return { seconds: median(0), megabytes: median(1) };
}

test.for(CASES)("%s", ([name, size, contentsOf]) => {
  const [tiny, ...paths] = [4, size, 10 * size].map((count) => temporaryFile("f.txt", contentsOf(count)));
  const [small, large] = paths.map((path) => cost(name, tiny, path));
  const shown = ({ seconds, megabytes }) => `${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`;
  console.log(`${name}: ${shown(small)} at ${size}; ${shown(large)} at ${10 * size}`);
  expect(large.seconds / small.seconds).toBeLessThan(MAX_GROWTH);
  expect(large.megabytes / Math.max(MIN_MEGABYTES, small.megabytes)).toBeLessThan(MAX_GROWTH);
});
