// The worker: it answers the page's requests, and keeps the run going at the pace asked for.

import { InputError, messageOf } from "../../../common/errors.js";
import { US_PER_MS, US_PER_SECOND } from "../../../common/time.js";
import type { Modules } from "../../run/modules.js";
import type { Reply, Request } from "../messages.js";
import { mountFiles } from "../shims/files.js";
import { figuresOf } from "./figures.js";
import { layoutOf } from "./layout.js";
import { fetchModules, ownModuleOf } from "./modules.js";
import { downloadOf } from "./scenario-file.js";
import { Session } from "./session.js";

const TICK_MS = 100;
/** A tick stops after a step, so steps are kept about this short. */
const STEP_MS = 10;
/** A large network is shown less often, or its snapshots would pile up before the page could draw them. */
const SNAPSHOT_MS_PER_NODE = 0.1;
const FIGURES_MS = 400;
/** Figures take at most one part in this many of the time. */
const FIGURES_SHARE = 8;

let modules: Modules | undefined;
let session: Session | undefined;
let speed = 0;
let chosen: number | undefined;
let stepUs = US_PER_SECOND;
let snapshotDueMs = 0;
let figuresDueMs = 0;
let timer: ReturnType<typeof setTimeout> | undefined;
let queue = Promise.resolve();

function reply(message: Reply): void {
  postMessage(message);
}

function show(shown: Session, wantsFigures: boolean): void {
  reply({ type: "snapshot", snapshot: shown.snapshot(chosen) });
  snapshotDueMs = performance.now() + SNAPSHOT_MS_PER_NODE * shown.run.network.nodes.length;
  if (!wantsFigures) return;
  const startMs = performance.now();
  reply({ type: "figures", figures: figuresOf(shown.run, shown.result) });
  figuresDueMs = startMs + Math.max(FIGURES_MS, FIGURES_SHARE * (performance.now() - startMs));
}

/** A run that cannot keep up goes as fast as it can. */
function tick(): void {
  if (!session || session.result || speed === 0) return;
  const startMs = performance.now();
  const goalUs = session.nowUs + speed * TICK_MS * US_PER_MS;
  for (let nowMs = startMs; !session.result && session.nowUs < goalUs && nowMs < startMs + TICK_MS; ) {
    const untilUs = Math.min(goalUs, session.nowUs + stepUs);
    session.runUntil(untilUs);
    const tookMs = performance.now() - nowMs;
    if (tookMs > STEP_MS) stepUs = Math.ceil(stepUs / 2);
    else if (untilUs < goalUs) stepUs *= 2;
    nowMs += tookMs;
  }
  if (session.result) show(session, true);
  else if (performance.now() >= snapshotDueMs) show(session, performance.now() >= figuresDueMs);
  scheduleTick(startMs + TICK_MS - performance.now());
}

function scheduleTick(delayMs: number): void {
  clearTimeout(timer);
  timer = setTimeout(() => enqueue(tick), delayMs);
}

async function answer(request: Request): Promise<void> {
  if (request.type === "load") {
    const { experiment, moduleHashes } = request;
    mountFiles(experiment.files);
    modules ??= await fetchModules(moduleHashes);
    session = new Session(modules, experiment, experiment.own && (await ownModuleOf(experiment.own)));
    stepUs = US_PER_SECOND;
    reply({ type: "loaded", experiment, layout: layoutOf(session.run) });
  } else if (request.type === "pace") speed = request.speed;
  else if (request.type === "choose") chosen = request.node;
  if (!session) return;
  if (request.type === "download") return reply({ type: "download", download: downloadOf(session.experiment) });
  if (request.type === "strike") {
    session.strike(request.effect, request.nodes);
    reply({ type: "struck", experiment: session.experiment });
  }
  show(session, request.type !== "choose");
  if (request.type === "load" || request.type === "pace") scheduleTick(0);
}

/** One job at a time, because loading waits for the compiler. */
function enqueue(job: () => void | Promise<void>): void {
  queue = queue.then(job).catch((error: unknown) => {
    if (!(error instanceof InputError)) speed = 0;
    reply({ type: error instanceof InputError ? "refusal" : "fault", message: messageOf(error) });
  });
}

addEventListener("message", ({ data }: MessageEvent<Request>) => enqueue(() => answer(data)));
