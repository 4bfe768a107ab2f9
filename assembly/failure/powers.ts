// Logarithms and powers of two in fixed point, good to about one part in 5,000.

/** Logarithms have 16 fraction bits. */
export function log2(value: u32): i32 {
  let result = 31 - i32(clz(value | 1));
  let mantissa = u64(value | u32(value === 0)) << (31 - result);
  for (let bit = 0; bit < 16; bit++) {
    mantissa = (mantissa * mantissa) >> 31;
    const carry = mantissa >> 32;
    mantissa >>= carry;
    result = result * 2 + i32(carry);
  }
  return result;
}

export const POWER_BITS: i32 = 24;
const MAX_POWER: u64 = 1 << 44;

export function isSaturated(power: u64): bool {
  return power >= MAX_POWER;
}

/** The result has `POWER_BITS` fraction bits, and is at most `MAX_POWER`. */
export function exp2(exponent: i64): u64 {
  const whole = exponent >> 16;
  if (whole >= 20) return MAX_POWER;
  if (whole < -POWER_BITS) return 0;
  // A cubic through both ends of 2^x on [0, 1], with 16 fraction bits.
  const x = u64(exponent & 0xffff);
  const cubic = 65536 + ((x * (45575 + ((x * (14824 + ((x * 5137) >> 16))) >> 16))) >> 16);
  return (cubic << (whole + POWER_BITS)) >> 16;
}
