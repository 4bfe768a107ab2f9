/** MurmurHash3's finaliser. */
export function mix32(value: number): number {
  let mixed = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return mixed ^ (mixed >>> 16);
}

/** Box and Muller's method. The first fraction decides how far from 0 the result can be. */
export function normalOf(reach: number, turn: number): number {
  return Math.sqrt(-2 * Math.log(1 - reach)) * Math.cos(2 * Math.PI * turn);
}

/**
 * xoshiro128** (Blackman and Vigna). One seed feeds many named streams, so that a change to how one
 * part of a run draws its numbers leaves the other parts alone.
 */
export class Random {
  private readonly state = new Int32Array(4);

  constructor(seed: number, stream: string) {
    let hash = mix32(seed);
    for (const letter of stream) hash = mix32(hash + letter.charCodeAt(0));
    for (let index = 0; index < 4; index++) this.state[index] = mix32(hash + Math.imul(index + 1, 0x9e3779b9));
  }

  uint32(): number {
    const { state } = this;
    const scaled = Math.imul(state[1], 5);
    const result = Math.imul((scaled << 7) | (scaled >>> 25), 9);
    const shifted = state[1] << 9;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = (state[3] << 11) | (state[3] >>> 21);
    return result >>> 0;
  }

  /** From 0 up to, but not including, 1. */
  fraction(): number {
    return this.uint32() / 2 ** 32;
  }

  /** A whole number from 0 up to, but not including, `limit`. */
  below(limit: number): number {
    return Math.floor(this.fraction() * limit);
  }

  /** From the standard normal distribution. */
  normal(): number {
    return normalOf(this.fraction(), this.fraction());
  }

  between(lowest: number, highest: number): number {
    return lowest + this.fraction() * (highest - lowest);
  }
}
