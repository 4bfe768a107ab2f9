// The bytes that a simulation or a board runs: node.wasm, or the same with the user's failure model or selection rule.

import { readFile } from "node:fs/promises";
import { InputError } from "../../common/errors.js";
import { packagePath } from "../../common/paths.js";
import { cached } from "../../common/toolchain.js";
import { readModule } from "../module/load.js";
import { readSource } from "../module/own/source.js";
import type { UsersFile } from "./compile-model.js";

function usersFile(kind: UsersFile["kind"], path: string | undefined): UsersFile[] {
  return path === undefined ? [] : [{ kind, path, text: readSource(path, kind) }];
}

/** Each is the path of an AssemblyScript file. Rejects with an `InputError` if one is at fault. */
export async function nodeModule(model?: string, policy?: string): Promise<Uint8Array> {
  const builtIn = await readModule("node");
  const files = [...usersFile("model", model), ...usersFile("policy", policy)];
  if (files.length === 0) return builtIn;
  // Alone first, so that what is left to go wrong is the policy's doing.
  if (files.length > 1) await nodeModule(model);
  const buildInputs = await readFile(packagePath("dist/generated/inputs.sha256"), "utf8");
  return cached("model", [buildInputs, files.map(({ kind, text }) => [kind, text])], async () => {
    const { compileNodeWith } = await import("./compile-model.js");
    const { breachOf } = await import("./contract.js");
    const { failedTrialOf } = await import("./trial.js");
    const bytes = await compileNodeWith(files);
    const cause = breachOf(bytes, builtIn) ?? (await failedTrialOf(bytes));
    const { kind, path } = files[files.length - 1];
    if (cause) throw new InputError(`${path}: the ${kind} cannot be used: ${cause}`);
    return bytes;
  });
}
