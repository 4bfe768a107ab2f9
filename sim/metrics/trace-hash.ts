import { mix32 } from "../../common/random.js";

/** Can be undone, so traces that differ in one word never collide. */
function absorb(state: number, word: number, multiplier: number): number {
  const mixed = Math.imul(state ^ word, multiplier);
  return (mixed << 15) | (mixed >>> 17);
}

const LOW = 0x9e3779b1 | 0;
const HIGH = 0x85ebca77 | 0;

/** 64 bits over every frame's time, sender and bytes. It tells runs apart, and is no signature. */
export class TraceHash {
  private readonly state = Int32Array.of(LOW, HIGH);

  addFrame(timeUs: number, sender: number, words: Int32Array, firstWord: number, bytes: number): void {
    const wordCount = bytes >> 2;
    const oddBytes = bytes & 3;
    const senderAndLength = (sender << 16) | (oddBytes << 14) | wordCount;
    let low = absorb(absorb(this.state[0], timeUs | 0, LOW), senderAndLength, LOW);
    let high = absorb(absorb(this.state[1], (timeUs / 2 ** 32) | 0, HIGH), low, HIGH);
    for (let at = firstWord; at < firstWord + wordCount; at++) {
      low = absorb(low, words[at], LOW);
      high = absorb(high, words[at], HIGH);
    }
    if (oddBytes > 0) {
      const last = words[firstWord + wordCount] << (32 - 8 * oddBytes);
      low = absorb(low, last, LOW);
      high = absorb(high, last, HIGH);
    }
    this.state[0] = low;
    this.state[1] = high;
  }

  digest(): string {
    const [low, high] = this.state;
    return [mix32(high ^ mix32(low)), mix32(low)].map((half) => (half >>> 0).toString(16).padStart(8, "0")).join("");
  }
}
