// What users' files become. All of it can be sent to another thread.

import type { Degrees } from "../../common/input/projection.js";
import type { Series } from "../failure/series.js";
import type { LinksInput } from "../radio/measured.js";

/** The coordinates that a file gave, and so what the simulator's x and y are. */
export type MapFrame =
  | { kind: "metres" }
  /** Eastings and northings in one zone, such as "32T". */
  | { kind: "utm"; zone: string }
  /** Metres east and north of the origin. */
  | { kind: "degrees"; origin: Degrees };

export interface PositionsInput {
  /** In metres. Ids are unique, and spelled as in the file. */
  nodes: { id: string; x: number; y: number; z: number }[];
  frame: MapFrame;
}

export interface Inputs {
  positions?: PositionsInput;
  links?: LinksInput;
  /** The share of nodes still alive. */
  survival?: Series;
  temperatureCelsius?: Series;
  /** Watts a square metre. */
  irradiance?: Series;
}
