import { mix32 } from "../kernel/random.js";

/** 64 bits over every frame's time, sender and bytes. It tells runs apart, and is no signature. */
export class TraceHash {
  private low = 0x243f6a88;
  private high = 0x13198a2e;

  addFrame(timeUs: number, sender: number, words: Int32Array, firstWord: number, wordCount: number): void {
    this.add(timeUs | 0);
    this.add((timeUs / 2 ** 32) | 0);
    this.add((sender << 16) | wordCount);
    for (let index = 0; index < wordCount; index++) this.add(words[firstWord + index]);
  }

  digest(): string {
    const halves = [mix32(this.high ^ mix32(this.low)), mix32(this.low)];
    return halves.map((half) => (half >>> 0).toString(16).padStart(8, "0")).join("");
  }

  /** Each step can be undone, so traces that differ in one word never collide. */
  private add(word: number): void {
    const low = Math.imul(this.low ^ word, 0x9e3779b1);
    this.low = (low << 15) | (low >>> 17);
    const high = Math.imul(this.high + word, 0x85ebca77);
    this.high = (high << 13) | (high >>> 19);
  }
}
