import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../common/paths.js";

/** Paths from the package's root, or package names. */
function importsIn(path, source) {
  const names = [...source.matchAll(/(?:^(?:import|export) [^;"]*from |^import |\bimport\()"([^"]+)"/gm)].map(
    ([, name]) => name,
  );
  return names.map((name) => (name.startsWith(".") ? join(dirname(path), name).replace(/(\.js)?$/, ".ts") : name));
}

/** Without template strings, which may hold source to be compiled elsewhere. */
const sourceOf = (path) => readFileSync(packagePath(path), "utf8").replace(/ = `\n[^`]*`/g, "");
const importsOf = (path) => importsIn(path, sourceOf(path));
const loadedBy = (path) => importsIn(path, sourceOf(path).replace(/^(import|export) type [^;]*;/gm, ""));

function sourcesIn(folder) {
  const paths = readdirSync(packagePath(folder), { recursive: true });
  return paths.filter((path) => path.endsWith(".ts")).map((path) => join(folder, path));
}

const SOURCES = ["assembly", "cli", "common", "host", "place", "sim"].flatMap(sourcesIn);
const EDGES = SOURCES.flatMap((from) => importsOf(from).flatMap((to) => (to.endsWith(".ts") ? [[from, to]] : [])));

/** Each circle once, as the files on it. */
function circlesAmong(edges) {
  const finished = new Set();
  const visit = (file, trail) => {
    if (trail.includes(file)) return [[...trail.slice(trail.indexOf(file)), file].join(" -> ")];
    if (finished.has(file)) return [];
    const circles = edges.flatMap(([from, to]) => (from === file ? visit(to, [...trail, file]) : []));
    finished.add(file);
    return circles;
  };
  return edges.flatMap(([from]) => visit(from, []));
}

test("imports of types and imports on demand count, and a circle is found", () => {
  const source = 'import type { A } from "./a.js";\nimport "./b";\nexport * from "../c.js";\nawait import("./d.js");';
  expect(importsIn("x/y.ts", source)).toEqual(["x/a.ts", "x/b.ts", "c.ts", "x/d.ts"]);
  expect(circlesAmong(["ab", "bc", "cb", "ac"].map((pair) => [...pair]))).toEqual(["b -> c -> b"]);
});

test("no files form a circle", () => {
  expect(circlesAmong(EDGES)).toEqual([]);
});

test.each([
  ["assembly", []],
  ["common", []],
  ["host", ["common"]],
  ["sim", ["common", "host"]],
  ["place", ["common"]],
  ["cli", ["common", "host", "place", "sim"]],
])("%s imports from the other folders %j", (folder, allowed) => {
  const targets = EDGES.filter(([from]) => from.startsWith(`${folder}/`)).map(([, to]) => to.split("/")[0]);
  expect(new Set(targets)).toEqual(new Set([folder, ...allowed]));
});

test("common and place know nothing of the module", () => {
  expect(SOURCES.filter((path) => /^(common|place)\//.test(path) && importsOf(path).includes("#layout"))).toEqual([]);
});

test.each([
  ["place", ["study draw.ts", "network workload", "problem.ts score", "methods", "report", "place.ts"]],
  [
    "sim",
    [
      "radio energy failure metrics",
      "input",
      "scenario",
      "run capture",
      "report collect soak",
      "bounds sweep lab",
      "plan index.ts",
    ],
  ],
])("%s is in layers, and none imports from a higher one", (folder, layers) => {
  const layerOf = (path) => layers.findIndex((parts) => parts.split(" ").includes(path.split("/")[1]));
  const within = EDGES.filter((ends) => ends.every((path) => path.startsWith(`${folder}/`)));
  expect(sourcesIn(folder).filter((path) => layerOf(path) < 0)).toEqual([]);
  expect(within.filter(([from, to]) => layerOf(to) > layerOf(from))).toEqual([]);
});

test("the simulator's core loads nothing from node:, directly or not", () => {
  const reached = new Set(
    ["common/kernel", "sim/radio", "sim/energy", "sim/failure", "sim/metrics"].flatMap(sourcesIn),
  );
  for (const path of reached) if (path.endsWith(".ts")) for (const name of loadedBy(path)) reached.add(name);
  expect(reached).toContain("crc-32");
  expect([...reached].filter((name) => name.startsWith("node:"))).toEqual([]);
});
