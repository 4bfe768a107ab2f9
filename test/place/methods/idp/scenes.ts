import { strategies } from "../../../../place/methods/idp/family.js";
import { firstPlacement } from "../../../../place/methods/idp/model/first-placement.js";
import { Setup } from "../../../../place/methods/idp/model/setup.js";
import { simulate } from "../../../../place/methods/idp/model/simulate.js";
import { WRITE } from "../../../../place/workload/workload.js";
import { problemWith } from "../../problems.js";

/** Evenly spaced requests from a site, between two times in seconds. */
function stream(flags) {
  return (site, item, perSecond, [from, to]) =>
    Array.from({ length: Math.round(perSecond * (to - from)) }, (_, at) => [from + at / perSecond, site, item, flags]);
}

export const [reads, writes] = [stream(0), stream(WRITE)];

/** The root's path, and its leaves': "a", "a/0", "a/1" and so on. */
export function tree(root, leaves) {
  return [root, ...Array.from({ length: leaves }, (_, leaf) => `${root}/${leaf}`)];
}

/**
 * Runs a method on sites along a line, `at` so many milliseconds of round trip. Requests are [second, site, path,
 * flags]. `holders` gives the first hosts of a path, or of the root from "".
 */
export function play({ at, items, requests, seconds, holders = undefined, method = "idp", ...study }) {
  const sites = at.map((_, site) => ({ name: `s${site}`, latitude: 0, longitude: site, ...study.sites?.[site] }));
  const rows = requests
    .toSorted((a, b) => a[0] - b[0])
    .map(([second, site, path, flags]) => [second / 3600, site, items.indexOf(path), flags]);
  const latencyMs = (from, to) => Math.abs(at[from] - at[to]);
  const setup = new Setup(problemWith({ ...study, sites }, { rows, items, hours: seconds / 3600, latencyMs }));
  const first = holders ? setup.items.map(([item]) => holders(items[item] ?? "")) : firstPlacement(setup);
  const { accounts, timeline } = simulate(setup, first, strategies(setup.problem.study)[method]);
  const scored = accounts.evaluator.finish();
  const sitesOf = (path) => scored.holders[items.indexOf(path)].toSorted((a, b) => a - b);
  return { ...scored, ...timeline.responses, steps: timeline.steps, accounts, sitesOf };
}
