import { expect, test } from "vitest";
import { availabilityChart } from "../../../sim/report/terminal-chart.js";

function rowsOf(target, minAvailability) {
  return availabilityChart([{ policy: "lean", target, hourly: [{ minAvailability }] }])
    .split("\n")
    .slice(1, -2);
}

test.each([0.5, 0.75, 0.87, 0.9, 0.95, 0.99, 0.999, 0.999999])(
  "a mark is under the line of %d only for a miss",
  (target) => {
    const markRow = (availability) => rowsOf(target, availability).findIndex((row) => row.includes("*"));
    const targetRow = rowsOf(target, 1).findIndex((row) => row.includes("|--"));
    expect(Number.parseFloat(rowsOf(target, 1)[targetRow])).toBe(target);
    expect([markRow(1), markRow(target), markRow(target - 1e-7)]).toEqual([0, targetRow, targetRow + 1]);
  },
);

test("what lies below the last row is drawn in it, and its label says so", () => {
  expect(rowsOf(0.99, 0.2).at(-1)).toMatch(/^<0\.91 \|\*/);
  expect(rowsOf(0.9, 0).at(-1)).toMatch(/^ 0\.0 \|\*/);
});
