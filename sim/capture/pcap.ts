// Streams frames to a file in the classic pcap format.

import { closeSync, openSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { US_PER_SECOND } from "../../common/time.js";
import type { Modulation } from "../radio/lora/modulation.js";

/** Readers take the file's byte order from this word. */
const MAGIC_MICROSECONDS = 0xa1b2c3d4;
/** 2.4, as two halves of a word. */
const VERSION = 2 | (4 << 16);
const SNAPSHOT_BYTES = 0xffff;
/** The first of the link types that are kept for private use. */
const LINKTYPE_USER0 = 147;
/** The second is for LoRa. Each frame follows a word that holds all that its time on the air depends on. */
const LINKTYPE_USER1 = 148;
const RECORD_HEADER_BYTES = 16;
const BUFFER_BYTES = 1 << 18;

/** Not every file system allows the colon of `fixed:3`, and a policy of the user's own is a path. */
export function capturePath(folder: string, policy: string): string {
  return join(folder, `${policy.replace(/^[./\\]+/, "").replace(/[:/\\]/g, "-")}.pcap`);
}

export class PcapWriter {
  private readonly file: number;
  private readonly view = new DataView(new ArrayBuffer(BUFFER_BYTES));
  private usedBytes = 0;

  constructor(
    path: string,
    private readonly lora?: Modulation,
  ) {
    this.file = openSync(path, "w");
    for (const word of [MAGIC_MICROSECONDS, VERSION, 0, 0, SNAPSHOT_BYTES, lora ? LINKTYPE_USER1 : LINKTYPE_USER0])
      this.addWord(word);
  }

  addFrame(timeUs: number, words: Int32Array, firstWord: number, bytes: number, preambleSymbols = 0): void {
    const { lora } = this;
    const keptBytes = bytes + (lora ? 4 : 0);
    if (this.usedBytes + RECORD_HEADER_BYTES + keptBytes + 3 > BUFFER_BYTES) this.flush();
    this.addWord(Math.floor(timeUs / US_PER_SECOND));
    this.addWord(timeUs % US_PER_SECOND);
    // The length kept and the length sent.
    this.addWord(keptBytes);
    this.addWord(keptBytes);
    if (lora)
      this.addWord(
        preambleSymbols | (lora.spreadingFactor << 16) | ((lora.bandwidthKhz / 125) << 24) | (lora.codingRate << 28),
      );
    const end = this.usedBytes + bytes;
    for (let word = firstWord; this.usedBytes < end; word++) this.addWord(words[word]);
    this.usedBytes = end;
  }

  close(): void {
    try {
      this.flush();
    } finally {
      closeSync(this.file);
    }
  }

  private addWord(word: number): void {
    this.view.setInt32(this.usedBytes, word, true);
    this.usedBytes += 4;
  }

  private flush(): void {
    const used = new Uint8Array(this.view.buffer, 0, this.usedBytes);
    this.usedBytes = 0;
    writeFileSync(this.file, used);
  }
}
