// SipHash-2-4 (Aumasson and Bernstein, 2012).

export function sipHash24(keyLow: u64, keyHigh: u64, start: usize, bytes: u32): u64 {
  let v0 = keyLow ^ 0x736f6d6570736575;
  let v1 = keyHigh ^ 0x646f72616e646f6d;
  let v2 = keyLow ^ 0x6c7967656e657261;
  let v3 = keyHigh ^ 0x7465646279746573;

  // The pass after the last block is the finalisation; sharing its rounds halves the code.
  const blocks = bytes / 8 + 1;
  for (let index: u32 = 0; index <= blocks; index++) {
    let block: u64 = 0;
    let rounds = 2;
    if (index < blocks - 1) {
      block = load<u64>(start + index * 8);
    } else if (index < blocks) {
      for (let at = bytes; at > index * 8; at--) block = (block << 8) | load<u8>(start + at - 1);
      block |= u64(bytes) << 56;
    } else {
      v2 ^= 0xff;
      rounds = 4;
    }
    v3 ^= block;
    for (; rounds > 0; rounds--) {
      v0 += v1;
      v2 += v3;
      v1 = rotl(v1, 13) ^ v0;
      v3 = rotl(v3, 16) ^ v2;
      v0 = rotl(v0, 32) + v3;
      v2 += v1;
      v1 = rotl(v1, 17) ^ v2;
      v3 = rotl(v3, 21) ^ v0;
      v2 = rotl(v2, 32);
    }
    v0 ^= block;
  }
  return v0 ^ v1 ^ v2 ^ v3;
}
