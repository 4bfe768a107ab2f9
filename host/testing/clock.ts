interface Task {
  atMs: number;
  run: () => void;
}

/** More tasks than this in one millisecond means that something never sleeps. */
const MAX_TASKS_AT_ONCE = 100_000;

/** Virtual time. Tasks that are due together run in the order that they were added. */
export class VirtualClock {
  nowMs = 0;
  /** The next to run is last. */
  private readonly tasks: Task[] = [];

  /** Returns a function that cancels the task. */
  after(delayMs: number, run: () => void): () => void {
    const task = { atMs: this.nowMs + delayMs, run };
    const later = this.tasks.findLastIndex(({ atMs }) => atMs > task.atMs);
    this.tasks.splice(later + 1, 0, task);
    return () => {
      const index = this.tasks.indexOf(task);
      if (index >= 0) this.tasks.splice(index, 1);
    };
  }

  /** Stops as soon as `isDone` holds, and says whether it did. */
  run(durationMs: number, isDone: () => boolean): boolean {
    const endMs = this.nowMs + durationMs;
    for (let tasksAtOnce = 0; !isDone(); tasksAtOnce++) {
      const task = this.tasks.at(-1);
      if (!task || task.atMs > endMs) {
        this.nowMs = endMs;
        return false;
      }
      if (task.atMs > this.nowMs) tasksAtOnce = 0;
      if (tasksAtOnce > MAX_TASKS_AT_ONCE) throw new Error(`Endless chatter: time stands still at ${this.nowMs} ms`);
      this.tasks.pop();
      this.nowMs = task.atMs;
      task.run();
    }
    return true;
  }
}
