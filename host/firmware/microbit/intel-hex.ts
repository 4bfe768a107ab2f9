const RECORD_BYTES = 16;
const SEGMENT_BYTES = 0x10000;
const DATA = 0;
const END_OF_FILE = 1;
const UPPER_ADDRESS = 4;

function record(type: number, address: number, data: ArrayLike<number> = []): string {
  const bytes = [data.length, address >> 8, address, type, ...Array.from(data)];
  const checksum = -bytes.reduce((sum, byte) => sum + byte);
  return `:${Buffer.from([...bytes, checksum])
    .toString("hex")
    .toUpperCase()}\n`;
}

/** Intel HEX for contents that start at address 0. */
export function packIntelHex(code: Uint8Array): Uint8Array {
  let text = "";
  for (let address = 0; address < code.length; address += RECORD_BYTES) {
    if (address % SEGMENT_BYTES === 0) text += record(UPPER_ADDRESS, 0, [address >> 24, address >> 16]);
    text += record(DATA, address, code.subarray(address, address + RECORD_BYTES));
  }
  return Buffer.from(text + record(END_OF_FILE, 0));
}
