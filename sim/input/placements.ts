// What every format of positions has in common: gaps, repeats, degrees and strays.

import { NodeIds } from "../../common/input/ids.js";
import { median, rangeOf } from "../../common/input/numbers.js";
import { type Degrees, middleOf, project } from "../../common/input/projection.js";
import { counted, quoteSome, type Remarks, type Where } from "../../common/input/remarks.js";
import type { PositionsInput } from "./types.js";

/** One row of a file. In degrees, x is the longitude. */
export interface Placement {
  where: Where;
  id: string;
  x?: number;
  y?: number;
  z?: number;
}

type Placed = Placement & { x: number; y: number };
type Nodes = PositionsInput["nodes"];

const MAX_METRES = 1e8;
/** A stray is this many times further from the middle than the typical node. */
const STRAY_FACTOR = 20;
/** Within this of the middle, a flat map is right to 0.1%. */
const FLAT_METRES = 500_000;

function distance(metres: number): string {
  return metres < 1000 ? `${Number(metres.toPrecision(2))} m` : `${Math.round(metres / 1000)} km`;
}

function isUsable(placement: Placement, inDegrees: boolean, remarks: Remarks): placement is Placed {
  const { where, x, y, z = 0 } = placement;
  const skip = (reason: string): false => {
    remarks.tally(where, `skipped for ${reason}`);
    return false;
  };
  if (x === undefined || y === undefined) return skip("having no position");
  if (inDegrees && x === 0 && y === 0) return skip("lying at latitude 0, longitude 0, which stands for no position");
  if (inDegrees && (Math.abs(y) > 90 || x < -180 || x > 360)) {
    throw remarks.error(`there is no latitude ${y}, longitude ${x}. Are they swapped, or in metres?`, where);
  }
  if (Math.max(Math.abs(x), Math.abs(y), Math.abs(z)) > MAX_METRES) {
    throw remarks.error(`a coordinate is over the limit of ${distance(MAX_METRES)}`, where);
  }
  return true;
}

function named(placement: Placed, remarks: Remarks): Placed {
  const { id, where } = placement;
  if (id !== "") return placement;
  remarks.tally(where, "with no id, named by place in the file");
  return { ...placement, id: typeof where === "number" ? `line-${where}` : where.replace(" ", "-") };
}

const degreesOf = ({ x, y }: Placed): Degrees => ({ latitude: y, longitude: x });

function projected(placements: readonly Placed[], origin: Degrees, remarks: Remarks): Placed[] {
  const [latitude, longitude] = [origin.latitude, origin.longitude].map((degrees) => Number(degrees.toFixed(7)));
  remarks.note(`x and y are metres east and north of latitude ${latitude}, longitude ${longitude}`);
  return placements.map((placement) => ({ ...placement, ...project(degreesOf(placement), origin) }));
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
      `${counted(moves.size, "node")} changed position, by up to ${distance(furthestFirst[0][1])}: ${quoteSome(furthestFirst.map(([id]) => id))}`,
    );
  }
  return latest;
}

/** Zero would put a node far below neighbours whose heights are above sea level. */
function withHeights(placements: readonly Placed[], remarks: Remarks): Nodes {
  const heights = placements.flatMap(({ z }) => z ?? []);
  const usual = heights.length > 0 ? median(heights) : 0;
  return placements.map(({ where, id, x, y, z }) => {
    if (z === undefined && heights.length > 0) remarks.tally(where, `with no height, given the median of ${usual} m`);
    return { id, x, y, z: z ?? usual };
  });
}

function warnOfOddities(nodes: Nodes, inDegrees: boolean, remarks: Remarks): void {
  const [middleX, middleY] = [median(nodes.map(({ x }) => x)), median(nodes.map(({ y }) => y))];
  const distances = nodes.map(({ x, y }) => Math.hypot(x - middleX, y - middleY));
  const [typical, furthest] = [median(distances), rangeOf(distances).highest];
  const strays = nodes.filter((_, node) => typical > 0 && distances[node] > STRAY_FACTOR * typical);
  if (strays.length > 0) {
    remarks.warn(
      `${counted(strays.length, "node")} kept, though up to ${distance(furthest)} from the rest: ${quoteSome(strays.map(({ id }) => id))}`,
    );
  } else if (inDegrees && furthest > FLAT_METRES) {
    remarks.warn(`nodes lie up to ${distance(furthest)} from the middle, where a flat map stretches distances`);
  }
  const offset = Math.max(Math.abs(middleX), Math.abs(middleY));
  if (!inDegrees && furthest > 0 && typical < 0.25 && offset > 1 && offset <= 180) {
    remarks.warn('read as metres, most nodes lie within 25 cm. If these are degrees, head the columns "lat" and "lon"');
  }
  const spots = new Set<string>();
  const stacked = nodes.filter(({ x, y, z }) => spots.size === spots.add(`${x} ${y} ${z}`).size);
  if (stacked.length > 0) {
    remarks.warn(
      `${counted(stacked.length, "node")} kept at the very position of another: ${quoteSome(stacked.map(({ id }) => id))}`,
    );
  }
}

export function placeNodes(placements: readonly Placement[], inDegrees: boolean, remarks: Remarks): PositionsInput {
  const usable = placements
    .filter((placement) => isUsable(placement, inDegrees, remarks))
    .map((placement) => named(placement, remarks));
  if (usable.length === 0) throw remarks.emptyError("it holds no node with a position");
  const origin = inDegrees ? middleOf(usable.map(degreesOf)) : undefined;
  const nodes = withHeights(latestOfEach(origin ? projected(usable, origin, remarks) : usable, remarks), remarks);
  warnOfOddities(nodes, inDegrees, remarks);
  return { nodes, frame: origin ? { kind: "degrees", origin } : { kind: "metres" } };
}
