// Where nodes start in the files of ns-2, OMNeT++ and BonnMotion. Nothing in them is run, and nodes do not move.

import { MAX_HELD_ROWS, MAX_NODES } from "../../../common/input/limits.js";
import { quote, type Remarks } from "../../../common/input/remarks.js";
import { METRES, parseQuantity } from "../../../common/settings/units.js";
import { type Entry, type Fields, positionsFromEntries } from "../position-entries.js";
import type { PositionsReading, Source } from "../types.js";

export const NS2_SIGN = /^[ \t]*\$\S+ +set +[XY]_ |\[new Simulator\]|^[ \t]*\$ns_? +at .*setdest/m;
export const OMNET_SIGN = /^\[(General|Config [^\]\n]+)\]|^\*+\.\S+ *=/m;
const TOO_MANY = `over the limit of ${MAX_NODES} nodes`;
const STILL = "its nodes move, and only where they start is used";

function linesOf(text: string, remarks: Remarks): { where: number; text: string }[] {
  const lines = text.split("\n", MAX_HELD_ROWS + 2);
  if (lines.length > MAX_HELD_ROWS + 1) throw remarks.error(`over the limit of ${MAX_HELD_ROWS} rows`);
  return lines.map((line, at) => ({ where: at + 1, text: line.trim() })).filter((line) => /^[^#]/.test(line.text));
}

/** Gathers coordinates that are set one to a line. */
class Assignments {
  private readonly nodes = new Map<string, { where: number; value: Fields }>();

  constructor(private readonly source: Source) {}

  /** `metres` is undefined if only running the file would tell. */
  add(id: string | undefined, axis: string, metres: number | undefined, where: number): void {
    if (id === undefined || metres === undefined || Number.isNaN(metres)) {
      this.source.remarks.tally(where, "skipped for giving a position that is worked out in a run");
      return;
    }
    const node = this.nodes.get(id) ?? { where, value: { id } };
    if (this.nodes.set(id, node).size > MAX_NODES) throw this.source.remarks.error(TOO_MANY, where);
    node.value[axis.toLowerCase()] ??= metres;
  }

  finish(format: string, example: string): PositionsReading {
    const entries = [...this.nodes.values()].map(({ where, value }) => ({
      where,
      value: { ...value, z: value.z ?? 0 },
    }));
    if (entries.length === 0) {
      throw this.source.remarks.error(
        `it is ${format} file with no fixed positions, such as ${example}. List the nodes in a table of id, x and y`,
      );
    }
    return { positions: positionsFromEntries(entries, this.source, { kind: "metres" }) };
  }
}

export function readNs2(text: string, source: Source): PositionsReading {
  const assignments = new Assignments(source);
  for (const { where, text: line } of linesOf(text, source.remarks)) {
    const [, node, axis, value] = /^\$(\S+)\s+set\s+([XYZ])_\s+([^;#]+)/.exec(line) ?? [];
    if (node) assignments.add(/^\w+\((\d+)\)$/.exec(node)?.[1] ?? /^\w+$/.exec(node)?.[0], axis, Number(value), where);
  }
  if (/\bsetdest\b/.test(text)) source.remarks.warn(STILL);
  return assignments.finish("an ns-2", quote("$node_(0) set X_ 10"));
}

export function readOmnet(text: string, source: Source): PositionsReading {
  const assignments = new Assignments(source);
  const sections = new Set<string>();
  let section = "General";
  for (const { where, text: line } of linesOf(text, source.remarks)) {
    section = /^\[(?:Config )?([^\]]+)\]/.exec(line)?.[1] ?? section;
    const [, path, axis, value] = /^(\S+)\.initial([XYZ])\s*=\s*([^#]+)/.exec(line) ?? [];
    if (path === undefined || sections.add(section).values().next().value !== section) continue;
    const node = /(?:^|\.)(\w+(?:\[\d+\])?)(?:\.mobility|\.\*\*)$/.exec(path)?.[1];
    assignments.add(node, axis, parseQuantity(value, METRES) ?? Number(value), where);
  }
  const [first] = sections;
  if (sections.size > 1)
    source.remarks.warn(`${sections.size} sections set positions, and only ${quote(first)} is used`);
  return assignments.finish("an OMNeT++", quote("*.node[0].mobility.initialX = 10m"));
}

/** A line for each node, with its waypoints from time 0: "0.0 x y t x y ...", and a z in each after a line "#3D". */
export function isBonnMotion(start: string): boolean {
  const lines = start.split("\n", 50).filter((line) => /^\s*[^#\s]/.test(line));
  const size = start.startsWith("#3D") ? 4 : 3;
  // The last line may be cut short.
  const paths = (start.endsWith("\n") || lines.length < 3 ? lines : lines.slice(0, -1)).map((line) =>
    line.trim().split(" "),
  );
  const isPath = (cells: string[]): boolean =>
    cells[0] === "0.0" &&
    cells.every((cell, at) =>
      at % size > 0 || at === 0 ? /^-?\d/.test(cell) : Number(cell) >= Number(cells[at - size]),
    );
  return paths.length > 1 && paths.every(isPath) && paths[0].length % size === 0;
}

export function readBonnMotion(text: string, source: Source): PositionsReading {
  const size = text.startsWith("#3D") ? 4 : 3;
  const lines = linesOf(text, source.remarks);
  if (lines.length > MAX_NODES) throw source.remarks.error(TOO_MANY);
  const paths = lines.map(({ where, text: line }) => ({
    where,
    cells: line.split(/\s+/, size + 1),
  }));
  if (paths.some(({ cells }) => cells.length > size)) source.remarks.warn(STILL);
  const entries = paths.map(({ where, cells }, id): Entry => {
    const [, x, y, z] = cells.slice(0, size);
    return { where, value: { id, x, y, z } };
  });
  return { positions: positionsFromEntries(entries, source, { kind: "metres" }) };
}
