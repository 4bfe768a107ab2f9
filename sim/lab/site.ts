// The lab as static files.

import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../common/errors.js";
import { withPath } from "../../common/files.js";
import { prepareFolder } from "../../common/output-folder.js";
import { packagePath } from "../../common/paths.js";
import { loadModules } from "../run/modules.js";
import type { Experiment } from "./experiment.js";
import type { Start } from "./messages.js";
import { labPage, PAGE_MARK } from "./page.js";

export type SiteFiles = ReadonlyMap<string, string | Uint8Array>;

export const PAGE_FILE = "index.html";

export async function siteFiles(experiment: Experiment): Promise<SiteFiles> {
  const { node, lora } = await loadModules();
  const encoded = Object.entries(experiment.files).map(([name, bytes]) => [
    name,
    Buffer.from(bytes).toString("base64"),
  ]);
  const start: Start = {
    ...experiment,
    files: Object.fromEntries(encoded),
    moduleHashes: { node: node.hash, lora: lora.hash },
  };
  const bundled = packagePath("dist/lab");
  return new Map<string, string | Uint8Array>([
    [PAGE_FILE, labPage(experiment.own)],
    ["start.json", JSON.stringify(start)],
    ...readdirSync(bundled).map((name) => [name, readFileSync(join(bundled, name))] as const),
  ]);
}

/** Replaces an earlier lab, and nothing else. */
export function writeSite(folder: string, files: SiteFiles): void {
  prepareFolder(folder);
  const page = join(folder, PAGE_FILE);
  const isLab = existsSync(page) && withPath(page, () => readFileSync(page, "utf8")).includes(`content="${PAGE_MARK}"`);
  const inTheWay = [...files.keys()].map((name) => join(folder, name)).find(existsSync);
  if (inTheWay && !isLab) {
    throw new InputError(`${inTheWay}: it is not part of a lab, and would be replaced. Give another --out`);
  }
  for (const [name, contents] of files) withPath(join(folder, name), () => writeFileSync(join(folder, name), contents));
}
