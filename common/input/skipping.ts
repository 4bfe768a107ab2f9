// A few unreadable rows are damage, and are skipped. More than that mean that the file is misunderstood.

import { type Remarks, Unreadable } from "./remarks.js";

const FEW_ROWS = 3;
const FEW_SHARE = 0.05;
/** So many, if they outnumber the good ones, spare reading the rest. */
const HOPELESS_ROWS = 1000;

export class RowSkipper {
  private first?: Unreadable;
  private good = 0;
  private bad = 0;

  constructor(private readonly remarks: Remarks) {}

  /** Undefined if the row is unreadable. */
  attempt<Result>(read: () => Result): Result | undefined {
    try {
      const result = read();
      this.good++;
      return result;
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      this.first ??= error;
      if (++this.bad > Math.max(HOPELESS_ROWS, this.good)) throw this.first;
      this.remarks.tally(error.where, `skipped as unreadable, starting with ${this.first.reason}`);
      return undefined;
    }
  }

  /** Call it once every row is in. It throws the first row's error, if they were more than a few. */
  check(): void {
    const { first, good, bad } = this;
    if (first && (bad >= good || bad > Math.max(FEW_ROWS, FEW_SHARE * (good + bad)))) throw first;
  }
}

/** What `read` makes of each row, but for a few that are unreadable and any for which it gives undefined. */
export function readEach<Row, Result>(
  rows: readonly Row[],
  remarks: Remarks,
  read: (row: Row, index: number) => Result | undefined,
): Result[] {
  const skipper = new RowSkipper(remarks);
  const results = rows.map((row, index) => skipper.attempt(() => read(row, index)));
  skipper.check();
  return results.filter((result) => result !== undefined);
}
