import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";

/** For the rest of the test, a write that would take the folder past `capacityBytes` stops part-way and fails. */
export function smallDisk(folder, capacityBytes) {
  const disk = { capacityBytes };
  const { writeFileSync } = fs;
  const spy = vi.spyOn(fs, "writeFileSync").mockImplementation((file, contents, options) => {
    const entries = fs.readdirSync(folder, { recursive: true }).map((name) => fs.statSync(join(folder, name)));
    const usedBytes = entries.reduce((sum, entry) => sum + (entry.isFile() ? entry.size : 0), 0);
    const [bytes, freeBytes] = [Buffer.from(contents), Math.max(0, disk.capacityBytes - usedBytes)];
    writeFileSync(file, bytes.subarray(0, freeBytes), options);
    if (bytes.length > freeBytes) throw Object.assign(new Error("no space left on device"), { code: "ENOSPC" });
  });
  syncBuiltinESMExports();
  onTestFinished(() => {
    spy.mockRestore();
    syncBuiltinESMExports();
  });
  return disk;
}
