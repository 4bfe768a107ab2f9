export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}

/** Fewer words are quicker to copy one by one than through a view. */
const BULK_WORDS = 48;

export function copyWords(from: Int32Array, fromWord: number, into: Int32Array, intoWord: number, count: number): void {
  if (count >= BULK_WORDS) into.set(from.subarray(fromWord, fromWord + count), intoWord);
  else for (let index = 0; index < count; index++) into[intoWord + index] = from[fromWord + index];
}

/** How many words it takes to hold so many bytes. */
export function wordsFor(bytes: number): number {
  return (bytes + 3) >> 2;
}

/** A view, and no copy. */
export function bytesAt(words: Int32Array, firstWord: number, bytes: number): Uint8Array {
  return new Uint8Array(words.buffer, words.byteOffset + 4 * firstWord, bytes);
}
