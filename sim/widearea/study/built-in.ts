import type { StudyInput } from "./schema.js";

export const BUILT_IN_STUDIES = new Map<string, StudyInput>([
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
