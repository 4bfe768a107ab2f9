import type { ScenarioInput } from "./schema.js";

export const BUILT_IN_SCENARIOS: ReadonlyMap<string, ScenarioInput> = new Map([
  // Section V-B of the paper, which the defaults spell out.
  ["paper", {}],
  // The firmware's defaults. A byte at 9600 baud takes ten bits, and the preamble stands for the modem's longest backoff.
  [
    "modem",
    {
      topology: { nodes: 16 },
      radio: { bitrate: "7680bit/s", mtu: "128B", preamble: "42ms", header: "6B", queue: 8 },
      data: { record: "32B", window: "8KB", interval: "10min", startFull: false },
      storage: { replicas: 6 },
      protocol: { hops: 2 },
    },
  ],
]);
