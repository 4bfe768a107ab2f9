import { distanceMetres, type Position } from "./topology.js";

/** Who hears whom. The links of sender n are those from `firstLink[n]` up to `firstLink[n + 1]`. */
export interface Links {
  readonly firstLink: Int32Array;
  readonly receiver: Int32Array;
  /** The chance that a frame which meets no collision arrives. */
  readonly delivery: Float64Array;
}

export interface Link {
  receiver: number;
  delivery: number;
}

export function packLinks(linksBySender: readonly (readonly Link[])[]): Links {
  const firstLink = new Int32Array(linksBySender.length + 1);
  for (const [sender, links] of linksBySender.entries()) firstLink[sender + 1] = firstLink[sender] + links.length;
  const all = linksBySender.flat();
  return {
    firstLink,
    receiver: Int32Array.from(all, (link) => link.receiver),
    delivery: Float64Array.from(all, (link) => link.delivery),
  };
}

/** Each node's neighbours, in order. Cells as wide as the range keep the work linear in the nodes. */
export function nodesInRange(positions: readonly Position[], rangeMetres: number): number[][] {
  // A grid whose spacing equals the range must not lose links to rounding.
  const reachMetres = rangeMetres * (1 + 1e-9);
  const cellOf = ({ x, y }: Position, right = 0, down = 0): string =>
    `${Math.floor(x / reachMetres) + right},${Math.floor(y / reachMetres) + down}`;
  const cells = new Map<string, number[]>();
  for (const [node, position] of positions.entries()) {
    const cell = cells.get(cellOf(position));
    if (cell) cell.push(node);
    else cells.set(cellOf(position), [node]);
  }
  return positions.map((position, node) =>
    [-1, 0, 1]
      .flatMap((right) => [-1, 0, 1].flatMap((down) => cells.get(cellOf(position, right, down)) ?? []))
      .filter((other) => other !== node && distanceMetres(position, positions[other]) <= reachMetres)
      .sort((a, b) => a - b),
  );
}

export function diskLinks(positions: readonly Position[], rangeMetres: number, loss: number): Links {
  const neighbours = nodesInRange(positions, rangeMetres);
  return packLinks(neighbours.map((receivers) => receivers.map((receiver) => ({ receiver, delivery: 1 - loss }))));
}
