// Generated runs, watched from inside: small hosts and a crowd keep objects moving while queries are under way.

import fc from "fast-check";
import { expect, test } from "vitest";
import { strategies } from "../../../../place/methods/idp/family.js";
import { firstPlacement } from "../../../../place/methods/idp/model/first-placement.js";
import { Setup } from "../../../../place/methods/idp/model/setup.js";
import { simulate } from "../../../../place/methods/idp/model/simulate.js";
import { ONLINE_METHODS } from "../../../../place/study/methods.js";
import { generatedProblem } from "../../problems.js";

/** Checks an object's copies after every change to them. */
function watchCopies(database, minCopies, seen) {
  const check = (object) => {
    const hosts = database.hosts.filter((host) => host.replicas.has(object));
    if (hosts.length < minCopies || hosts.length !== database.copies[object].length)
      seen.faults.push(`copies of ${object}`);
    if (hosts.some((host) => host.usedSlots > host.slots)) seen.faults.push(`no room for ${object}`);
  };
  for (const object of database.copies.keys()) check(object);
  for (const operation of ["delete", "coalesce"]) {
    const run = database[operation].bind(database);
    database[operation] = (host, objects) => {
      const result = run(host, objects);
      if (result !== false) seen[operation]++;
      for (const object of [objects].flat()) check(object);
      return result;
    };
  }
}

/** Follows the objects that hosts read up through the answers, and holds them against the items' paths. */
function watchAnswers(policy, { items, problem }, seen) {
  const pathOf = (object) => problem.workload.items[items[object][0]];
  const read = new WeakMap();
  const add = (request, paths) => read.set(request, (read.get(request) ?? []).concat(paths));
  const [onRead, onAnswer] = [policy.onRead?.bind(policy), policy.onAnswer?.bind(policy)];
  policy.onRead = (replica, request) => {
    add(request, [pathOf(replica.object)]);
    onRead?.(replica, request);
  };
  policy.onAnswer = (request) => {
    onAnswer?.(request);
    if (request.parent) add(request.parent, read.get(request));
    if (request.parent || !request.query.isOpen) return;
    const top = pathOf(request.object);
    const wanted = problem.workload.items.filter((path) => `${path}/`.startsWith(`${top}/`));
    if (read.get(request).sort().join() !== wanted.sort().join()) seen.faults.push(`the answer for ${top}`);
    seen.answers++;
  };
}

const studies = fc.record({
  seed: fc.nat(1000),
  sites: fc.integer({ min: 14, max: 24 }),
  stores: fc.integer({ min: 10, max: 24 }),
  capacity: fc.constantFrom("40%", "100%"),
  workload: fc.constant({ kind: "irislog", duration: "16min" }),
  crowd: fc.record({
    factor: fc.integer({ min: 20, max: 60 }),
    start: fc.constant("1min"),
    duration: fc.constant("2min"),
  }),
  idp: fc.record({
    copies: fc.integer({ min: 1, max: 3 }),
    operations: fc.integer({ min: 6, max: 16 }),
    deletionGap: fc.constant("1min"),
  }),
});

// With no training, static-post is static.
test.each(ONLINE_METHODS.filter((method) => method !== "static-post"))(
  "%s: objects keep their copies, and answers are exactly their subtrees",
  (method) => {
    const seen = { faults: [], answers: 0, delete: 0, coalesce: 0 };
    fc.assert(
      fc.property(studies, (study) => {
        const setup = new Setup(generatedProblem(study));
        const { newNotes, start } = strategies(setup.problem.study)[method];
        const answersBefore = seen.answers;
        const { timeline } = simulate(setup, firstPlacement(setup), {
          newNotes,
          start(world) {
            const policy = start(world);
            watchCopies(world.database, study.idp.copies, seen);
            watchAnswers(policy, setup, seen);
            return policy;
          },
        });
        const { queries, timeouts } = timeline.responses;
        expect(seen.faults).toEqual([]);
        expect(seen.answers - answersBefore).toBe(queries - timeouts);
        expect(queries).toBe(setup.problem.workload.flags.filter((flags) => flags === 0).length);
      }),
      { numRuns: method === "idp" ? 8 : 3 },
    );
    expect(seen.answers).toBeGreaterThan(200);
    expect(Math.min(seen.delete, seen.coalesce) > 20).toBe(method !== "static");
  },
);
