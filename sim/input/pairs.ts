// The nodes and directed pairs that a file of links mentions.

import { NodeIds } from "./ids.js";
import { MAX_LINK_ROWS, MAX_NODES } from "./limits.js";
import type { Remarks } from "./remarks.js";
import type { LinksInput } from "./types.js";

export interface LinksReading {
  format: string;
  links: LinksInput;
  /** The directed pairs in the file, of which some may be too weak, or on another channel. */
  pairs: number;
}

/** The scenario's part in reading links. */
export interface LinkOptions {
  channel?: number;
  sendDbm: number;
  noiseDbm: number;
}

export class Pairs {
  readonly nodes: NodeIds;
  readonly ends: { from: number; to: number }[] = [];
  private readonly indexes = new Map<number, number>();
  private rows = 0;

  constructor(private readonly remarks: Remarks) {
    this.nodes = new NodeIds(remarks);
  }

  /** Undefined, with a warning, if the row is no link. */
  indexOf(source: string | undefined, destination: string | undefined, line: number): number | undefined {
    if (++this.rows > MAX_LINK_ROWS) throw this.remarks.error(`over the limit of ${MAX_LINK_ROWS} rows`, line);
    // A column with gaps in it comes out of pandas as 7.0.
    const [from, to] = [source, destination].map((id) =>
      id ? this.nodes.indexOf(id.replace(/^(\d+)\.0$/, "$1"), line) : undefined,
    );
    if (from === undefined || to === undefined || from === to) {
      const isLoop = from !== undefined && from === to;
      this.remarks.tally(
        line,
        isLoop ? "skipped for linking a node to itself" : "skipped for naming no source or no destination",
      );
      return undefined;
    }
    const key = from * MAX_NODES + to;
    if (!this.indexes.has(key)) this.indexes.set(key, this.ends.push({ from, to }) - 1);
    return this.indexes.get(key);
  }

  /** Call it once every row is in. */
  check(): void {
    if (this.ends.length === 0) throw this.remarks.emptyError("it holds no links");
    this.nodes.warnOfLookalikes();
    if (!this.ends.some(({ from, to }) => this.indexes.has(to * MAX_NODES + from))) {
      this.remarks.warn("no pair is listed in both directions. Links are directed, and a replica needs both");
    }
  }
}
