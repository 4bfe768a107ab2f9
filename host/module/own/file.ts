// The bytes that `--module FILE` stands for.

import { InputError } from "../../../common/errors.js";
import { readUsersFile } from "./source.js";

const WASM_MAGIC = "\0asm";
const MOST_MIB = 16;

/** A `.wasm` file's own, or what an AssemblyScript file compiles to. Rejects with an `InputError`. */
export async function moduleBytesOf(path: string): Promise<Uint8Array> {
  const contents = readUsersFile(path, "module", MOST_MIB);
  if (contents.toString("latin1", 0, WASM_MAGIC.length) === WASM_MAGIC) return Uint8Array.from(contents);
  if (/\.ts$/i.test(path)) return (await import("./compile.js")).compileOwnModule(path);
  throw new InputError(
    `${path}: expected a WebAssembly module, or AssemblyScript in a .ts file. Compile any other language to .wasm first`,
  );
}
