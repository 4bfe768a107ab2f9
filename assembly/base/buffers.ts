import { MAX_MTU_BYTES, MAX_RECORD_BYTES } from "../abi/limits";
import { Entry } from "../store/format";

/** An entry header sits just before `input`, so that a record is stored without a copy. */
export const inputEntry = memory.data(offsetof<Entry>() + MAX_RECORD_BYTES, 4);

/** Where the host puts a frame for `receive` or a record for `append`. */
export const input = inputEntry + offsetof<Entry>();

/** Holds a frame from `beginFrame` to `transmit`, and is the store's scratch space otherwise. */
export const scratch = memory.data(MAX_MTU_BYTES, 8);
