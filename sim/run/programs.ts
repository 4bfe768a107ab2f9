// What the nodes run in each run of a scenario: Pirrus under each policy, or the user's own protocol.

import { InputError } from "../../common/errors.js";
import type { EngineName } from "../../host/engines/engine.js";
import { nodeModule } from "../../host/model/node-module.js";
import { isWholePirrus } from "../../host/module/own/facts.js";
import { moduleBytesOf } from "../../host/module/own/file.js";
import { type PolicyChoice, standInPolicy } from "../scenario/policy.js";
import type { Scenario } from "../scenario/schema.js";
import { loadNodeModule } from "./modules.js";

export interface Program {
  policy: PolicyChoice;
  moduleBytes: Uint8Array;
  /** The path of the user's file, if the module has code of theirs that must be guarded. */
  ownModule?: string;
  /** What `--policy` must be to run it again, if anything. */
  policyFlag?: string;
}

export interface ProgramOptions {
  engine?: EngineName;
  model?: string;
  module?: string;
  policies?: string | string[];
}

/** Compiles each file once, for however many scenarios. Rejects with an `InputError`. */
export class Programs {
  private readonly builds = new Map<string | undefined, Uint8Array>();
  private own: { bytes: Uint8Array; isPirrus: boolean } | undefined;

  constructor(private readonly options: ProgramOptions) {}

  async of(scenario: Scenario): Promise<Program[]> {
    const { module, model } = this.options;
    if (module !== undefined) return this.ofOwnModule(module, scenario);
    const programs: Program[] = [];
    for (const policy of scenario.policies) {
      const moduleBytes = this.builds.get(policy.file) ?? (await nodeModule(model, policy.file));
      this.builds.set(policy.file, moduleBytes);
      programs.push({ policy, moduleBytes, ownModule: policy.file, policyFlag: policy.name });
    }
    return programs;
  }

  private async ofOwnModule(path: string, { policies, drill }: Scenario): Promise<Program[]> {
    const { options } = this;
    const compiled = options.model ?? policies.find(({ file }) => file)?.file;
    this.own ??= await this.read(path);
    const program = { moduleBytes: this.own.bytes, ownModule: path };
    if (compiled !== undefined && (this.own.isPirrus || options.model !== undefined)) {
      throw new InputError(`--module: ${compiled} is compiled into Pirrus, and cannot go into ${path}`);
    }
    if (this.own.isPirrus) return policies.map((policy) => ({ ...program, policy, policyFlag: policy.name }));
    if (options.policies !== undefined) throw new InputError(`--policy: ${path} is not Pirrus, so it has no policies`);
    if (drill !== undefined) throw new InputError(`drill: ${path} is not Pirrus, so it has no records to recover`);
    return [{ ...program, policy: standInPolicy(path) }];
  }

  private async read(path: string): Promise<{ bytes: Uint8Array; isPirrus: boolean }> {
    const bytes = await moduleBytesOf(path);
    return { bytes, isPirrus: isWholePirrus(await loadNodeModule(bytes, this.options.engine, path)) };
  }
}
