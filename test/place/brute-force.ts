// MC-PERF by trying every placement, written from the paper and sharing no code with the program or the evaluator.
// Site 0 is the origin, an interval is an hour, and hour 0 is the training.

const sum = (values) => values.reduce((total, value) => total + value, 0);
const range = (count) => [...Array(count).keys()];

/** `holds(site, item, hour)`. Infinity if the class may not do that, or misses the goal. */
export function costOf({ problem, rows, hours }, kind, holds) {
  const { study, network, workload, slots } = problem;
  const { costs, goal } = study;
  const [servers, items, scored] = [network.stores.slice(1), range(workload.items.length), range(hours).slice(1)];
  const price = (site) => network.sites[site].cost;
  const home = (site) => network.stores.toSorted((a, b) => network.latencyMs(site, a) - network.latencyMs(site, b))[0];
  const isKnown = (site, item, hour) =>
    kind.history === undefined ||
    rows.some(([time, from, asked]) => {
      const age = hour - Number(kind.reactive) - Math.floor(time);
      return asked === item && age >= 0 && age < kind.history && (kind.knowledge === "global" || home(from) === site);
    });

  let made = items.length;
  for (const site of servers) {
    for (const item of items) {
      const starts = scored.filter((hour) => holds(site, item, hour) && (hour === 1 || !holds(site, item, hour - 1)));
      if (!starts.every((hour) => isKnown(site, item, hour))) return Infinity;
      made += starts.length;
    }
  }
  const loads = servers.map((site) => scored.map((hour) => items.filter((item) => holds(site, item, hour)).length));
  const counts = items.map((item) => scored.map((hour) => servers.filter((site) => holds(site, item, hour)).length));
  const fixed = (sharing, table) => table.map((own) => Math.max(...(sharing === "same" ? table.flat() : own)));
  const sizes = fixed(kind.storage, loads);
  if (sizes.some((size, at) => size > slots[servers[at]])) return Infinity;
  let paid = sum(
    servers.map((site, at) => price(site) * (kind.storage === "free" ? sum(loads[at]) : sizes[at] * scored.length)),
  );
  if (kind.replicas !== "free")
    paid +=
      Math.min(...network.stores.map(price)) * (sum(fixed(kind.replicas, counts)) * scored.length - sum(counts.flat()));

  const served = rows
    .filter(([time]) => time >= 1)
    .map(([time, from, item, flags]) => {
      const holders = [0, ...servers.filter((site) => holds(site, item, Math.floor(time)))];
      const known = holders.filter((site) => site === 0 || kind.routing === "global" || site === home(from));
      return {
        from,
        item,
        ms: Math.min(...known.map((site) => network.latencyMs(from, site))),
        updates: flags ? holders.length : 0,
      };
    });
  const bySite = goal.perSite ? network.sites.map((_, site) => served.filter(({ from }) => from === site)) : [served];
  const groups = goal.perItem
    ? bySite.flatMap((own) => items.map((asked) => own.filter(({ item }) => item === asked)))
    : bySite;
  const margin = ({ ms }) => (goal.mean === undefined ? Number(ms <= goal.deadline) - goal.share : goal.mean - ms);
  if (groups.some((group) => sum(group.map(margin)) < -1e-9)) return Infinity;
  return (
    costs.storage * (paid + price(0) * items.length * scored.length) +
    costs.creation * made +
    costs.penalty * sum(served.map(({ ms }) => Math.max(0, ms - goal.deadline))) +
    costs.write * sum(served.map(({ updates }) => updates)) +
    costs.opening * (1 + loads.filter((load) => sum(load) > 0).length)
  );
}

export function leastCost(tiny, kind) {
  const [items, intervals] = [tiny.problem.workload.items.length, tiny.hours - 1];
  const cells = (tiny.problem.network.stores.length - 1) * items * intervals;
  const cost = (bits) =>
    costOf(tiny, kind, (site, item, hour) => (bits >> (((site - 1) * items + item) * intervals + hour - 1)) & 1);
  return Math.min(...range(2 ** cells).map(cost));
}
