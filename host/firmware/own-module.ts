// Makes a user's module ready for a board, or says why the board cannot run it.

import { Area, MAX_RECORD_BYTES } from "#layout";
import { InputError } from "../../common/errors.js";
import { boardBreachOf } from "../model/contract.js";
import { outlineOf } from "../module/outline.js";
import { ModuleText, PAGE_BYTES } from "../module/own/module-text.js";
import type { Board } from "./board.js";

/** A port of the user's own has wasm3, and as much room as they give it. */
const LIBRARY: Board["moduleLimits"] = { engine: "wasm3", ramBytes: Number.POSITIVE_INFINITY };

/** wasm3 keeps its own form of the code in RAM. This is what node.wasm takes on a Pico. */
const WASM3_RAM_PER_BYTE = 5;

const SMALLER =
  "A board backs only the memory in use if the module exports __heap_base. In C, link with -Wl,--export=__heap_base,-z,stack-size=1024";

/** The C host takes an address of 0 for none, and reads and writes whole words. */
function misplacedArea(bytes: Uint8Array): string | undefined {
  const { addressOf, memoryBytes } = outlineOf(bytes);
  const area = [Area.Config, Area.Input].find((each) => addressOf(each) === 0 || addressOf(each) % 4 !== 0);
  if (area !== undefined) return `its ${Area[area]} is at ${addressOf(area)}, and not at a multiple of 4 above 0`;
  const isCramped = addressOf(Area.Input) + MAX_RECORD_BYTES > memoryBytes;
  return isCramped ? `its memory has no room for ${MAX_RECORD_BYTES} bytes of Input` : undefined;
}

function excessOf(bytes: Uint8Array, { engine, ramBytes }: Board["moduleLimits"]): string | undefined {
  const { memoryBytes } = outlineOf(bytes);
  const codeBytes = engine === "wasm3" ? WASM3_RAM_PER_BYTE * bytes.length : 0;
  if (memoryBytes + codeBytes <= ramBytes) return undefined;
  const forCode = codeBytes > 0 ? ` and about ${codeBytes} for its code` : "";
  const advice = memoryBytes % PAGE_BYTES === 0 ? `. ${SMALLER}` : "";
  return `it needs ${memoryBytes} bytes of RAM for its memory${forCode}, and there are ${ramBytes}${advice}`;
}

/** For a module that `loadOwnModule` has accepted. */
export async function moduleForBoard(original: Uint8Array, name: string, board?: Board): Promise<Uint8Array> {
  const limits = board?.moduleLimits ?? LIBRARY;
  const refusal = (cause: string): InputError =>
    new InputError(`${name}: it cannot run on ${board ? `the ${board.title}` : "a board"}: ${cause}`);
  const text = await ModuleText.read(original, name);
  if (text.has(/^ {2}\(import "env"/m))
    throw refusal('it imports env.abort. Give its source, or compile it with "--use abort="');
  if (!text.has(/^ {2}\(export "__heap_base" \(global/m)) text.backWholeMemory();
  // Linkers add a table whether it is used or not, and wasm2c's runtime has none.
  if (!text.has(/call_indirect|table\.|^ {2}\(elem /m)) text.replace(/^ {2}\((table |export ".*" \(table ).*/gm, "");
  const setUp = text.takeSetUp();
  if (setUp) text.append(`(func $set_up ${setUp}) (start $set_up)`);
  const bytes = await text.toBytes();
  const cause = boardBreachOf(bytes, limits.engine) ?? excessOf(bytes, limits) ?? misplacedArea(bytes);
  if (cause) throw refusal(cause);
  return bytes;
}
