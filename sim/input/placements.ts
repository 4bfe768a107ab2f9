// What every format of positions has in common: gaps, repeats, degrees and strays.

import { NodeIds } from "../../common/input/ids.js";
import { median } from "../../common/input/numbers.js";
import { counted, quoteSome, type Remarks } from "../../common/input/remarks.js";
import type { CoordinateSystem } from "../../common/input/systems.js";
import { flatten } from "./flatten.js";
import { distance, questionMetres, warnOfOddities } from "./site-checks.js";
import type { Placed, Placement, PositionsInput } from "./types.js";

const MAX_METRES = 1e8;
/** What many archives write for no value. */
const MISSING_CODE = -9999;

/** Returns the placement, without what stands for no value. */
export function checkRange(placement: Placement, system: CoordinateSystem | undefined, remarks: Remarks): Placement {
  const { where, x = 0, y = 0, z = 0 } = placement;
  if (x === MISSING_CODE && y === MISSING_CODE) return { where, id: placement.id };
  if (system?.kind === "degrees" && (Math.abs(y) > 90 || x < -180 || x > 360)) {
    const remedy = `If they are metres, say ${remarks.option("coordinates", "metres")}`;
    throw remarks.unreadable(`there is no latitude ${y}, longitude ${x}. Are they swapped? ${remedy}`, where);
  }
  if (Math.max(Math.abs(x), Math.abs(y), Math.abs(z)) > MAX_METRES) {
    throw remarks.unreadable(`a coordinate is over the limit of ${distance(MAX_METRES)}`, where);
  }
  return z === MISSING_CODE ? { ...placement, z: undefined } : placement;
}

function isPlaced(placement: Placement, inDegrees: boolean, remarks: Remarks): placement is Placed {
  const { where, x, y } = placement;
  if (x === undefined || y === undefined) remarks.tally(where, "skipped for having no position");
  else if (inDegrees && x === 0 && y === 0)
    remarks.tally(where, "skipped for lying at latitude 0, longitude 0, which stands for no position");
  else return true;
  return false;
}

function named(placement: Placed, remarks: Remarks): Placed {
  const { id, where } = placement;
  if (id !== "") return placement;
  remarks.tally(where, "with no id, named by place in the file");
  return { ...placement, id: typeof where === "number" ? `line-${where}` : where.replace(" ", "-") };
}

function latestOfEach(placements: readonly Placed[], remarks: Remarks): Placed[] {
  const ids = new NodeIds(remarks);
  const latest: Placed[] = [];
  const moves = new Map<string, number>();
  for (const placement of placements) {
    const node = ids.indexOf(placement.id, placement.where);
    if (latest[node]) {
      remarks.tally(placement.where, "with an id seen before, where the last position counts");
      const metres = Math.hypot(placement.x - latest[node].x, placement.y - latest[node].y);
      if (metres > 0) moves.set(placement.id, Math.max(metres, moves.get(placement.id) ?? 0));
    }
    latest[node] = placement;
  }
  ids.warnOfLookalikes();
  if (moves.size > 0) {
    const furthestFirst = [...moves].sort((a, b) => b[1] - a[1]);
    remarks.warn(
      `${counted(moves.size, "node")} changed position, by up to ${distance(furthestFirst[0][1])}: ${quoteSome(furthestFirst.map(([id]) => id))}${remarks.remedy("id", "COLUMN")}`,
    );
  }
  return latest;
}

/** Zero would put a node far below neighbours whose heights are above sea level. */
function withHeights(placements: readonly Placed[], remarks: Remarks): PositionsInput["nodes"] {
  const heights = placements.flatMap(({ z }) => z ?? []);
  const usual = heights.length > 0 ? median(heights) : 0;
  return placements.map(({ where, id, x, y, z }) => {
    if (z === undefined && heights.length > 0) remarks.tally(where, `with no height, given the median of ${usual} m`);
    return { id, x, y, z: z ?? usual };
  });
}

/** With no `system`, they are metres unless they look like something else. */
export function placeNodes(
  placements: readonly Placement[],
  system: CoordinateSystem | undefined,
  remarks: Remarks,
): PositionsInput {
  const usable = placements
    .filter((placement) => isPlaced(placement, system?.kind === "degrees", remarks))
    .map((placement) => named(placement, remarks));
  if (usable.length === 0) throw remarks.emptyError("it holds no node with a position");
  if (!system) questionMetres(usable, remarks);
  const { points, frame } = flatten(usable, system ?? { kind: "metres" }, remarks);
  const positions = { nodes: withHeights(latestOfEach(points, remarks), remarks), frame };
  warnOfOddities(positions, remarks);
  return positions;
}
