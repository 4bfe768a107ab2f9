// Plays a workload's rows, and times each request as the evaluator does: by the slowest chain in its call tree.

import { US_PER_MS } from "../../../../common/time.js";
import { FOLLOWS, WRITE } from "../../../workload/workload.js";
import type { World } from "./policy.js";
import type { Router } from "./router.js";
import type { Setup } from "./setup.js";
import type { Timeline } from "./timeline.js";

interface Call {
  /** The call that reached this one's source. */
  after: Call | undefined;
  host: number;
  tookUs: number;
}

/** A call comes after the one that it waits for. */
function slowestChainUs(calls: readonly Call[]): number {
  let slowestUs = 0;
  for (const call of calls) {
    call.tookUs += call.after?.tookUs ?? 0;
    slowestUs = Math.max(slowestUs, call.tookUs);
  }
  return slowestUs;
}

export function playRequests<Notes>(
  setup: Setup,
  world: World<Notes>,
  router: Router<Notes>,
  timeline: Timeline,
): void {
  const { workload, scored } = setup.problem;
  const { timesUs, sources, targets, bytes, flags } = workload;
  const { objectOfPath } = setup.hierarchy;

  /** All of a request's messages set out as it begins. */
  function play(first: number, end: number): void {
    const calls: Call[] = [];
    const reached = end - first > 1 ? new Map<number, Call>() : undefined;
    let pending = end - first;
    for (let row = first; row < end; row++) {
      const source = sources[row];
      const caller = source < 0 ? reached?.get(~source) : undefined;
      const from =
        source >= 0
          ? setup.endpoints[source]
          : (caller?.host ?? world.database.copies[objectOfPath[~source]][0].host.id);
      const call = { after: caller ?? reached?.get(targets[first]), host: from, tookUs: 0 };
      const isWrite = (flags[row] & WRITE) !== 0;
      calls.push(call);
      reached?.set(targets[row], call);
      call.host = router[isWrite ? "write" : "read"](from, objectOfPath[targets[row]], bytes[row], (tookUs) => {
        call.tookUs = tookUs;
        if (!isWrite) timeline.countQuery(timesUs[first], tookUs);
        if (--pending > 0 || sources[first] < 0 || timesUs[first] < scored.startUs) return;
        world.accounts.evaluator.record(
          sources[first],
          targets[first],
          slowestChainUs(calls) / US_PER_MS,
          (flags[first] & WRITE) !== 0,
        );
      });
    }
  }

  for (let first = 0, end = 1; first < timesUs.length; first = end++) {
    while (end < timesUs.length && flags[end] & FOLLOWS) end++;
    world.kernel.runUntil(timesUs[first]);
    play(first, end);
  }
}
