// The one way that a user's file becomes text, whole or piece by piece.

import { isUtf8 } from "node:buffer";
import { closeSync, createReadStream, fstatSync, openSync, readSync } from "node:fs";
import { pipeline, Readable } from "node:stream";
import { createGunzip, gunzipSync } from "node:zlib";
import { InputError, messageOf } from "../errors.js";
import { MAX_LINE_BYTES, MAX_LINES, MAX_TREE_BYTES } from "./limits.js";

const REASONS: Record<string, string> = {
  ENOENT: "no such file",
  EACCES: "no permission to read it",
  ENOTDIR: "no such folder",
  EISDIR: "it is a folder, not a file",
  Z_BUF_ERROR: "it is gzipped, and cut short",
  Z_DATA_ERROR: "it is gzipped, and damaged",
  ERR_ENCODING_INVALID_ENCODED_DATA: "it starts as UTF-16, but is damaged or binary",
};
const TOO_LONG = `a row has over the limit of ${MAX_LINE_BYTES} bytes, or of ${MAX_TREE_BYTES} for a JSON or XML file`;
const CHUNK_BYTES = 2 ** 16;
/** A whole file is tidied in pieces of this size, so that a limit can stop it early. */
const PIECE_BYTES = 2 ** 20;
const MAYBE_UTF8 = /[\xc2-\xf4][\x80-\xbf]/;
const [LF, CR] = [0x0a, 0x0d];

/** UTF-16 without a byte-order mark shows as a zero in every other byte. */
function utf16Of(bytes: Uint8Array): TextDecoder | undefined {
  const isLittle = (bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0);
  const isBig = (bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] > 0);
  return isLittle || isBig ? new TextDecoder(isLittle ? "utf-16le" : "utf-16be", { fatal: true }) : undefined;
}

function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

export function isZip(bytes: Buffer): boolean {
  return bytes.toString("latin1", 0, 4) === "PK\x03\x04";
}

/** Bytes that are not UTF-8 are Windows-1252. Lines are decoded whole, so it does not matter where a stream is cut. */
class Decoder {
  private readonly utf16?: TextDecoder;
  private unfinishedLine = Buffer.alloc(0);
  private endedInReturn = false;

  constructor(
    firstBytes: Buffer,
    private readonly maxLineBytes: number,
    private readonly onLegacy?: () => void,
  ) {
    if (isZip(firstBytes)) throw new Error("it is a zip archive or a workbook. Unpack it, or save it as CSV");
    if (firstBytes.toString("hex", 0, 4) === "d0cf11e0") {
      throw new Error("it is an old .xls workbook, or one with a password. Save it as .xlsx or CSV");
    }
    this.utf16 = utf16Of(firstBytes);
  }

  decode(bytes: Buffer, isLast: boolean): string {
    const decoded = this.utf16?.decode(bytes, { stream: !isLast }) ?? this.decodeLines(bytes, isLast);
    if (decoded.includes("\0")) throw new Error("it is a binary file, not text");
    const text = this.endedInReturn && decoded.startsWith("\n") ? decoded.slice(1) : decoded;
    if (decoded !== "") this.endedInReturn = decoded.endsWith("\r");
    // Files that were joined have byte-order marks in the middle, and DOS ends a file with Ctrl-Z.
    return text.replace(/\r\n?/g, "\n").replaceAll("\ufeff", "").replaceAll("\x1a", "");
  }

  private decodeLines(bytes: Buffer, isLast: boolean): string {
    const all = this.unfinishedLine.length > 0 ? Buffer.concat([this.unfinishedLine, bytes]) : bytes;
    const end = isLast ? all.length : Math.max(all.lastIndexOf(LF), all.lastIndexOf(CR)) + 1;
    this.unfinishedLine = Buffer.from(all.subarray(end));
    if (this.unfinishedLine.length > this.maxLineBytes) throw new Error(TOO_LONG);
    const lines = all.subarray(0, end);
    if (isUtf8(lines) || lines.includes(0)) return lines.toString();
    this.onLegacy?.();
    const legacy = new TextDecoder("windows-1252");
    const latin = lines.toString("latin1");
    // Some versions of Node take Windows-1252 for Latin-1, except in a stream.
    const decoded = (stored: Buffer): string => legacy.decode(stored, { stream: true });
    if (!MAYBE_UTF8.test(latin)) return decoded(lines);
    return latin.replace(/[\x80-\xff]+/g, (run) => {
      const runBytes = Buffer.from(run, "latin1");
      return isUtf8(runBytes) ? runBytes.toString() : decoded(runBytes);
    });
  }
}

