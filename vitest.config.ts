import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts", "examples/**/*.test.ts"],
    setupFiles: ["test/support/seed.ts"],
    // `npm test` leaves out the tests with this tag, and `npm run test:long` runs only them.
    tags: [
      { name: "long", description: "Takes seconds: an emulator, a long simulation, a large fuzz or many processes." },
    ],
    // The default leaves one core idle, which is half of a small machine.
    maxWorkers: "100%",
    // Files share a process, so that the libraries load, and the compiler warms up, only once.
    isolate: false,
    // A bound on hangs only. No test is about speed.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
