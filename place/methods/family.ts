// What a method is given, and what it gives back.

import type { CsvValue } from "../../common/csv.js";
import type { LineChart, TextTable } from "../../common/page/blocks.js";
import type { Problem } from "../problem.js";
import type { Scored } from "../score/evaluator.js";

export interface Outcome extends Scored {
  method: string;
  /** What to do, as a clause, if where the items end up does not say it. */
  plan?: string;
  /** Further fields of the run in the JSON. */
  details?: Record<string, unknown>;
  /** True for a placement made with hindsight. It is there to be compared with, and not to be recommended. */
  isYardstick?: boolean;
}

/** Written by `--out`, with the workload's name as a first column. */
export interface CsvFile {
  name: string;
  headings: string[];
  rows(): Iterable<CsvValue[]>;
}

export interface Findings {
  outcomes: Outcome[];
  /** What the family concludes. */
  sentences?: string[];
  tables?: TextTable[];
  /** For the report. */
  charts?: LineChart[];
  files?: CsvFile[];
}

/** Runs those of the family's methods that the study names. */
export type Family = (problem: Problem, methods: string[]) => Findings | Promise<Findings>;
