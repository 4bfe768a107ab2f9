// NOR flash in memory: programming only clears bits, and only erasing a sector sets them again.

import { MIN_SECTOR_BYTES } from "#layout";
import { copyWords } from "../../common/bytes.js";
import { FLASH_CHUNK_SHIFT } from "../engines/slice.js";

/** What a module needs of flash. Addresses are in bytes, and are multiples of 4. */
export interface Flash {
  read(address: number, into: Int32Array, firstWord: number, wordCount: number): void;
  program(address: number, from: Int32Array, firstWord: number, wordCount: number): void;
  erase(address: number): void;
}

/** What a reader needs of flash. A `Uint8Array` is one. */
export interface FlashImage {
  readonly length: number;
  subarray(start: number, end: number): Uint8Array;
}

const ERASED_WORD = -1;
/** Memory is taken in chunks of 64 KiB, each of which holds whole sectors. */
const CHUNK_SHIFT = FLASH_CHUNK_SHIFT;
const CHUNK_BYTES = 1 << CHUNK_SHIFT;
const CHUNK_WORDS = CHUNK_BYTES >> 2;
/** Changes are tracked for each chunk and sector, and in pages of 1 KiB. */
const PAGE_SHIFT = 10;

function wordInChunk(address: number): number {
  return (address >>> 2) & (CHUNK_WORDS - 1);
}

export class NorFlash implements Flash, FlashImage {
  readonly eraseCounts: Uint32Array;
  changeCount = 0;
  programmedBytes = 0;
  /** A chunk takes memory only once it has been programmed. */
  private readonly chunks: (Int32Array | undefined)[];
  /** For each page, the value of `changeCount` when it was last programmed or erased. */
  private readonly changedAt: Uint32Array;
  private readonly sectorChangedAt: number[];
  private readonly chunkChangedAt: number[];

  constructor(
    readonly length: number,
    readonly sectorBytes: number,
    /** Where a chunk is kept, if not on the heap. */
    private readonly room = (_chunk: number, wordCount: number): Int32Array => new Int32Array(wordCount),
  ) {
    this.chunks = new Array(Math.ceil(length / CHUNK_BYTES)).fill(undefined);
    this.eraseCounts = new Uint32Array(Math.ceil(length / sectorBytes));
    this.sectorChangedAt = new Array(this.eraseCounts.length).fill(0);
    this.chunkChangedAt = new Array(this.chunks.length).fill(0);
    this.changedAt = new Uint32Array((length >>> PAGE_SHIFT) + 1);
  }

  read(address: number, into: Int32Array, firstWord: number, wordCount: number): void {
    this.checkRange(address, wordCount * 4);
    for (let done = 0; done < wordCount; ) {
      const at = address + done * 4;
      const count = Math.min(wordCount - done, CHUNK_WORDS - wordInChunk(at));
      const chunk = this.chunks[at >>> CHUNK_SHIFT];
      if (chunk) copyWords(chunk, wordInChunk(at), into, firstWord + done, count);
      else into.fill(ERASED_WORD, firstWord + done, firstWord + done + count);
      done += count;
    }
  }

  program(address: number, from: Int32Array, firstWord: number, wordCount: number): void {
    this.checkRange(address, wordCount * 4);
    const end = firstWord + wordCount;
    for (let at = firstWord; at < end; ) {
      const target = address + (at - firstWord) * 4;
      const chunk = this.chunkToChange(target);
      let offset = wordInChunk(target);
      const stop = Math.min(end, at + CHUNK_WORDS - offset);
      while (at < stop) chunk[offset++] &= from[at++];
    }
    this.noteChange(address, wordCount * 4);
    this.programmedBytes += wordCount * 4;
  }

  erase(address: number): void {
    const { sectorBytes } = this;
    this.checkRange(address, sectorBytes);
    if (address % sectorBytes !== 0) throw new RangeError(`Flash address ${address} does not start a sector`);
    const offset = wordInChunk(address);
    this.chunks[address >>> CHUNK_SHIFT]?.fill(ERASED_WORD, offset, offset + (sectorBytes >> 2));
    this.eraseCounts[address / sectorBytes]++;
    this.noteChange(address, sectorBytes);
  }

  /** No earlier than the value that `changeCount` took when any of these bytes last changed. */
  lastChange(address: number, bytes: number): number {
    let latest = 0;
    for (let page = address >>> PAGE_SHIFT; page <= (address + bytes - 1) >>> PAGE_SHIFT; page++) {
      latest = Math.max(latest, this.changedAt[page]);
    }
    return latest;
  }

  /** True if any sector with some of these bytes has changed since `changeCount` had this value. */
  hasChangedSince(change: number, address: number, bytes: number): boolean {
    const { sectorBytes } = this;
    for (let at = address - (address % sectorBytes); at < address + bytes; ) {
      const isQuiet = this.chunkChangedAt[at >>> CHUNK_SHIFT] <= change;
      if (!isQuiet && this.sectorChangedAt[at / sectorBytes] > change) return true;
      at = isQuiet ? (at | (CHUNK_BYTES - 1)) + 1 : at + sectorBytes;
    }
    return false;
  }

  /** May be a view of the flash itself, so it is valid until the next change and must not be written to. */
  subarray(start: number, end: number): Uint8Array {
    const offset = start % CHUNK_BYTES;
    const chunk = this.chunks[start >>> CHUNK_SHIFT];
    if (chunk && offset + end - start <= chunk.length * 4)
      return new Uint8Array(chunk.buffer, chunk.byteOffset + offset, end - start);
    const words = new Int32Array(Math.ceil((end - start + (start & 3)) / 4));
    this.read(start - (start & 3), words, 0, words.length);
    return new Uint8Array(words.buffer, start & 3, end - start);
  }

  /** Sets bytes with no regard for NOR rules, to load an image or to damage one. */
  overwrite(address: number, bytes: Uint8Array): void {
    this.checkRange(address - (address & 3), bytes.length + (address & 3));
    for (let done = 0; done < bytes.length; ) {
      const offset = (address + done) % CHUNK_BYTES;
      const part = bytes.subarray(done, done + CHUNK_BYTES - offset);
      const chunk = this.chunkToChange(address + done);
      new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength).set(part, offset);
      done += part.length;
    }
    this.noteChange(address, bytes.length);
  }

  /** A copy of every byte, as a programmer would dump it. */
  dump(): Uint8Array {
    return this.subarray(0, this.length).slice();
  }

  private noteChange(address: number, bytes: number): void {
    const { sectorBytes } = this;
    const end = address + bytes;
    this.changeCount++;
    for (let at = address - (address % MIN_SECTOR_BYTES); at < end; at += MIN_SECTOR_BYTES) {
      this.changedAt[at >>> PAGE_SHIFT] = this.changeCount;
      this.sectorChangedAt[(at / sectorBytes) | 0] = this.changeCount;
      this.chunkChangedAt[at >>> CHUNK_SHIFT] = this.changeCount;
    }
  }

  private chunkToChange(address: number): Int32Array {
    const index = address >>> CHUNK_SHIFT;
    this.chunks[index] ??= this.room(index, Math.min(CHUNK_BYTES, this.length - index * CHUNK_BYTES) >> 2).fill(
      ERASED_WORD,
    );
    return this.chunks[index];
  }

  private checkRange(address: number, bytes: number): void {
    if ((address & 3) !== 0 || address < 0 || bytes < 0 || address + bytes > this.length) {
      throw new RangeError(`${bytes} bytes at flash address ${address} are unaligned or beyond ${this.length}`);
    }
  }
}
