// Meshtasticator's nodeConfig.yaml: each node's number, with x, y and z in metres among its settings.

import { parseYaml } from "../../../common/input/yaml.js";
import type { PositionsReading, Source } from "../types.js";
import { positionsFromTree } from "./json.js";

export function isMeshtasticator(start: string): boolean {
  return /^ *["']?\d+["']?: *(\{.*)?$/m.test(start) && /^ +x:|[{,] ?x:/m.test(start);
}

export function readMeshtasticator(text: string, source: Source): PositionsReading {
  return { positions: positionsFromTree(parseYaml(text, source.remarks).value, source, { kind: "metres" }) };
}
