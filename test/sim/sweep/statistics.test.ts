import { expect, test } from "vitest";
import { estimateOf } from "../../../sim/sweep/statistics.js";

// Two-sided 95% points of Student's t, from the standard table.
test.each([
  [1, 12.706],
  [2, 4.303],
  [3, 3.182],
  [4, 2.776],
  [9, 2.262],
  [30, 2.042],
  [1000, 1.962],
])("with %i degrees of freedom, the margin is %f standard errors", (freedom, t) => {
  // One value of n among zeros has a mean of 1 and a standard error of 1.
  const { mean, margin } = estimateOf([freedom + 1, ...Array(freedom).fill(0)]);
  expect(mean).toBeCloseTo(1, 9);
  expect(margin).toBeCloseTo(t, 3);
});

test("nulls are left out, one value has no margin, and equal values have none to speak of", () => {
  expect(estimateOf([null])).toBeNull();
  expect(estimateOf([null, 3])).toEqual({ mean: 3, margin: null });
  expect(estimateOf([0.1, 0.1, 0.1])).toEqual({ mean: 0.1, margin: 0 });
});
