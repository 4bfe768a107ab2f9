// What users' files become, and the steps on the way.

import type { Hints } from "../../common/input/hints.js";
import type { NumberReader } from "../../common/input/numbers.js";
import type { Degrees } from "../../common/input/projection.js";
import type { Remarks, Where } from "../../common/input/remarks.js";
import type { Series } from "../failure/series.js";
import type { LinksInput } from "../radio/measured.js";

/** What the user says about a file, and what its reader has to say. */
export interface Source {
  hints: Hints;
  remarks: Remarks;
}

export interface CellSource extends Source {
  number: NumberReader;
}

export interface PositionRecord {
  where: Where;
  cells: (string | undefined)[];
}

/** One record, in the file's own coordinates. In degrees, x is the longitude. */
export interface Placement {
  where: Where;
  id: string;
  x?: number;
  y?: number;
  z?: number;
  /** In UTM, as written. */
  zone?: string;
}

export type Placed = Placement & { x: number; y: number };

/** The coordinates that a file gave, and so what the simulator's x and y are. */
export type MapFrame =
  | { kind: "metres" }
  /** Eastings and northings in one zone, such as "32T". */
  | { kind: "utm"; zone: string }
  /** Metres east and north of the origin. */
  | { kind: "degrees"; origin: Degrees }
  /** Likewise, from eastings and northings in several zones. */
  | { kind: "zones"; origin: Degrees };

export interface PositionsInput {
  /** In metres. Ids are unique, and spelled as in the file. */
  nodes: { id: string; x: number; y: number; z: number }[];
  frame: MapFrame;
}

export interface PositionsReading {
  positions: PositionsInput;
  /** Values for scenario keys. */
  radioDefaults?: Record<string, string | number>;
}

/** All of it can be sent to another thread. */
export interface Inputs {
  positions?: PositionsInput;
  links?: LinksInput;
  /** The share of nodes still alive. */
  survival?: Series;
  temperatureCelsius?: Series;
  /** Watts a square metre. */
  irradiance?: Series;
}
