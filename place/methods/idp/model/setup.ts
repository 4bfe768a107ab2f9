// A study's sites and items, as hosts and a hierarchy of objects.

import { InputError } from "../../../../common/errors.js";
import { counted } from "../../../../common/input/remarks.js";
import type { Problem } from "../../../problem.js";
import { Coordinates } from "./coordinates.js";
import { Hierarchy } from "./hierarchy.js";
import type { Network } from "./network.js";

export function noRoom({ workload, study }: Problem): InputError {
  const wanted = counted(workload.items.length, "item");
  return new InputError(`capacity: the sites have no room for ${wanted}, with idp.copies at ${study.idp.copies}`);
}

export class Setup {
  readonly network: Network;
  readonly coordinates: Coordinates;
  readonly hierarchy: Hierarchy;
  /** For each endpoint, and the other way round. The sites that store come first. */
  readonly sites: number[];
  readonly endpoints: Int32Array;
  /** For each object. A level that the log never names has none, and "eu" and "eu/#" are one object. */
  readonly items: number[][];
  /** For each host, the items that it has room for. */
  readonly slots: number[];

  constructor(readonly problem: Problem) {
    const { sites, stores, latencyMs } = problem.network;
    const { copies } = problem.study.idp;
    if (copies > stores.length) {
      throw new InputError(`idp.copies: ${copies} copies do not fit on ${counted(stores.length, "site")}`);
    }
    this.sites = [...new Set([...stores, ...sites.keys()])];
    this.endpoints = new Int32Array(sites.length);
    for (const [endpoint, site] of this.sites.entries()) this.endpoints[site] = endpoint;
    this.network = { hosts: stores.length, roundTripMs: (from, to) => latencyMs(this.sites[from], this.sites[to]) };
    this.coordinates = new Coordinates(this.network);
    this.slots = stores.map((site) => (sites[site].capacity ? problem.slots[site] : Number.POSITIVE_INFINITY));
    this.hierarchy = new Hierarchy(problem.workload.items);
    this.items = Array.from(this.hierarchy.parents, () => []);
    for (const [item, object] of this.hierarchy.objectOfPath.entries()) this.items[object].push(item);
  }
}
