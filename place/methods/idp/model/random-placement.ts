// Where the paper's experiments start: the database is cut into subtrees, and dealt at random to a few hosts.

import { Random } from "../../../../common/random.js";
import { shuffled } from "../../../draw.js";
import { noRoom, type Setup } from "./setup.js";

/** The paper says only "a small group". It grows if these have no room. */
const FEW_HOSTS = 8;

/** For each object, its hosts. */
export function randomPlacement(setup: Setup): number[][] {
  const { hierarchy, items, problem } = setup;
  const { copies } = problem.study.idp;
  const random = new Random(problem.study.seed, "first placement");
  const rooms = shuffled([...setup.slots.entries()], random).map(([host, slots]) => ({ host, slots }));
  const group = rooms.splice(0, Math.max(FEW_HOSTS, copies));

  const sizes = items.map(({ length }) => length);
  for (let object = hierarchy.size - 1; object > 0; object--) sizes[hierarchy.parents[object]] += sizes[object];
  const mostItems = sizes[0] / group.length;

  function reserve(count: number): number[] | undefined {
    const chosen = shuffled(group, random)
      .filter(({ slots }) => slots >= count)
      .slice(0, copies);
    if (chosen.length < copies) return undefined;
    for (const room of chosen) room.slots -= count;
    return chosen.map(({ host }) => host);
  }

  function reserveAlone(object: number): number[] {
    for (;;) {
      const hosts = reserve(items[object].length);
      if (hosts) return hosts;
      if (rooms.length === 0) throw noRoom(problem);
      group.push(...rooms.splice(0, 1));
    }
  }

  const holders = Array<number[]>(hierarchy.size);
  for (let object = 0; object < hierarchy.size; ) {
    const whole = sizes[object] <= mostItems ? reserve(sizes[object]) : undefined;
    const end = whole ? hierarchy.ends[object] : object + 1;
    holders.fill(whole ?? reserveAlone(object), object, end);
    object = end;
  }
  return holders;
}
