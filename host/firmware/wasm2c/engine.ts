// A module as C, for chips with too little RAM or too little time for an interpreter.

import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { join } from "node:path";
import { ARM_GCC, cached, inScratchFolder, runTool } from "../../../common/toolchain.js";
import { outlineOf } from "../../module/outline.js";
import { calledExports, type ModuleRole } from "../exports.js";
import { coreSources, sourcesIn } from "../sources.js";

const NODE = { command: process.execPath, packages: "nodejs" };
const ARGUMENTS = ["first", "second", "third"].map((name) => `, arguments.${name}`);

function descriptorSource(role: ModuleRole, module: Uint8Array): string {
  const { imports, memoryBytes } = outlineOf(module);
  const cases = calledExports(module).map(
    ({ constant, name, parameters }) =>
      `  case ${constant}: return w2c_${role}_${name}(&instance${ARGUMENTS.slice(0, parameters).join("")});\n`,
  );
  const exportBits = calledExports(module).map(({ constant }) => `1u << ${constant}`);
  return `#include "translated.c"
#include "pirrus_module.h"

static w2c_${role} instance;
static uint64_t memory[${Math.ceil(memoryBytes / 8)}];

static void instantiate(void) { wasm2c_${role}_instantiate(&instance${imports.length > 0 ? ", NULL" : ""}); }

static uint32_t call(PirrusExport function, PirrusArguments arguments) {
  switch (function) {
${cases.join("")}  default: pirrus_wasm2c_trap();
  }
}

PirrusModule pirrus_${role}_module = {instantiate, call, (uint8_t *)memory, ${memoryBytes}, ${exportBits.join(" | ")}};
`;
}

/** An object file. It is cached by itself, since it takes most of a build's time and no application changes it. */
export function translatedModule(role: ModuleRole, module: Uint8Array, flags: readonly string[]): Promise<Uint8Array> {
  const files = {
    ...sourcesIn("wasm2c"),
    "pirrus_engine.h": coreSources()["pirrus_engine.h"],
    "module.c": descriptorSource(role, module),
    "module.wasm": module,
  };
  return cached(`wasm2c-${role}`, [files, flags], () =>
    inScratchFolder(files, async (folder) => {
      const wasm2c = createRequire(import.meta.url).resolve("wabt/bin/wasm2c");
      await runTool(NODE, [wasm2c, "module.wasm", `--module-name=${role}`, "-o", "translated.c"], folder);
      await runTool(ARM_GCC, [...flags, "-std=gnu11", "-DNDEBUG", "-c", "module.c"], folder);
      return readFile(join(folder, "module.o"));
    }),
  );
}
