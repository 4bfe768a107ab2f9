import { defineConfig } from "vitest/config";

// Benchmarks print their figures, and are no part of `npm test`.
export default defineConfig({
  test: { include: ["test/bench/*.bench.ts"], testTimeout: 3_600_000, fileParallelism: false },
});
