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
]);
