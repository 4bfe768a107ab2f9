import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    setupFiles: ["test/support/seed.ts"],
    // A bound on hangs only. No test is about speed.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
