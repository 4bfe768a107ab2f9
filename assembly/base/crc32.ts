// The CRC-32 of zlib and Ethernet, a word at a time. A table for each of a word's eight nibbles
// takes 512 bytes, where the usual slicing by four takes 4 KiB.

const POLYNOMIAL: u32 = 0xedb88320;
const tables = memory.data(8 * 16 * 4, 4);

export function startCrc32(): void {
  for (let index: u32 = 0; index < 8 * 16; index++) {
    let crc = (index & 15) << ((index >> 4) * 4);
    for (let bit = 0; bit < 32; bit++) crc = (crc >> 1) ^ ((crc & 1) * POLYNOMIAL);
    store<u32>(tables + index * 4, crc);
  }
}

/** Extends `crc`, which starts as 0, over whole words. */
export function crc32(crc: u32, start: usize, bytes: u32): u32 {
  let state = ~crc;
  for (let at = start; at < start + bytes; at += 4) {
    const word = state ^ load<u32>(at);
    // Paired, so that the look-ups do not wait for each other.
    const byte0 = load<u32>((word << 2) & 60, tables) ^ load<u32>((word >> 2) & 60, tables + 64);
    const byte1 = load<u32>((word >> 6) & 60, tables + 128) ^ load<u32>((word >> 10) & 60, tables + 192);
    const byte2 = load<u32>((word >> 14) & 60, tables + 256) ^ load<u32>((word >> 18) & 60, tables + 320);
    const byte3 = load<u32>((word >> 22) & 60, tables + 384) ^ load<u32>((word >> 26) & 60, tables + 448);
    state = byte0 ^ byte1 ^ (byte2 ^ byte3);
  }
  return ~state;
}
