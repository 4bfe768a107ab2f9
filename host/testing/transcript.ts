import { formatFrame } from "../module/frames.js";

interface Line {
  atMs: number;
  /** A frame is formatted only if the line is ever shown. */
  subject: Uint8Array | string;
  remark: string;
}

const KEPT_LINES = 40;

/** The end of the conversation, for the message of a failed expectation. */
export class Transcript {
  private readonly lines: Line[] = [];

  add(atMs: number, subject: Uint8Array | string, remark = ""): void {
    if (this.lines.push({ atMs, subject, remark }) > KEPT_LINES) this.lines.shift();
  }

  toString(): string {
    const format = ({ atMs, subject, remark }: Line): string =>
      `${String(atMs).padStart(9)} ms  ${typeof subject === "string" ? subject : formatFrame(subject)}${remark && `  (${remark})`}`;
    return this.lines.map(format).join("\n");
  }
}
