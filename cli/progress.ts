const BAR_CELLS = 30;
const LOG_STEP_PERCENT = 25;
const COUNT_EVERY_MS = { terminal: 100, log: 10_000 };

/** On standard error: a bar on a terminal, and a few lines in a log. */
export class Progress {
  private shownPercent = 0;

  constructor(private readonly label: string) {}

  update(fraction: number): void {
    const step = process.stderr.isTTY ? 1 : LOG_STEP_PERCENT;
    const percent = Math.floor((fraction * 100) / step) * step;
    if (percent <= this.shownPercent) return;
    this.shownPercent = percent;
    const bar = "#".repeat(Math.round(fraction * BAR_CELLS)).padEnd(BAR_CELLS, ".");
    process.stderr.write(process.stderr.isTTY ? `\r${this.label} [${bar}] ${percent}%` : `${this.label} ${percent}%\n`);
  }

  clear(): void {
    if (process.stderr.isTTY && this.shownPercent > 0) process.stderr.write("\r\x1b[K");
  }
}

/** The same for a count whose total can grow. */
export class CountProgress {
  private shownMs = -Infinity;

  constructor(private readonly label: string) {}

  update(count: number, total: number): void {
    const { isTTY } = process.stderr;
    if (performance.now() - this.shownMs < COUNT_EVERY_MS[isTTY ? "terminal" : "log"]) return;
    this.shownMs = performance.now();
    const text = `${this.label} ${count} of ${total}`;
    process.stderr.write(isTTY ? `\r${text}\x1b[K` : `${text}\n`);
  }

  clear(): void {
    if (process.stderr.isTTY) process.stderr.write("\r\x1b[K");
  }
}
