// NOR flash in memory: programming only clears bits, and only erasing a sector sets them again.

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
/** Changes are tracked in pages of 256 bytes. */
const PAGE_SHIFT = 8;

export class NorFlash implements Flash, FlashImage {
  readonly eraseCounts: Uint32Array;
  changeCount = 0;
  programmedBytes = 0;
  /** A sector takes memory only once it has been programmed. */
  private readonly sectors: (Int32Array | undefined)[];
  private readonly sectorWords: number;
  /** For each page, the value of `changeCount` when it was last programmed or erased. */
  private readonly changedAt: Uint32Array;

  constructor(
    readonly length: number,
    readonly sectorBytes: number,
  ) {
    const sectorCount = Math.ceil(length / sectorBytes);
    this.sectorWords = sectorBytes >> 2;
    this.sectors = new Array(sectorCount).fill(undefined);
    this.eraseCounts = new Uint32Array(sectorCount);
    this.changedAt = new Uint32Array((length >>> PAGE_SHIFT) + 1);
  }

  read(address: number, into: Int32Array, firstWord: number, wordCount: number): void {
    this.checkRange(address, wordCount * 4);
    const { sectorWords } = this;
    const end = firstWord + wordCount;
    let index = ((address >>> 2) / sectorWords) | 0;
    let offset = (address >>> 2) - index * sectorWords;
    for (let at = firstWord; at < end; index++, offset = 0) {
      const sector = this.sectors[index];
      const stop = Math.min(end, at + sectorWords - offset);
      if (sector) while (at < stop) into[at++] = sector[offset++];
      else while (at < stop) into[at++] = ERASED_WORD;
    }
  }

  program(address: number, from: Int32Array, firstWord: number, wordCount: number): void {
    this.checkRange(address, wordCount * 4);
    const { sectorWords } = this;
    const end = firstWord + wordCount;
    let index = ((address >>> 2) / sectorWords) | 0;
    let offset = (address >>> 2) - index * sectorWords;
    for (let at = firstWord; at < end; index++, offset = 0) {
      const sector = this.sectorToChange(index);
      const stop = Math.min(end, at + sectorWords - offset);
      while (at < stop) sector[offset++] &= from[at++];
    }
    this.noteChange(address, wordCount * 4);
    this.programmedBytes += wordCount * 4;
  }

  erase(address: number): void {
    this.checkRange(address, this.sectorBytes);
    if (address % this.sectorBytes !== 0) throw new RangeError(`Flash address ${address} does not start a sector`);
    const index = address / this.sectorBytes;
    this.sectors[index]?.fill(ERASED_WORD);
    this.eraseCounts[index]++;
    this.noteChange(address, this.sectorBytes);
  }

  /** No earlier than the value that `changeCount` took when any of these bytes last changed. */
  lastChange(address: number, bytes: number): number {
    let latest = 0;
    for (let page = address >>> PAGE_SHIFT; page <= (address + bytes - 1) >>> PAGE_SHIFT; page++) {
      latest = Math.max(latest, this.changedAt[page]);
    }
    return latest;
  }

  /** May be a view of the flash itself, so it is valid until the next change and must not be written to. */
  subarray(start: number, end: number): Uint8Array {
    const offset = start % this.sectorBytes;
    const sector = this.sectors[(start - offset) / this.sectorBytes];
    if (sector && offset + end - start <= this.sectorBytes) return new Uint8Array(sector.buffer, offset, end - start);
    const words = new Int32Array(Math.ceil((end - start + (start & 3)) / 4));
    this.read(start - (start & 3), words, 0, words.length);
    return new Uint8Array(words.buffer, start & 3, end - start);
  }

  /** Sets bytes with no regard for NOR rules, to load an image or to damage one. */
  overwrite(address: number, bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length; ) {
      const offset = (address + done) % this.sectorBytes;
      const part = bytes.subarray(done, done + this.sectorBytes - offset);
      this.checkRange(address + done - offset, this.sectorBytes);
      new Uint8Array(this.sectorToChange((address + done - offset) / this.sectorBytes).buffer).set(part, offset);
      done += part.length;
    }
    this.noteChange(address, bytes.length);
  }

  /** A copy of every byte, as a programmer would dump it. */
  dump(): Uint8Array {
    return this.subarray(0, this.length).slice();
  }

  private noteChange(address: number, bytes: number): void {
    this.changeCount++;
    for (let page = address >>> PAGE_SHIFT; page * 2 ** PAGE_SHIFT < address + bytes; page++)
      this.changedAt[page] = this.changeCount;
  }

  private sectorToChange(index: number): Int32Array {
    this.sectors[index] ??= new Int32Array(this.sectorWords).fill(ERASED_WORD);
    return this.sectors[index];
  }

  private checkRange(address: number, bytes: number): void {
    if ((address & 3) !== 0 || bytes < 0 || address + bytes > this.length) {
      throw new RangeError(`${bytes} bytes at flash address ${address} are unaligned or beyond ${this.length}`);
    }
  }
}
