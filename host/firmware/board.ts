/** All that `pirrus firmware` knows of a board. */
export interface Board {
  readonly title: string;
  readonly extension: string;
  /** The flash that is set aside for the image. The store starts after it, so flashing leaves the store alone. */
  readonly codeBytes: number;
  readonly storeBytes: number;
  readonly sectorBytes: number;
  /** The RAM for each of the modem's two queues: `PIRRUS_MODEM_BUFFER_BYTES`. */
  readonly modemBufferBytes: number;
  readonly bauds: readonly number[];
  /** For the battery that the board is usually given. */
  readonly emptyMillivolts: number;
  readonly fullMillivolts: number;
  /** What the user must know before flashing. */
  readonly caution?: string;
  /** The flash's contents from its first byte, with a blank configuration block. Cached, as every node shares it. */
  compile(module: Uint8Array): Promise<Uint8Array>;
  /** Wraps the stamped contents as the file that the board's loader takes. */
  pack(code: Uint8Array): Uint8Array;
}
