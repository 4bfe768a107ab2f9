import { NorFlash } from "../flash/nor-flash.js";

/** Thrown through the module, which stops in the middle of its call as a real chip would. */
export class PowerCut extends Error {}

/** Flash whose power can fail at any byte of a program or an erase. */
export class FailingFlash extends NorFlash {
  /** Bytes programmed and erased so far. */
  workedBytes = 0;
  private cutAtBytes = Number.POSITIVE_INFINITY;
  private tornBits = 0;

  /** `tornBits` picks the bits of the next byte that still change, as in a cell caught half-way. */
  cutAfter(bytes: number, tornBits = 0): void {
    this.cutAtBytes = this.workedBytes + bytes;
    this.tornBits = tornBits;
  }

  override program(address: number, from: Int32Array, firstWord: number, wordCount: number): void {
    if (this.survives(wordCount * 4)) {
      super.program(address, from, firstWord, wordCount);
      return;
    }
    const wanted = new Uint8Array(from.buffer, from.byteOffset + firstWord * 4, wordCount * 4);
    this.tear(address, (stored, index) => stored & wanted[index]);
  }

  override erase(address: number): void {
    if (this.survives(this.sectorBytes)) super.erase(address);
    else this.tear(address, () => 0xff);
  }

  private survives(bytes: number): boolean {
    if (this.workedBytes + bytes > this.cutAtBytes) return false;
    this.workedBytes += bytes;
    return true;
  }

  private tear(address: number, finished: (stored: number, index: number) => number): never {
    const doneBytes = this.cutAtBytes - this.workedBytes;
    const stored = this.subarray(address, address + doneBytes + 1);
    const torn = stored.map(finished);
    torn[doneBytes] = (torn[doneBytes] & this.tornBits) | (stored[doneBytes] & ~this.tornBits);
    this.overwrite(address, torn);
    this.workedBytes = this.cutAtBytes;
    this.cutAtBytes = Number.POSITIVE_INFINITY;
    throw new PowerCut();
  }
}
