interface Line {
  atMs: number;
  /** A frame is formatted only if the line is ever shown. */
  subject: string | (() => string);
  remark: string;
}

const KEPT_LINES = 40;

/** The end of the conversation, for the message of a failed expectation. */
export class Transcript {
  private readonly lines: Line[] = [];

  constructor(private readonly formatFrame: (bytes: Uint8Array) => string) {}

  add(atMs: number, subject: Uint8Array | Line["subject"], remark = ""): void {
    const line = { atMs, remark, subject: subject instanceof Uint8Array ? () => this.formatFrame(subject) : subject };
    if (this.lines.push(line) > KEPT_LINES) this.lines.shift();
  }

  toString(): string {
    const format = ({ atMs, subject, remark }: Line): string =>
      `${String(atMs).padStart(9)} ms  ${typeof subject === "string" ? subject : subject()}${remark && `  (${remark})`}`;
    return this.lines.map(format).join("\n");
  }
}
