import { copyWords, wordsFor } from "../../common/bytes.js";

/** Every node's bounded queue of frames, in one array. All first slots lie together, as most queues use no other. */
export class SendQueues {
  readonly words: Int32Array;
  private readonly frameBytes: Int32Array;
  private readonly receivers: Int32Array;
  private readonly heads: Int32Array;
  private readonly lengths: Int32Array;

  constructor(
    private readonly nodes: number,
    private readonly capacity: number,
    private readonly frameWords: number,
  ) {
    this.words = new Int32Array(nodes * capacity * frameWords);
    this.frameBytes = new Int32Array(nodes * capacity);
    this.receivers = new Int32Array(nodes * capacity);
    this.heads = new Int32Array(nodes);
    this.lengths = new Int32Array(nodes);
  }

  length(node: number): number {
    return this.lengths[node];
  }

  /** False if the queue is full, in which case the new frame is the one dropped. */
  push(node: number, source: Int32Array, firstWord: number, bytes: number, receiver: number): boolean {
    if (bytes > 4 * this.frameWords) throw new RangeError(`Node ${node} sent a frame longer than the MTU`);
    if (this.lengths[node] === this.capacity) return false;
    const slot = ((this.heads[node] + this.lengths[node]++) % this.capacity) * this.nodes + node;
    copyWords(source, firstWord, this.words, slot * this.frameWords, wordsFor(bytes));
    this.frameBytes[slot] = bytes;
    this.receivers[slot] = receiver;
    return true;
  }

  /** Where the oldest frame starts in `words`. */
  firstWord(node: number): number {
    return this.headSlot(node) * this.frameWords;
  }

  bytes(node: number): number {
    return this.frameBytes[this.headSlot(node)];
  }

  receiver(node: number): number {
    return this.receivers[this.headSlot(node)];
  }

  pop(node: number): void {
    // An emptied queue starts again at its first slot.
    this.heads[node] = --this.lengths[node] === 0 ? 0 : (this.heads[node] + 1) % this.capacity;
  }

  clear(node: number): void {
    this.lengths[node] = 0;
  }

  private headSlot(node: number): number {
    return this.heads[node] * this.nodes + node;
  }
}
