// The worst source's availability over time, in characters.

import type { Measurements } from "../run/run.js";

const COLUMNS = 64;
/** A row for each twentieth. */
const ROWS = 20;
const MARKS = "*o+x#@%&";
const LABEL_WIDTH = 5;

/** Rounds down, so that a mark is on or above the target's line only if the target is met. */
function rowOf(availability: number): number {
  return Math.floor(availability * ROWS + 1e-9);
}

/** The lowest sample in a column's hours, so that no dip is hidden. */
function lowestIn({ hourly }: Measurements, column: number): number | undefined {
  const first = Math.floor((column * hourly.length) / COLUMNS);
  const end = Math.max(first + 1, Math.floor(((column + 1) * hourly.length) / COLUMNS));
  const samples = hourly.slice(first, end).flatMap(({ minAvailability }) => minAvailability ?? []);
  return samples.length > 0 ? Math.min(...samples) : undefined;
}

export function availabilityChart(runs: readonly Measurements[]): string {
  const [{ target, hourly }] = runs;
  const targetRow = rowOf(target);
  const grid = Array.from({ length: ROWS + 1 }, (_, row) =>
    new Array<string>(COLUMNS).fill(row === targetRow ? "-" : " "),
  );
  let lowestRow = Math.max(0, targetRow - 2);
  for (const [index, run] of [...runs.entries()].reverse()) {
    for (let column = 0; column < COLUMNS; column++) {
      const availability = lowestIn(run, column);
      if (availability === undefined) continue;
      grid[rowOf(availability)][column] = MARKS[index % MARKS.length];
      lowestRow = Math.min(lowestRow, rowOf(availability));
    }
  }

  const label = (row: number): string => (row % 2 === 0 ? (row / ROWS).toFixed(1) : "").padStart(LABEL_WIDTH - 1);
  const legend = runs.map(({ policy }, index) => `${MARKS[index % MARKS.length]} ${policy}`);
  const margin = " ".repeat(LABEL_WIDTH);
  return [
    `Availability of the worst-off live source    ${[...legend, "- target"].join("   ")}`,
    ...grid
      .map((cells, row) => `${label(row)} |${cells.join("")}`.trimEnd())
      .slice(lowestRow)
      .reverse(),
    `${margin}+${"-".repeat(COLUMNS)}`,
    `${margin} 1 h${`${hourly.length} h`.padStart(COLUMNS - 3)}`,
  ].join("\n");
}
