// What hosts need to know of a user's module.

import type { LoadedModule } from "../../engines/engine.js";

/** Plain data, found before it runs. */
export interface ModuleFacts {
  /** What messages call it. */
  name: string;
  functions: string[];
  hasStatus: boolean;
  /** It has Pirrus's tables, so it is a build of Pirrus or of one of its parts. */
  isOfPirrus: boolean;
  /** It has all of a node's exports too, and so keeps the store that Pirrus's own measures read. */
  isWholePirrus: boolean;
}

/** A user's module, which any host of Pirrus can run. */
export interface OwnModule extends LoadedModule {
  readonly facts: ModuleFacts;
}

export function isOwn(module: LoadedModule): module is OwnModule {
  return "facts" in module;
}

export function isOfPirrus(module: LoadedModule): boolean {
  return !isOwn(module) || module.facts.isOfPirrus;
}

export function isWholePirrus(module: LoadedModule): boolean {
  return !isOwn(module) || module.facts.isWholePirrus;
}
