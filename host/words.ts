/** Fewer words are quicker to copy one by one than through a view. */
const BULK_WORDS = 48;

export function copyWords(from: Int32Array, fromWord: number, into: Int32Array, intoWord: number, count: number): void {
  if (count >= BULK_WORDS) into.set(from.subarray(fromWord, fromWord + count), intoWord);
  else for (let index = 0; index < count; index++) into[intoWord + index] = from[fromWord + index];
}
