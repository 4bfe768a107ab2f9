// Compiles node.wasm with a user's functions in place of the built-in failure model, the choice of holders, or both.

import { InputError, messageOf } from "../../common/errors.js";
import { compileModule } from "../build/compile.js";
import { MEMORY_BUDGET_BYTES } from "../module/budget.js";
import { errorsIn } from "../module/own/source.js";

export interface UsersFile {
  kind: keyof typeof SLOTS;
  path: string;
  text: string;
}

interface Slot {
  signature: string;
  /** The class that the function takes, and the source of `pirrus/KIND`, which has it. */
  parameter: string;
  api: string;
  /** The file whose place it takes. Calling the user's function from there makes the compiler check its signature. */
  replaced: string;
  adapter: string;
  /** Other files that it makes needless. */
  stubs?: Record<string, string>;
}

const MODEL_ADAPTER = `
import { failurePpm as usersFailurePpm } from "../../user/model";
import { Health } from "./health";
export function failurePpm(health: Health): u32 { return usersFailurePpm(health); }`;

const POLICY_ADAPTER = `
import { chooseHolders } from "../../user/policy";
import { beginChoice, endChoice } from "../sdk/choice";
export function selectHolders(): void { chooseHolders(beginChoice()); endChoice(); }`;

const SLOTS: Record<"model" | "policy", Slot> = {
  model: {
    signature: "export function failurePpm(health: Health): u32",
    parameter: "Health",
    api: "assembly/failure/model-api",
    replaced: "assembly/failure/model.ts",
    adapter: MODEL_ADAPTER,
  },
  policy: {
    signature: "export function chooseHolders(peers: Peers): void",
    parameter: "Peers",
    api: "assembly/sdk/policy",
    replaced: "assembly/select/greedy.ts",
    adapter: POLICY_ADAPTER,
    // This module never runs `lean`, whose choice leaves its room to the user's.
    stubs: {
      "assembly/lean/cheapest.ts": "export function selectCheapest(hops: u32, isFinal: bool): bool { return true; }",
    },
  },
};

/** Undefined unless the errors are in this file. */
function blame({ kind, path }: UsersFile, errors: readonly string[]): InputError | undefined {
  const { signature, parameter, replaced } = SLOTS[kind];
  const located = errors.filter((text) => text.includes(`in user/${kind}.ts(`));
  if (located.length > 0) {
    const report = located.join("").replace(/user\/\w+\.ts\((\d+),(\d+)\)/g, (_, line, at) => `${path}:${line}:${at}`);
    const hint = /not found/.test(report) ? `\n\nA ${kind} is one file, and imports only "pirrus/${kind}".` : "";
    return new InputError(`${path} does not compile:\n\n${report.trimEnd()}${hint}`);
  }
  if (!errors.some((text) => text.includes(`in ${replaced}(`))) return undefined;
  return new InputError(`${path}: a ${kind} must have "${signature}", with ${parameter} from "pirrus/${kind}"`);
}

/** Keeps the errors that are the user's, and points them at the user's file. */
function explain(files: readonly UsersFile[], compilerOutput: string): Error {
  const errors = errorsIn(compilerOutput);
  const blamed = files.map((file) => blame(file, errors)).find(Boolean);
  if (blamed) return blamed;
  const paths = files.map(({ path }) => path).join(" with ");
  const [, memoryBytes] = /Low memory limit exceeded by static data: (\d+)/.exec(compilerOutput) ?? [];
  if (memoryBytes) {
    return new InputError(`${paths}: the module needs ${memoryBytes} bytes of memory, but has ${MEMORY_BUDGET_BYTES}`);
  }
  return new InputError(`${paths} does not compile:\n\n${errors.join("").trimEnd() || compilerOutput}`);
}

export async function compileNodeWith(files: readonly UsersFile[]): Promise<Uint8Array> {
  const sources: Record<string, string> = {};
  for (const { kind, text } of files) {
    const { api, replaced, adapter, stubs } = SLOTS[kind];
    Object.assign(sources, stubs, {
      [replaced]: adapter,
      [`node_modules/pirrus/${kind}.ts`]: `export * from "../../${api}";`,
      [`user/${kind}.ts`]: text,
    });
  }
  try {
    return await compileModule("node", { sources });
  } catch (error) {
    throw explain(files, messageOf(error));
  }
}
