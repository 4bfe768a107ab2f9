// Compiles a user's protocol from AssemblyScript. It may be in many files, and import "pirrus/sdk".

import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import asc from "assemblyscript/asc";
import { InputError, messageOf } from "../../../common/errors.js";
import { packagePath } from "../../../common/paths.js";
import { errorsIn, readSource } from "./source.js";

/** Wherever the compiler looks for this package, it finds the one that is running. */
const IN_PACKAGE = /.*[\\/]node_modules[\\/]pirrus[\\/](.*)/;
const ADDED_ENTRY = "pirrus-entry";
const SDK = "~lib/pirrus/assembly/sdk";

/** A board backs memory only up to `__heap_base`. */
const ADDED_SOURCE = `
import "pirrus/sdk";
export { __heap_base };`;

/** By the path of the entry, with the text of each file that it was made from. A test file asks once for each test. */
const compiled = new Map<string, { sources: Map<string, string>; bytes: Uint8Array }>();

function packageFile(path: string): string | null {
  if (path === "sdk.ts") return 'export * from "./assembly/sdk/index";';
  return /^assembly[\\/]/.test(path) && existsSync(packagePath(path)) ? readFileSync(packagePath(path), "utf8") : null;
}

/** The modules' own settings, but a user's assertions stay, and say what failed. */
function compilerSettings(): string {
  const { options } = JSON.parse(readFileSync(packagePath("asconfig.json"), "utf8"));
  return JSON.stringify({ options: { ...options, noAssert: false, use: [`abort=${SDK}/console/logAndTrap`] } });
}

function explain(path: string, entryName: string, compilerOutput: string): InputError {
  const locate = (_: string, file: string, line: string, column: string): string => {
    const inFolder = file === entryName ? path : join(dirname(path), file);
    return `in ${file.startsWith("~lib/") ? file : inFolder}:${line}:${column}`;
  };
  const report = errorsIn(compilerOutput)
    .join("")
    .replace(/(?<=└─ )in (.+)\((\d+),(\d+)\)/g, locate);
  return new InputError(`${path} does not compile:\n\n${report.trimEnd() || compilerOutput}`);
}

export async function compileOwnModule(path: string): Promise<Uint8Array> {
  const [entry, folder] = [resolve(path), dirname(resolve(path))];
  const known = compiled.get(entry);
  if (known && [...known.sources].every(([file, text]) => existsSync(file) && readSource(file, "source") === text)) {
    return known.bytes;
  }
  const sources = new Map([[entry, readSource(path, "source")]]);
  const entryName = basename(path).replace(/ts$/i, "ts");
  const readFile = (name: string, base: string): string | null => {
    const file = resolve(base, name);
    if (file === join(folder, entryName)) return sources.get(entry) ?? null;
    if (file === join(folder, `${ADDED_ENTRY}.ts`)) return ADDED_SOURCE;
    if (file === join(folder, "asconfig.json")) return compilerSettings();
    // The user's own files may lie in the package too, as its examples do.
    const fromPackage = packageFile(IN_PACKAGE.exec(file)?.[1] ?? "");
    if (fromPackage !== null || !existsSync(file)) return fromPackage;
    return sources.set(file, readSource(file, "source")).get(file) ?? null;
  };
  let bytes: Uint8Array | undefined;
  const writeFile = (_: string, contents: Uint8Array | string): void => {
    if (typeof contents !== "string") bytes = contents;
  };
  const flags = ["--baseDir", folder, "--outFile", "module.wasm", "--noColors"];
  const { error, stderr } = await asc.main([`./${entryName}`, `${ADDED_ENTRY}.ts`, ...flags], { readFile, writeFile });
  if (error || !bytes) throw explain(path, entryName, stderr.toString() || messageOf(error));
  compiled.set(entry, { sources, bytes });
  return bytes;
}
