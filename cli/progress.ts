const BAR_CELLS = 30;
const LOG_STEP_PERCENT = 25;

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
