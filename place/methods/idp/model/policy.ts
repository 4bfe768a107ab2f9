// What a placement method decides while a run goes on, and what it is told.

import type { Kernel } from "../../../../common/kernel/kernel.js";
import type { Random } from "../../../../common/random.js";
import type { Accounts } from "./accounts.js";
import type { Coordinates } from "./coordinates.js";
import type { Database } from "./database.js";
import type { Host, Replica } from "./host.js";
import { cheapest, type Network, type Route } from "./network.js";

/** What a user asked. */
export interface Query {
  readonly issuedUs: number;
  readonly bytesPerObject: number;
  readonly onDone: (tookUs: number) => void;
  /** Until it is answered or times out. */
  isOpen: boolean;
}

/** A query or a subquery: one endpoint asks one host for the subtree under an object. */
export interface Request<Notes = unknown> {
  readonly object: number;
  readonly from: number;
  readonly host: Host<Notes>;
  readonly route: Route;
  /** The request that this one is a subquery of. */
  readonly parent: Request<Notes> | undefined;
  readonly query: Query;
  /** How long it stood in the host's queue. */
  waitedUs: number;
  /** Subqueries that have not been answered. */
  pending: number;
  /** What the answer holds so far. */
  objects: number;
}

export interface World<Notes> {
  kernel: Kernel;
  network: Network;
  coordinates: Coordinates;
  database: Database<Notes>;
  accounts: Accounts;
  random: Random;
}

export interface Policy<Notes> {
  /** The host that an endpoint asks for an object. A host that lacks it passes the request on. */
  choose(from: number, object: number): Host<Notes>;
  route(from: number, host: number): Route;
  /** For a policy whose writes go to the replica that it chooses, and from there along an overlay. */
  overlay?: { relayOf(replica: Replica<Notes>, writer: number): number };
  onRead?(replica: Replica<Notes>, request: Request<Notes>): void;
  onSubquery?(host: Host<Notes>, object: number): void;
  onWrite?(replica: Replica<Notes>, from: number): void;
  /** The answer has reached the endpoint that asked. */
  onAnswer?(request: Request<Notes>): void;
  /** The host dropped the request, and the endpoint that asked has given up. */
  onSilence?(request: Request<Notes>): void;
  review?: { periodUs: number; run(): void };
}

export interface Strategy<Notes> {
  newNotes(): Notes;
  start(world: World<Notes>): Policy<Notes>;
}

export function nearestHolder<Notes>({ database, network }: World<Notes>, from: number, object: number): Host<Notes> {
  const copies = database.copies[object];
  return (cheapest(copies, ({ host }) => network.roundTripMs(from, host.id)) ?? copies[0]).host;
}
