// A draft as a scenario file, which lies beside a file of all its nodes.

import { parsedIfText } from "../../../common/settings/fields.js";
import { isMapping } from "../../../common/settings/parse.js";
import { METRES, parseQuantity } from "../../../common/settings/units.js";
import { yaml } from "../../../common/settings/yaml.js";
import { SCENARIO_KEYS } from "../../scenario/grammar.js";
import { isPath, pathFrom } from "../../scenario/load.js";
import { latestIn } from "../../scenario/overridden.js";
import { LAYOUT_KEYS } from "../../scenario/schema.js";
import type { Draft } from "../draft.js";

export const SCENARIO_HEADING = "# From pirrus plan, with its advice applied.";

const PLACE_KEYS = ["events", "failure.zones", "temperature.spots"];

export interface NodesFile {
  name: string;
  /** Metres are counted from the middle of a file in degrees, which moves as nodes are added. */
  shift: { x: number; y: number };
}

function shifted(place: unknown, shift: NodesFile["shift"]): unknown {
  if (!isMapping(place) || place.x === undefined) return place;
  const [x, y] = (["x", "y"] as const).map((axis) => {
    const metres = (parseQuantity(String(place[axis]), METRES) ?? 0) + shift[axis];
    return `${Number(metres.toFixed(2))}m`;
  });
  return { ...place, x, y };
}

/** Only what was set is written, so that keys which follow from others go on doing so. */
export function scenarioText({ settings }: Draft, folder: string, nodes: NodesFile | undefined): string {
  const writtenFor = (key: string): unknown => {
    if (key === "topology.positions") return nodes?.name;
    const setting = latestIn(settings, key);
    // The new file of nodes leaves no doubt about how to read it.
    if (!setting || LAYOUT_KEYS.test(key) || key.startsWith("read.positions.")) return undefined;
    if (isPath(setting)) return pathFrom(folder, String(setting.value));
    if (!nodes || !PLACE_KEYS.includes(key)) return setting.value;
    return (parsedIfText(setting.value) as unknown[]).map((place) => shifted(place, nodes.shift));
  };
  const { Document, isSeq, visit } = yaml();
  const document = new Document({});
  for (const { path, fallback } of SCENARIO_KEYS) {
    const value = path[0] === "version" ? fallback : writtenFor(path.join("."));
    if (value !== undefined) document.setIn(path, document.createNode(value));
  }
  visit(document, {
    Map(_, item, ancestors) {
      item.flow = isSeq(ancestors.at(-1));
    },
  });
  return `${SCENARIO_HEADING}\n\n${document.toString({ lineWidth: 0 })}`;
}
