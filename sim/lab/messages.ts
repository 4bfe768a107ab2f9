// What the page and its worker say to each other, and what the site tells the page at the start.

import type { LineChart } from "../../common/page/blocks.js";
import type { PositionsInput } from "../input/types.js";
import type { MapData, MapRun } from "../report/browser/map-data.js";
import type { LogLine } from "../run/module-output.js";
import type { Experiment, Strike } from "./experiment.js";

export type ModuleHashes = Record<"node" | "lora", string>;

/** The contents of start.json. Files are in base64. */
export interface Start extends Omit<Experiment, "files"> {
  files: Record<string, string>;
  /** A page that is not served over HTTPS has no SHA-256 of its own. */
  moduleHashes: ModuleHashes;
}

/** What stays the same through a run. */
export interface Layout {
  map: MapData;
  nodes: PositionsInput["nodes"];
  /** For each node, those with which it can talk in both directions. */
  neighbours: number[][];
  /** Why nodes cannot be moved, if they cannot. */
  fixedBecause?: string;
  /** What the positions file says of the radio, which must outlive that file. */
  fileSettings: Record<string, unknown>;
  /** The form's keys that apply to this scenario, with the values in force. */
  form: Record<string, string>;
  /** The policy, or the name of the user's module. */
  subject: string;
  endUs: number;
  warnings: string[];
}

/** A receiver of -1 is every node in reach. */
export type Flight = [sender: number, receiver: number];

export interface FrameLine {
  timeUs: number;
  flight: Flight;
  kind: string;
  /** `name=value` pairs. */
  fields: string;
}

export interface Snapshot {
  nowUs: number;
  /** With one frame, which is now. */
  run: MapRun;
  /** For each node, the share of a full battery. */
  charges: number[];
  /** The latest of those since the last snapshot. */
  flights: Flight[];
  /** To and from the chosen node, newest first. */
  frames?: { node: number; addressed: FrameLine[]; broadcast: FrameLine[] };
  /** What it has logged, newest first. */
  lines?: LogLine[];
}

export interface Figures {
  tiles: [heading: string, value: string][];
  charts: LineChart[];
  /** Once the run has ended. */
  result?: { findings: string[]; traceHash: string };
}

export type Request =
  | { type: "load"; experiment: Experiment; moduleHashes: ModuleHashes }
  /** Simulated time over true time. 0 pauses. */
  | { type: "pace"; speed: number }
  | { type: "choose"; node: number | undefined }
  | { type: "strike"; effect: Strike["type"]; nodes: number[] }
  | { type: "download" };

export interface Download {
  fileName: string;
  bytes: Uint8Array;
  /** What replays it. */
  command: string;
}

export type Reply =
  | { type: "loaded"; experiment: Experiment; layout: Layout }
  | { type: "struck"; experiment: Experiment }
  | { type: "snapshot"; snapshot: Snapshot }
  | { type: "figures"; figures: Figures }
  | { type: "download"; download: Download }
  /** After a fault the run stands still. After a refusal it goes on. */
  | { type: "refusal" | "fault"; message: string };
