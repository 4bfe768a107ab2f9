// What the lab runs: a scenario with its files, in a form that can be edited and sent to another thread.

import type { ModuleFacts } from "../../host/module/own/facts.js";
import type { PositionsInput } from "../input/types.js";

/** A scenario's event, done by hand. */
export interface Strike {
  at: string;
  type: "kill" | "reboot";
  nodes: string[];
}

/** The user's own protocol, or Pirrus with their selection rule. Bytes are in base64. */
export interface OwnCode {
  /** A rule runs only while the policy is `fileName`. */
  kind: "module" | "policy";
  /** What a replay needs: the compiled module, or the rule's source. */
  fileName: string;
  file: string;
  /** What the lab runs, and what is known of it. */
  metered: string;
  hash: string;
  facts: ModuleFacts;
}

export interface Experiment {
  name: string;
  /** By dotted key, as a scenario file has them. A path is the name of one of `files`. */
  settings: Record<string, unknown>;
  files: Record<string, Uint8Array>;
  /** They follow the scenario's own events. */
  strikes: Strike[];
  own?: OwnCode;
}

export const SCENARIO_FILE = "scenario.yaml";
const POSITIONS_KEY = "topology.positions";
const REPLACED_BY_POSITIONS = /^topology\.(positions|nodes|kind|columns|spacing)$|^read\.positions\./;

export function bytesOf(base64: string): Uint8Array {
  return Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
}

/** A name that no other file has, and that is safe to unpack on any system. */
export function freeFileName(wanted: string, files: Experiment["files"]): string {
  const safe = wanted.replace(/[^\p{L}\p{N}._ -]/gu, "_").replace(/^[._ -]*/, "") || "file";
  const taken = new Set([SCENARIO_FILE, ...Object.keys(files)].map((name) => name.toLowerCase()));
  let name = safe;
  for (let count = 2; taken.has(name.toLowerCase()); count++) name = `${count}-${safe}`;
  return name;
}

/** An empty text puts a key back to its default. */
export function withSettings(experiment: Experiment, changes: Record<string, string>): Experiment {
  const settings = Object.entries({ ...experiment.settings, ...changes }).filter(([, value]) => value !== "");
  return { ...experiment, settings: Object.fromEntries(settings) };
}

/** These are other nodes, so what was done to the old ones is forgotten. */
export function withPositionsFile(experiment: Experiment, wantedName: string, bytes: Uint8Array): Experiment {
  const settings = Object.entries(experiment.settings).filter(([key]) => !REPLACED_BY_POSITIONS.test(key));
  const files = Object.fromEntries(
    Object.entries(experiment.files).filter(([name]) => settings.some(([, value]) => value === name)),
  );
  const name = freeFileName(wantedName, files);
  return {
    ...experiment,
    settings: { ...Object.fromEntries(settings), [POSITIONS_KEY]: name },
    files: { ...files, [name]: bytes },
    strikes: [],
  };
}

/** Keeps what was done to the nodes that are still there. */
export function withNodes(experiment: Experiment, nodes: PositionsInput["nodes"]): Experiment {
  const text = `[\n${nodes.map((node) => `  ${JSON.stringify(node)}`).join(",\n")}\n]\n`;
  const ids = new Set(nodes.map(({ id }) => id));
  const strikes = experiment.strikes
    .map((strike) => ({ ...strike, nodes: strike.nodes.filter((id) => ids.has(id)) }))
    .filter((strike) => strike.nodes.length > 0);
  const moved = withPositionsFile(experiment, "positions.json", new TextEncoder().encode(text));
  // A few nodes that are close together could pass for degrees.
  return { ...withSettings(moved, { "read.positions.coordinates": "metres" }), strikes };
}
