// Two alkaline cells outdoors: the charge that is left counts for less in a frost, and storms take a few nodes anyway.
// The figures only illustrate. Try it with: pirrus sim paper --model examples/models/alkaline.ts

import { Health, PPM } from "pirrus/model";

/** The percentage of the charge that the cells can deliver at -20, -10, 0, 10 and 20 degrees Celsius. */
const USABLE_PERCENT: StaticArray<u8> = [30, 55, 75, 90, 100];
const COLDEST_MILLI_CELSIUS = -20_000;
const STEP_MILLI_CELSIUS = 10_000;
const STORM_PPM: u32 = 20_000;

export function failurePpm(health: Health): u32 {
  const step = (health.temperatureMilliCelsius - COLDEST_MILLI_CELSIUS) / STEP_MILLI_CELSIUS;
  const usablePercent = USABLE_PERCENT[min(max(step, 0), USABLE_PERCENT.length - 1)];
  const usablePpm = (min(health.chargePpm, PPM) * usablePercent) / 100;
  // A node survives only if it survives both. The product needs 64 bits, and rounds down to stay on the safe side.
  return PPM - u32((u64(usablePpm) * (PPM - STORM_PPM)) / PPM);
}
