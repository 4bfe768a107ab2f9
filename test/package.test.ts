// The package as a user gets it: only what `npm pack` includes, beside only the declared dependencies.
// @module-tag long

import { execFileSync, spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { afterAll, beforeAll, expect, test } from "vitest";
import { packagePath } from "../common/paths.js";
import { BUILT_NAMES } from "../host/module/names.js";
import { readPage, tablesUnder } from "./docs/manual.js";

const manifest = JSON.parse(fs.readFileSync(packagePath("package.json"), "utf8"));
const project = fs.mkdtempSync(join(tmpdir(), "pirrus-user-"));
const installed = join(project, "node_modules/pirrus");
const cli = join(installed, manifest.bin.pirrus);
/** No program is on the path, so no compiler is. */
const asUser = { cwd: project, encoding: "utf8", env: { PATH: project, PIRRUS_CACHE_DIR: join(project, "cache") } };
const SMALL = "--set topology.nodes=4 --set duration=2h";

beforeAll(() => {
  // From the sources alone, as after a clone, so that the package has been built exactly once.
  const copy = join(project, "checkout");
  const filter = (path) => !/^(node_modules|\.git|dist|out)$/.test(relative(packagePath(), path));
  fs.cpSync(packagePath(), copy, { recursive: true, filter });
  fs.symlinkSync(packagePath("node_modules"), join(copy, "node_modules"));
  const tarball = execFileSync("npm", ["pack", "--offline", "--silent"], { cwd: copy, encoding: "utf8" }).trim();
  fs.mkdirSync(installed, { recursive: true });
  execFileSync("tar", ["-xzf", join(copy, tarball), "--strip-components=1", "-C", installed]);
  fs.rmSync(copy, { recursive: true });
  for (const name of [...Object.keys(manifest.dependencies), "vitest"]) {
    const link = join(project, "node_modules", name);
    fs.mkdirSync(dirname(link), { recursive: true });
    fs.symlinkSync(packagePath("node_modules", name), link);
  }
});

afterAll(() => fs.rmSync(project, { recursive: true, force: true }));

function node(...words) {
  const { status, stdout, stderr } = spawnSync(process.execPath, words, asUser);
  expect(status, stderr + stdout).toBe(0);
  return stdout;
}

function evaluate(expression) {
  return JSON.parse(node("--input-type=module", "-e", `console.log(JSON.stringify(${expression}))`));
}

test.each([
  ["init mine.yaml", "mine.yaml"],
  [`sim paper ${SMALL} --out sim`, "sim/report.html"],
  [`sweep ${SMALL} --seeds 2 --policy lean --threads 1 --out sweep`, "sweep/report.html"],
  [`collect --sim field ${SMALL} --out records.csv`, "records.csv"],
  ["lab --out lab", "lab/worker.js"],
  ["firmware --export library", "library/README.md"],
])("pirrus %s", (command, written) => {
  node(cli, ...command.split(" "));
  expect(fs.statSync(join(project, written)).size).toBeGreaterThan(100);
});

test("pirrus bound, inspect and place", () => {
  const json = (command) => JSON.parse(node(cli, ...command.split(" "), "--json"));
  fs.writeFileSync(join(project, "nodes.csv"), "id,x,y\na,0,0\nb,10,0\n");
  expect(json(`bound paper ${SMALL}`)).toHaveProperty("version");
  expect(json("inspect nodes.csv")).toMatchObject({ nodes: 2 });
  expect(json("place offices --method lru")).toHaveProperty("version");
});

test("pirrus gateway", () => {
  expect(node(cli, ...`gateway --sim field ${SMALL} --port 0`.split(" "))).toMatch(/Published [1-9]/);
});

test("every file that is compiled or read on demand is there", () => {
  const needed = ["assembly", "common", "examples", "host", "place", "sim"].flatMap((folder) =>
    fs
      .readdirSync(packagePath(folder), { recursive: true })
      .map((path) => join(folder, path))
      .filter(
        (path) =>
          fs.statSync(packagePath(path)).isFile() && !/^(common|host|place|sim)\/.*(\.ts|tsconfig\.json)$/.test(path),
      ),
  );
  expect(needed).toContain("host/firmware/pico/pico.ld");
  expect([...needed, "asconfig.json"].filter((path) => !fs.existsSync(join(installed, path)))).toEqual([]);
});

test("the public API is what the manual lists", () => {
  const rows = tablesUnder(readPage("reference/package.md"), "Exports")[0];
  for (const entry of ["pirrus", "pirrus/testing"]) {
    const listed = rows.find(([name]) => name === entry)[1].split(", ");
    expect(evaluate(`Object.keys(await import("${entry}"))`)).toEqual(listed.toSorted());
  }
  expect(evaluate('await import("pirrus/dist/sim/run/run.js").catch((error) => error.code)')).toMatch(/NOT_EXPORTED/);
});

test("every module is exported", () => {
  const urls = evaluate(
    `${JSON.stringify(BUILT_NAMES)}.map((name) => import.meta.resolve(\`pirrus/wasm/\${name}.wasm\`))`,
  );
  expect(urls.map((url) => WebAssembly.validate(fs.readFileSync(new URL(url))))).toEqual(Array(6).fill(true));
});

test("a strict TypeScript program checks and runs", () => {
  const program = `
    import { type Run, simulate } from "pirrus";
    import { Policy, testNetwork } from "pirrus/testing";
    const runs: Run[] = (await simulate({ topology: { nodes: 4 }, duration: "1h" })).runs;
    const network = await testNetwork({ module: "heartbeat" });
    console.log(runs[0].nodes, network.add(1).expectFrame("Heartbeat").origin);
    export function mistakes(): Policy {
      // @ts-expect-error
      simulate({ topology: { nods: 4 } });
      // @ts-expect-error
      network.add(1).expectFrame("Heartbeet");
      // @ts-expect-error
      return Policy.Nonsense;
    }`;
  fs.writeFileSync(join(project, "program.mts"), program);
  node(packagePath("node_modules/.bin/tsc"), "--strict", "--module", "nodenext", "program.mts");
  expect(node("program.mjs")).toBe("4 1\n");
});

test("the testing guide's examples type-check, against declarations that have no any", () => {
  const examples = [...readPage("guide/testing.md").matchAll(/^```ts\n(.*?)^```/gms)].map(([, code]) => code);
  expect(examples.length).toBeGreaterThan(3);
  fs.writeFileSync(join(project, "guide.test.mts"), examples.join("\n"));
  const options = ["--strict", "--noEmit", "--skipLibCheck", "--module", "nodenext"];
  node(packagePath("node_modules/.bin/tsc"), ...options, "guide.test.mts");

  const codeOf = (path) => fs.readFileSync(join(installed, path), "utf8").replace(/\/\*.*?\*\/|"[^"\n]*"/gs, "");
  const declarations = fs.readdirSync(installed, { recursive: true }).filter((path) => path.endsWith(".d.ts"));
  expect(declarations).toContain("dist/host/module/frames.d.ts");
  expect(declarations.filter((path) => /\bany\b/.test(codeOf(path)))).toEqual([]);
});

test("the guide to one's own protocol leads from an empty folder to a passing test and a simulation", () => {
  const page = readPage("guide/own-protocol.md");
  const folder = fs.mkdtempSync(join(project, "protocol-"));
  const files = [...page.matchAll(/^```\w+\n((?:\/\/|#) ([\w.]+)\n.*?)^```/gms)];
  expect(files.map(([, , name]) => name)).toEqual(["hello.ts", "hello.test.ts", "site.yaml"]);
  for (const [, text, name] of files) fs.writeFileSync(join(folder, name), text);

  // The folder above has what `npm install` would bring.
  const programs = {
    pirrus: cli,
    tsc: packagePath("node_modules/.bin/tsc"),
    vitest: packagePath("node_modules/.bin/vitest"),
  };
  const commands = [...page.matchAll(/^(npx|npm(?! install)) (.*)/gm)];
  const printed = commands.map(([command, runner, rest]) => {
    const [program, ...words] = rest.split(" ");
    const { status, stdout, stderr } =
      runner === "npm"
        ? spawnSync("npm", [program, ...words], { cwd: folder, encoding: "utf8" })
        : spawnSync(process.execPath, [programs[program], ...words], { ...asUser, cwd: folder });
    expect(status, `${command}\n${stdout}${stderr}`).toBe(0);
    return stripVTControlCharacters(stdout);
  });
  expect(commands).toHaveLength(7);
  expect(printed.join("")).toMatch(/Tests +2 passed/);
  const read = (path) => JSON.parse(fs.readFileSync(join(folder, path), "utf8"));
  const [run] = read("results/results.json").runs;
  expect(run.reported.heard.sum).toBe(run.framesReceived);
  const [lossless, , lossy] = read("losses/results.json").groups.map((group) => group["reported.heard"].mean);
  expect(lossy / lossless).toBeCloseTo(0.6, 1);
});
