// Turns a sweep into its runs, and checks every setting before any of them starts.

import { InputError } from "../../common/errors.js";
import { formatCount } from "../../common/format.js";
import { Programs } from "../run/programs.js";
import { replayCommand } from "../run/replay.js";
import { type ModuleOptions, prepareScenario } from "../run/simulate.js";
import { type Axis, cross, describePoint, MAX_RUNS, type Point, parseAxes, parseSeeds, refuseOwnKey } from "./axes.js";
import { type Attachments, digestOf, encodeInputs, type Task, thisBuild } from "./task.js";

export interface PlanOptions extends Omit<Partial<ModuleOptions>, "seed" | "onProgress" | "onWarning"> {
  seeds: string;
  /** Each is `KEY=A,B,C`. */
  vary?: string[];
}

/** The runs that differ only in their seed. */
export interface Group {
  point: Point;
  policy: string;
  tasks: Task[];
  replay(seed: number): string;
}

export interface Plan {
  name: string;
  axes: Axis[];
  seeds: number[];
  groups: Group[];
  attachments: Attachments;
  warnings: string[];
}

function checkSize(runs: number): void {
  if (runs <= MAX_RUNS) return;
  throw new InputError(`A sweep has at most ${formatCount(MAX_RUNS)} runs, and this has ${formatCount(runs)} or more`);
}

function checkKeys(axes: readonly Axis[], { set = {}, positions, links, drill }: PlanOptions): void {
  for (const key of Object.keys(set)) refuseOwnKey("--set", key);
  const fixed = Object.entries({ ...set, "topology.positions": positions, "radio.links": links, drill })
    .filter(([, value]) => value !== undefined)
    .map(([key]) => key.toLowerCase());
  const clash = axes.find(({ key }) => fixed.includes(key.toLowerCase()));
  if (clash) throw new InputError(`--vary: ${clash.key} is also given one value by another option`);
}

export async function planSweep(source: string, options: PlanOptions): Promise<Plan> {
  const { engine = "arena", model, module } = options;
  const seeds = parseSeeds(options.seeds);
  const axes = parseAxes(options.vary ?? []);
  checkKeys(axes, options);
  const runsOfPolicy = axes.reduce((count, { values }) => count * values.length, seeds.length);
  checkSize(runsOfPolicy);

  const attachments: Attachments = new Map();
  const attach = (bytes: Buffer): string => {
    const digest = digestOf(bytes);
    attachments.set(digest, bytes);
    return digest;
  };
  const build = await thisBuild();
  const programs = new Programs(options);
  const pointsByWarning = new Map<string, Point[]>();
  const points = cross(axes);
  const groups: Group[] = [];
  for (const point of points) {
    const varied = Object.entries(point).map(([key, value]) => ({ key, value, origin: "--vary" }));
    const { scenario, warnings, replaySettings } = prepareScenario(source, { ...options, seed: seeds[0] }, varied);
    const { seed: _seed, warnings: _warnings, policies: _policies, inputs, ...values } = scenario;
    const byPolicy = new Map((await programs.of(scenario)).map((program) => [program.policy.name, program]));
    checkSize(runsOfPolicy * byPolicy.size);
    for (const warning of warnings) pointsByWarning.set(warning, [...(pointsByWarning.get(warning) ?? []), point]);
    const files = attach(encodeInputs(inputs));
    for (const { policy, moduleBytes, ownModule, policyFlag } of byPolicy.values()) {
      const shared = { build, engine, values, module: attach(Buffer.from(moduleBytes)), ownModule, inputs: files };
      groups.push({
        point,
        policy: policy.name,
        tasks: seeds.map((seed) => ({ ...shared, seed, policy })),
        replay: (seed) =>
          replayCommand(source, replaySettings, { policy: policyFlag, seed, engine: options.engine, model, module }),
      });
    }
  }
  const warnings = [...pointsByWarning].map(([warning, where]) => {
    const others = where.length > 1 ? ` and ${where.length - 1} more` : "";
    return where.length === points.length ? warning : `${warning} (at ${describePoint(where[0]).join(", ")}${others})`;
  });
  return { name: source, axes, seeds, groups, attachments, warnings };
}
