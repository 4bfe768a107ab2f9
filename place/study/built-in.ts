import type { StudyInput } from "./schema.js";

export const BUILT_IN_STUDIES = new Map<string, StudyInput>([
  [
    "offices",
    {
      methods: "mc-perf",
      sites: 20,
      latency: { model: "hops" },
      // The paper's WEB has 300,000 requests in a day, from 36,000 for the first of 1,000 items down to one for the last.
      workload: {
        kind: ["web", "group"],
        items: 1000,
        zipf: 2.2,
        zipfOffset: 8,
        groupItems: 60,
        requests: 337_500,
        duration: "27h",
        training: "3h",
      },
      goal: { perSite: true },
      mcperf: { interval: "3h" },
    },
  ],
  [
    "mesh",
    {
      sites: 160,
      stores: 12,
      capacity: "10%",
      workload: { kind: "mesh", items: 6000, requests: 200_000, writes: "50%", duration: "4w", training: "1w" },
      goal: { deadline: "250ms", share: "75%" },
    },
  ],
  [
    "overlay",
    { methods: "naive, smart, clustered", sites: 30, workload: { kind: "once", items: 200 }, goal: { share: "100%" } },
  ],
  [
    "flash-crowd",
    {
      methods: "idp, static",
      sites: 310,
      workload: { kind: "irislog", duration: "90min" },
      crowd: { factor: 300 },
      goal: { deadline: "2s", readsOnly: true },
      idp: { copies: 2 },
    },
  ],
]);
