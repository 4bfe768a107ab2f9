import { type Config, CRC_BYTES, Data, Entry, Seal } from "#layout";
import type { DecodedFrame } from "../../../host/module/frames.js";
import { type Ledger, windowOf } from "../ledger.js";

export function fragmentBytesOf({ mtuBytes, keyed }: Config): number {
  return (mtuBytes & ~3) - Data.bytes - (keyed ? Seal.bytes : CRC_BYTES);
}

/** No source or relay may send a byte of a record that the application did not write. */
export function checkSentBytes(frame: DecodedFrame, config: Config, ledger: Ledger): void {
  if (frame.kind !== "Data" && frame.kind !== "DataPoll") return;
  const offset = frame.fragment * fragmentBytesOf(config) - Entry.bytes;
  const bytes = offset < 0 ? frame.payload.subarray(-offset) : frame.payload;
  if (bytes.length === 0) return;
  const window = windowOf(frame.origin, frame.incarnation);
  ledger.checkSent(window, frame.sequence, Math.max(offset, 0), bytes, frame.sender);
}
