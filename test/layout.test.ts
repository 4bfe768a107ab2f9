import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../host/paths.js";

/** What a file loads when it runs: paths from the package's root, or package names. */
function importsOf(path) {
  const source = readFileSync(packagePath(path), "utf8").replace(/^(import|export) type [^;]*;/gm, "");
  const names = [...source.matchAll(/(?:from |import\()"([^"]+)"/g)].map(([, name]) => name);
  return names.map((name) => (name.startsWith(".") ? join(dirname(path), name).replace(/\.js$/, ".ts") : name));
}

function sourcesIn(folder) {
  const paths = readdirSync(packagePath(folder), { recursive: true });
  return paths.filter((path) => path.endsWith(".ts")).map((path) => join(folder, path));
}

test.each([
  ["host", /^(sim|cli|test)\//],
  ["sim", /^(cli|test)\//],
])("%s imports nothing from above it", (folder, above) => {
  const imports = sourcesIn(folder).flatMap(importsOf);
  expect(imports).toContain("#layout");
  expect(imports.filter((name) => above.test(name))).toEqual([]);
});

test("the simulator's core loads nothing from node:, directly or not", () => {
  const reached = new Set(
    ["kernel", "radio", "energy", "failure", "metrics"].flatMap((part) => sourcesIn(`sim/${part}`)),
  );
  for (const path of reached) if (path.endsWith(".ts")) for (const name of importsOf(path)) reached.add(name);
  expect(reached).toContain("crc-32");
  expect([...reached].filter((name) => name.startsWith("node:"))).toEqual([]);
});
