import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    setupFiles: ["test/support/seed.ts"],
    // The default leaves one core idle, which is half of a small machine.
    maxWorkers: "100%",
    // Files share a process, so that the libraries load, and the compiler warms up, only once.
    isolate: false,
    // A bound on hangs only. No test is about speed.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
