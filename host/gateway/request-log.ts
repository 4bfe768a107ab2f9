// One write request for each record, in the form that the wide-area planner reads.

import { appendFileSync, mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { readAt, sizeOf, withPath } from "../collect/files.js";
import { BYTE_ORDER_MARK, csvLine } from "../csv.js";
import type { Message } from "./topics.js";

const HEADINGS = ["time", "source", "item", "size", "operation", "transaction"] as const;

export class RequestLog {
  private readonly isCsv: boolean;

  constructor(
    private readonly path: string,
    private readonly site: string,
  ) {
    this.isCsv = /\.csv$/i.test(path);
    withPath(path, () => {
      mkdirSync(dirname(path), { recursive: true });
      const isTorn = sizeOf(path) > 0 && readAt(path, sizeOf(path) - 1, 1).toString() !== "\n";
      this.append(isTorn ? "\n" : "");
    });
  }

  /** What one visit fetched is one transaction. */
  write(messages: readonly Message[], time: Date, visitStart: Date): void {
    const transaction = `visit-${visitStart.getTime()}-${this.site}`;
    const lines = messages.map(({ topic, payload }) => {
      const size = Buffer.byteLength(payload);
      const request = { time, source: this.site, item: topic, size, operation: "write", transaction };
      return this.isCsv ? csvLine(HEADINGS.map((heading) => request[heading])) : `${JSON.stringify(request)}\n`;
    });
    this.append(lines.join(""));
  }

  /** By name each time, so that the log can be rotated. */
  private append(text: string): void {
    const header = this.isCsv && sizeOf(this.path) === 0 ? BYTE_ORDER_MARK + csvLine(HEADINGS) : "";
    appendFileSync(this.path, header + text);
  }
}
