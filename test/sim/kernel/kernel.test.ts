import fc from "fast-check";
import { expect, test } from "vitest";
import { Kernel } from "../../../sim/kernel/kernel.js";

test("timers fire by time and then by owner, however they were moved and cancelled", () => {
  const change = fc.tuple(fc.nat(39), fc.option(fc.nat(30)));
  fc.assert(
    fc.property(fc.array(change, { maxLength: 200, size: "max" }), (changes) => {
      const kernel = new Kernel();
      const fired = [];
      const timers = kernel.addTimers(40, (owner) => fired.push([owner, kernel.nowUs]));
      for (const [owner, atUs] of changes) {
        if (atUs === null) timers.cancel(owner);
        else timers.arm(owner, atUs);
      }
      kernel.runUntil(30);
      const armed = [...new Map(changes)].filter(([, atUs]) => atUs !== null);
      expect(fired).toEqual(armed.sort((a, b) => a[1] - b[1] || a[0] - b[0]));
    }),
  );
});

test("a timer armed in the past fires now, and one beyond the end waits", () => {
  const kernel = new Kernel();
  const fired = [];
  const timers = kernel.addTimers(2, (owner) => fired.push([owner, kernel.nowUs]));
  kernel.runUntil(100);
  timers.arm(0, 50);
  timers.arm(1, 201);
  kernel.runUntil(200);
  expect(fired).toEqual([[0, 100]]);
});
