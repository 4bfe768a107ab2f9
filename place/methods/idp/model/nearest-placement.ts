// A start that knows the workload: each top-level subtree whole, on the hosts nearest its writers, or its readers
// if nobody writes it. A subtree that no host has room for is placed child by child.

import { US_PER_SECOND } from "../../../../common/time.js";
import { learningSpan } from "../../../problem.js";
import { firstRowAt, WRITE } from "../../../workload/workload.js";
import { addScaled, distanceMs, origin, type Point } from "./coordinates.js";
import { cheapest } from "./network.js";
import { noRoom, type Setup } from "./setup.js";

/** Writes may take this share of a host's operations. The rest is for reads. */
const WRITE_SHARE = 1 / 4;

class Demand {
  writes = 0;
  private reads = 0;
  private readonly writerSum = origin();
  private readonly readerSum = origin();

  constructor(public items: number) {}

  /** Undefined if nobody has asked. */
  get centre(): Point | undefined {
    const [sum, count] = this.writes > 0 ? [this.writerSum, this.writes] : [this.readerSum, this.reads];
    return count > 0 ? sum.map((value) => value / count) : undefined;
  }

  count(source: Point, isWrite: boolean): void {
    if (isWrite) this.writes++;
    else this.reads++;
    addScaled(isWrite ? this.writerSum : this.readerSum, source, 1);
  }

  add(part: Demand): void {
    this.items += part.items;
    this.writes += part.writes;
    this.reads += part.reads;
    addScaled(this.writerSum, part.writerSum, 1);
    addScaled(this.readerSum, part.readerSum, 1);
  }
}

function subtreeDemands({ problem, hierarchy, coordinates, endpoints, items }: Setup): Demand[] {
  const { sources, targets, flags } = problem.workload;
  const demands = items.map(({ length }) => new Demand(length));
  const rows = firstRowAt(problem.workload, learningSpan(problem).endUs);
  for (let row = 0; row < rows; row++) {
    if (sources[row] < 0) continue;
    const source = coordinates.of(endpoints[sources[row]]);
    demands[hierarchy.objectOfPath[targets[row]]].count(source, (flags[row] & WRITE) !== 0);
  }
  for (let object = demands.length - 1; object > 0; object--) demands[hierarchy.parents[object]].add(demands[object]);
  return demands;
}

/** For each object, its hosts. */
export function nearestPlacement(setup: Setup): number[][] {
  const { hierarchy, coordinates, problem } = setup;
  const { copies, operations } = problem.study.idp;
  const demands = subtreeDemands(setup);
  const writesThatFit = (WRITE_SHARE * operations * learningSpan(problem).endUs) / US_PER_SECOND;
  const rooms = setup.slots.map((items, host) => ({ host, point: coordinates.of(host), items, writes: writesThatFit }));

  /** Takes the room on the nearest hosts, if enough of them have it. */
  function reserve(items: number, writes: number, centre: Point): number[] | undefined {
    const chosen: typeof rooms = [];
    while (chosen.length < copies) {
      const nearest = cheapest(rooms, (room) => {
        const fits = items <= room.items && writes <= room.writes && !chosen.includes(room);
        return fits ? distanceMs(room.point, centre) : Number.POSITIVE_INFINITY;
      });
      if (!nearest) return undefined;
      chosen.push(nearest);
    }
    for (const room of chosen) Object.assign(room, { items: room.items - items, writes: room.writes - writes });
    return chosen.map(({ host }) => host);
  }

  function reserveAlone(object: number, centre: Point): number[] {
    const { writes } = demands[object];
    const ownWrites = hierarchy.childrenOf(object).reduce((left, child) => left - demands[child].writes, writes);
    const hosts =
      reserve(setup.items[object].length, ownWrites, centre) ?? reserve(setup.items[object].length, 0, centre);
    if (hosts) return hosts;
    throw noRoom(problem);
  }

  const holders = Array<number[]>(hierarchy.size);
  // A prefix that all paths share is no level of its own.
  let top = 0;
  while (top + 1 < hierarchy.size && hierarchy.ends[top + 1] === hierarchy.size) top++;
  for (let object = 0; object < hierarchy.size; ) {
    const { items, writes } = demands[object];
    const centre = demands[object].centre ?? coordinates.of(holders[hierarchy.parents[object]]?.[0] ?? 0);
    const whole = object > top ? reserve(items, writes, centre) : undefined;
    const end = whole ? hierarchy.ends[object] : object + 1;
    holders.fill(whole ?? reserveAlone(object, centre), object, end);
    object = end;
  }
  return holders;
}
