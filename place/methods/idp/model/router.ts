// Carries queries down the hierarchy and their answers back up, and writes to every replica.

import { US_PER_SECOND } from "../../../../common/time.js";
import { Agenda } from "./agenda.js";
import { nearestHolder, type Policy, type Query, type Request, type World } from "./policy.js";

export const TIMEOUT_US = 8 * US_PER_SECOND;

/** Called once. A query that times out takes `TIMEOUT_US`, and one that is answered takes less. */
export type OnDone = (tookUs: number) => void;

export class Router<Notes> {
  private readonly arrivals: Agenda<Request<Notes>>;
  private readonly answers: Agenda<Request<Notes>>;
  private readonly silences: Agenda<Request<Notes>>;
  private readonly deadlines: Agenda<Query>;

  constructor(
    private readonly world: World<Notes>,
    private readonly policy: Policy<Notes>,
  ) {
    this.deadlines = new Agenda(world.kernel, (query) => close(query, TIMEOUT_US));
    this.arrivals = new Agenda(world.kernel, (request) => this.serve(request));
    this.answers = new Agenda(world.kernel, (request) => this.receive(request));
    this.silences = new Agenda(world.kernel, (request) => policy.onSilence?.(request));
  }

  /** `bytes` is the size of the whole answer. Returns the host that is asked. */
  read(from: number, object: number, bytes: number, onDone: OnDone): number {
    const { nowUs } = this.world.kernel;
    const bytesPerObject = bytes / (this.world.database.hierarchy.ends[object] - object);
    const query = { issuedUs: nowUs, bytesPerObject, onDone, isOpen: true };
    this.deadlines.add(nowUs + TIMEOUT_US, query);
    return this.send(nowUs, from, object, query, undefined).host.id;
  }

  /**
   * The nearest replica acknowledges a write and passes it on. It is never dropped, and to save events it joins
   * every queue as it is sent. Returns the host that acknowledges.
   */
  write(from: number, object: number, bytes: number, onDone: OnDone): number {
    const { policy, world } = this;
    const { accounts, database, kernel } = world;
    const first = policy.overlay ? policy.choose(from, object) : nearestHolder(world, from, object);
    const route = policy.route(from, first.id);
    accounts.noteMessage(route, bytes);
    accounts.noteUpdate(object, first.id, bytes);
    for (const replica of database.copies[object]) {
      const { host } = replica;
      const relay = policy.overlay?.relayOf(replica, from) ?? first.id;
      accounts.noteCarried("writes", 1, host === first ? route.delayUs : policy.route(relay, host.id).delayUs);
      host.enqueue(kernel.nowUs, 1);
      policy.onWrite?.(replica, from);
    }
    onDone(2 * route.delayUs + first.waitUs(kernel.nowUs));
    return first.id;
  }

  private send(atUs: number, from: number, object: number, query: Query, parent?: Request<Notes>): Request<Notes> {
    const host = this.policy.choose(from, object);
    const route = this.policy.route(from, host.id);
    const request = { query, parent, object, from, host, route, waitedUs: 0, pending: 0, objects: 0 };
    this.arrivals.add(atUs + route.delayUs, request);
    return request;
  }

  private serve(request: Request<Notes>): void {
    const { nowUs } = this.world.kernel;
    const { host, query } = request;
    const missing = this.readLocally(request);
    const operations = request.objects + missing.length;
    const deadlineUs = query.issuedUs + TIMEOUT_US;
    request.waitedUs = host.waitUs(nowUs);
    // A host drops what it could not even begin in time.
    if (nowUs + request.waitedUs >= deadlineUs) {
      host.offeredOperations += operations;
      this.silences.add(deadlineUs, request);
      return;
    }
    const doneUs = host.enqueue(nowUs, operations);
    request.pending = missing.length;
    this.world.accounts.noteSubqueries(missing.length);
    for (const object of missing) this.send(doneUs, host.id, object, query, request);
    if (missing.length === 0) this.answer(doneUs, request);
  }

  /** Reads down from the requested object, and returns the roots of the subtrees that must come from other hosts. */
  private readLocally(request: Request<Notes>): number[] {
    const { ends } = this.world.database.hierarchy;
    const { host } = request;
    const missing: number[] = [];
    for (let object = request.object; object < ends[request.object]; ) {
      const replica = host.replicas.get(object);
      if (replica) {
        this.policy.onRead?.(replica, request);
        request.objects++;
        object++;
      } else {
        this.policy.onSubquery?.(host, object);
        missing.push(object);
        object = ends[object];
      }
    }
    return missing;
  }

  private answer(atUs: number, request: Request<Notes>): void {
    const { route, objects, query } = request;
    this.world.accounts.noteMessage(route, objects * query.bytesPerObject);
    this.world.accounts.noteCarried("reads", objects, route.delayUs);
    this.answers.add(atUs + route.delayUs, request);
  }

  private receive(request: Request<Notes>): void {
    const { parent, query } = request;
    this.policy.onAnswer?.(request);
    const { nowUs } = this.world.kernel;
    if (!parent) close(query, nowUs - query.issuedUs);
    else if (query.isOpen) {
      parent.objects += request.objects;
      if (--parent.pending === 0) this.answer(nowUs, parent);
    }
  }
}

function close(query: Query, tookUs: number): void {
  if (query.isOpen) query.onDone(tookUs);
  query.isOpen = false;
}
