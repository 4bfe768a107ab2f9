// The workloads that `workload.kind` can name.

import { Random } from "../../../host/random.js";
import { SERVICE_GENERATORS } from "../idp/workloads/generate.js";
import type { Network } from "../network/network.js";
import type { Study } from "../study/schema.js";
import { fileRequests } from "./files.js";
import { meshRequests } from "./mesh.js";
import { onceEach } from "./once.js";
import type { Rows, Workload } from "./workload.js";

export type Generated = Rows & Pick<Workload, "items" | "itemBytes">;
export type Generator = (study: Study, network: Network, random: Random) => Generated;

const GENERATORS: Record<string, Generator> = {
  web: fileRequests(true),
  group: fileRequests(false),
  mesh: meshRequests,
  once: onceEach,
  ...SERVICE_GENERATORS,
};

export const GENERATOR_NAMES = Object.keys(GENERATORS);

export function generateWorkload(kind: string, study: Study, network: Network): Workload {
  const generated = GENERATORS[kind](study, network, new Random(study.seed, `workload ${kind}`));
  const { duration, itemSize = generated.itemBytes } = study.workload;
  return { ...generated, name: kind, isGenerated: true, itemBytes: itemSize, durationUs: duration };
}