function refusal(path: string, error: unknown, maxBytes: number): InputError {
  const { code = "" } = error as NodeJS.ErrnoException;
  const reason = code === "ERR_BUFFER_TOO_LARGE" ? `it unzips to over the limit of ${maxBytes} bytes` : REASONS[code];
  return new InputError(`${path}: ${reason ?? messageOf(error)}`);
}

/** Counts as it goes, because a pipe does not know its size. */
function readStored(path: string, maxBytes: number): Buffer {
  const file = openSync(path, "r");
  try {
    const { size } = fstatSync(file);
    if (size > maxBytes) throw new Error(`it has ${size} bytes, and the limit is ${maxBytes}`);
    const chunks: Buffer[] = [];
    const chunk = Buffer.alloc(CHUNK_BYTES);
    for (let total = 0; total <= maxBytes; ) {
      const count = readSync(file, chunk);
      if (count === 0) return Buffer.concat(chunks);
      chunks.push(Buffer.from(chunk.subarray(0, count)));
      total += count;
    }
    throw new Error(`it has over the limit of ${maxBytes} bytes`);
  } finally {
    closeSync(file);
  }
}

/** Gunzipped, if need be. */
export function readBytes(path: string, maxBytes: number): Buffer {
  try {
    const stored = readStored(path, maxBytes);
    return isGzip(stored) ? gunzipSync(stored, { maxOutputLength: maxBytes, chunkSize: CHUNK_BYTES }) : stored;
  } catch (error) {
    throw refusal(path, error, maxBytes);
  }
}

function lineEndsIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/** Through a buffer, whose text Node keeps off the heap. `join` would need room there for a second copy. */
function joined(pieces: readonly string[]): string {
  if (pieces.length === 1) return pieces[0];
  const isWide = pieces.some((piece) => /[\u0100-\uffff]/.test(piece));
  const encoding = isWide ? "utf16le" : "latin1";
  const bytes = Buffer.allocUnsafe(pieces.reduce((sum, { length }) => sum + (isWide ? 2 : 1) * length, 0));
  pieces.reduce((at, piece) => at + bytes.write(piece, at, encoding), 0);
  return bytes.toString(encoding);
}

/** Whatever the encoding, the text comes back with "\n" between lines and no byte-order mark. */
export function decodeText(bytes: Buffer, path: string, onLegacy?: () => void): string {
  try {
    const decoder = new Decoder(bytes, MAX_TREE_BYTES, onLegacy);
    const pieces: string[] = [];
    for (let [at, lines] = [0, 0]; at < bytes.length; at += PIECE_BYTES) {
      const piece = decoder.decode(bytes.subarray(at, at + PIECE_BYTES), at + PIECE_BYTES >= bytes.length);
      lines += lineEndsIn(piece);
      if (lines > MAX_LINES) throw new Error(`over the limit of ${MAX_LINES} lines`);
      pieces.push(piece);
    }
    return joined(pieces);
  } catch (error) {
    throw refusal(path, error, bytes.length);
  }
}

export function readText(path: string, maxBytes: number, onLegacy?: () => void): string {
  return decodeText(readBytes(path, maxBytes), path, onLegacy);
}

async function* unzipped(path: string): AsyncGenerator<Buffer> {
  const file = createReadStream(path, { highWaterMark: CHUNK_BYTES });
  try {
    const chunks: AsyncIterableIterator<Buffer> = file[Symbol.asyncIterator]();
    const first = await chunks.next();
    if (first.done) return;
    const stored = (async function* () {
      yield first.value;
      yield* chunks;
    })();
    // A failure also ends the iteration, and is thrown there.
    yield* isGzip(first.value) ? pipeline(Readable.from(stored), createGunzip(), () => {}) : stored;
  } finally {
    file.destroy();
  }
}

/** The same text as `readText` gives, in pieces that may end anywhere, and in constant memory. */
export async function* streamText(path: string, maxBytes: number, onLegacy?: () => void): AsyncGenerator<string> {
  try {
    let decoder: Decoder | undefined;
    let total = 0;
    for await (const bytes of unzipped(path)) {
      total += bytes.length;
      if (total > maxBytes) throw new Error(`it has over the limit of ${maxBytes} bytes`);
      decoder ??= new Decoder(bytes, MAX_LINE_BYTES, onLegacy);
      yield decoder.decode(bytes, false);
    }
    if (decoder) yield decoder.decode(Buffer.alloc(0), true);
  } catch (error) {
    throw refusal(path, error, maxBytes);
  }
}
