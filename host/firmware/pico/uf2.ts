// The two things that the RP2040's ROM asks of an image: a checksum on its boot block, and UF2 around it.

import { blockSize, encodeBlock, UF2Flags } from "uf2";
import { viewOf } from "../../module/struct.js";

const FLASH_ADDRESS = 0x1000_0000;
const RP2040_FAMILY = 0xe48b_ff56;
const PAGE_BYTES = 256;
const BOOT_CODE_BYTES = 252;
const POLYNOMIAL = 0x04c1_1db7;

/** CRC-32/MPEG-2, which unlike zlib's is neither reflected nor inverted at the end. */
function bootChecksum(bytes: Uint8Array): number {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? POLYNOMIAL : 0);
  }
  return crc;
}

export function packUf2(code: Uint8Array): Uint8Array {
  const totalBlocks = Math.ceil(code.length / PAGE_BYTES);
  const pages = new Uint8Array(totalBlocks * PAGE_BYTES).fill(0xff);
  pages.set(code);
  viewOf(pages).setInt32(BOOT_CODE_BYTES, bootChecksum(pages.subarray(0, BOOT_CODE_BYTES)), true);

  const file = new Uint8Array(totalBlocks * blockSize);
  const shared = { flags: UF2Flags.familyIDPresent, boardFamily: RP2040_FAMILY, totalBlocks };
  for (let blockNumber = 0; blockNumber < totalBlocks; blockNumber++) {
    const offset = blockNumber * PAGE_BYTES;
    const payload = pages.subarray(offset, offset + PAGE_BYTES);
    file.set(
      encodeBlock({ ...shared, blockNumber, flashAddress: FLASH_ADDRESS + offset, payload }),
      blockNumber * blockSize,
    );
  }
  return file;
}
