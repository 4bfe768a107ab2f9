// The event loop. Events are timers that belong to a group and an owner, usually a node. Each is
// armed at most once, so the queue is a binary heap of fixed size and nothing is allocated in a run.

const UNARMED = -1;

export interface TimerGroup {
  /** Moves the timer if it is already armed. */
  arm(owner: number, atUs: number): void;
  cancel(owner: number): void;
}

class Group implements TimerGroup {
  constructor(
    private readonly kernel: Kernel,
    readonly firstTimer: number,
    readonly onFire: (owner: number) => void,
  ) {}

  arm(owner: number, atUs: number): void {
    this.kernel.arm(this.firstTimer + owner, atUs);
  }

  cancel(owner: number): void {
    this.kernel.cancel(this.firstTimer + owner);
  }
}

function grown<T extends Int32Array | Float64Array>(larger: T, old: T): T {
  larger.set(old);
  return larger;
}

export class Kernel {
  nowUs = 0;
  private size = 0;
  private heapTimers = new Int32Array(0);
  private heapTimesUs = new Float64Array(0);
  private positions = new Int32Array(0);
  private readonly groups: Group[] = [];

  /** Timers that are due together fire in the order that their groups were added, and then by owner. */
  addTimers(owners: number, onFire: (owner: number) => void): TimerGroup {
    const group = new Group(this, this.groups.length, onFire);
    for (let owner = 0; owner < owners; owner++) this.groups.push(group);
    const timers = this.groups.length;
    this.heapTimers = grown(new Int32Array(timers), this.heapTimers);
    this.heapTimesUs = grown(new Float64Array(timers), this.heapTimesUs);
    this.positions = grown(new Int32Array(timers).fill(UNARMED), this.positions);
    return group;
  }

  /** Fires every timer that is due at or before `untilUs`. */
  runUntil(untilUs: number): void {
    while (this.size > 0 && this.heapTimesUs[0] <= untilUs) {
      const timer = this.heapTimers[0];
      this.nowUs = this.heapTimesUs[0];
      this.cancel(timer);
      const group = this.groups[timer];
      group.onFire(timer - group.firstTimer);
    }
    this.nowUs = untilUs;
  }

  arm(timer: number, atUs: number): void {
    const position = this.positions[timer];
    const timeUs = Math.max(atUs, this.nowUs);
    if (position === UNARMED) this.place(this.size++, timer, timeUs);
    else if (this.heapTimesUs[position] !== timeUs) this.place(position, timer, timeUs);
  }

  cancel(timer: number): void {
    const position = this.positions[timer];
    if (position === UNARMED) return;
    this.positions[timer] = UNARMED;
    const last = --this.size;
    if (position !== last) this.place(position, this.heapTimers[last], this.heapTimesUs[last]);
  }

  /** Fills the hole at `start`, moving it up or down until the heap is in order. */
  private place(start: number, timer: number, timeUs: number): void {
    const { heapTimers, heapTimesUs, positions, size } = this;
    let hole = start;
    while (hole > 0) {
      const parent = (hole - 1) >> 1;
      const parentUs = heapTimesUs[parent];
      if (parentUs < timeUs || (parentUs === timeUs && heapTimers[parent] < timer)) break;
      heapTimesUs[hole] = parentUs;
      heapTimers[hole] = heapTimers[parent];
      positions[heapTimers[hole]] = hole;
      hole = parent;
    }
    const hasRisen = hole !== start;
    for (let child = 2 * hole + 1; !hasRisen && child < size; child = 2 * hole + 1) {
      let childUs = heapTimesUs[child];
      if (child + 1 < size) {
        const rightUs = heapTimesUs[child + 1];
        if (rightUs < childUs || (rightUs === childUs && heapTimers[child + 1] < heapTimers[child])) {
          child++;
          childUs = rightUs;
        }
      }
      if (timeUs < childUs || (timeUs === childUs && timer < heapTimers[child])) break;
      heapTimesUs[hole] = childUs;
      heapTimers[hole] = heapTimers[child];
      positions[heapTimers[hole]] = hole;
      hole = child;
    }
    heapTimesUs[hole] = timeUs;
    heapTimers[hole] = timer;
    positions[timer] = hole;
  }
}
