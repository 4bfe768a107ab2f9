// Copies wasm3 into dist/. It comes inside a React Native package, which those who install Pirrus should be spared.

import { mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { interpreterSourcesIn, SHIPPED_WASM3_FOLDER, wasm3Licence } from "../engines/wasm3-source.js";

export function copyWasm3(): void {
  const carrier = dirname(createRequire(import.meta.url).resolve("wasm3-src/package.json"));
  const files = { ...interpreterSourcesIn(join(carrier, "cpp")), LICENSE: wasm3Licence() };
  mkdirSync(SHIPPED_WASM3_FOLDER, { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(SHIPPED_WASM3_FOLDER, name), text);
}
