// The built-in `min` and `max` expand to ten bytes at every use, and a call takes two.

export function lesser(a: u32, b: u32): u32 {
  return min(a, b);
}

export function greater(a: u32, b: u32): u32 {
  return max(a, b);
}

export function divideRoundingUp(dividend: u32, divisor: u32): u32 {
  return (dividend + divisor - 1) / divisor;
}
