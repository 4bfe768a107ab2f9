// Makes one network of a file of positions and a file of links.

import { plainId } from "../../common/input/ids.js";
import { counted, quoteSome, type Remarks } from "../../common/input/remarks.js";
import type { LinksInput } from "../radio/measured.js";
import type { PositionsInput } from "./types.js";

/** `newIds` has a name for each node that stays. */
function restricted(input: LinksInput, newIds: readonly (string | undefined)[]): LinksInput {
  const ids: string[] = [];
  const nodeOf = newIds.map((id) => (id === undefined ? -1 : ids.push(id) - 1));
  const links: LinksInput["links"] = [];
  const linkOf = input.links.map(({ from, to, delivery }) =>
    nodeOf[from] < 0 || nodeOf[to] < 0 ? -1 : links.push({ from: nodeOf[from], to: nodeOf[to], delivery }) - 1,
  );
  const old = input.changes;
  const stays = (_: number, change: number): boolean => old !== undefined && linkOf[old.links[change]] >= 0;
  const changes = old && {
    timesUs: old.timesUs.filter(stays),
    links: old.links.filter(stays).map((link) => linkOf[link]),
    deliveries: old.deliveries.filter(stays),
    periodUs: old.periodUs,
  };
  return { ...input, ids, links, changes };
}

/** Keeps the nodes that are in both, spelled as the positions spell them. `remarks` are those of the links. */
export function matchNodes(
  positions: PositionsInput,
  links: LinksInput,
  remarks: Remarks,
): { positions: PositionsInput; links: LinksInput } {
  const placed = positions.nodes.map(({ id }) => id);
  const [placedIds, linkedIds] = [new Set(placed), new Set(links.ids)];
  const spare = new Map(placed.filter((id) => !linkedIds.has(id)).map((id) => [plainId(id), id]));
  const matches = links.ids.map((id) => {
    if (placedIds.has(id)) return id;
    const lookalike = spare.get(plainId(id));
    spare.delete(plainId(id));
    return lookalike;
  });
  const matched = new Set(matches);
  if (!matches.some(Boolean)) {
    throw remarks.error(
      `none of its ids (${quoteSome(links.ids)}) is among those of the positions (${quoteSome(placed)})`,
    );
  }
  const report = (ids: string[], fate: string): void => {
    if (ids.length > 0) remarks.warn(`${counted(ids.length, "node")} ${fate}: ${quoteSome(ids)}`);
  };
  report(
    links.ids.filter((id, node) => (matches[node] ?? id) !== id),
    "matched to a position whose id is spelled a little differently",
  );
  report(
    links.ids.filter((_, node) => matches[node] === undefined),
    "left out for having links but no position",
  );
  report(
    placed.filter((id) => !matched.has(id)),
    "left out for having a position but no mention here",
  );
  return {
    positions: { ...positions, nodes: positions.nodes.filter(({ id }) => matched.has(id)) },
    links: restricted(links, matches),
  };
}
