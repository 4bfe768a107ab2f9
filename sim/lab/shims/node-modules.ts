// What the worker has in place of Node's own modules: only what loading a scenario calls.

import * as xlsx from "@e965/xlsx/dist/xlsx.mini.min.js";
import * as csv from "csv-parse/browser/esm/sync";
import * as xml from "fast-xml-parser";
import { Gunzip, unzipSync, zipSync } from "fflate";
import * as path from "pathe";
import proj4 from "proj4";
import * as yaml from "yaml";
import { Buffer } from "./buffer.js";
import { fs } from "./files.js";

/** Those that the simulator loads on first use. */
const LIBRARIES: Record<string, unknown> = {
  yaml,
  "csv-parse/sync": csv,
  "fast-xml-parser": xml,
  fflate: { unzipSync, zipSync },
  proj4,
  "@e965/xlsx/dist/xlsx.mini.min.js": xlsx,
};
/** A piece unzips to a thousand times its size at most, so the limit is never far exceeded. */
const GZIP_PIECE_BYTES = 2 ** 14;

function isUtf8(bytes: Uint8Array): boolean {
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

/** It fails with Node's codes, from which the reader words its errors. */
function gunzipSync(bytes: Uint8Array, { maxOutputLength }: { maxOutputLength: number }): Uint8Array {
  const pieces: Uint8Array[] = [];
  let totalBytes = 0;
  const stream = new Gunzip((piece) => {
    totalBytes += piece.length;
    pieces.push(piece);
  });
  try {
    for (let at = 0; at < bytes.length && totalBytes <= maxOutputLength; at += GZIP_PIECE_BYTES) {
      stream.push(bytes.subarray(at, at + GZIP_PIECE_BYTES), at + GZIP_PIECE_BYTES >= bytes.length);
    }
  } catch (cause) {
    throw Object.assign(new Error("It does not unzip", { cause }), { code: "Z_DATA_ERROR" });
  }
  if (totalBytes > maxOutputLength) throw Object.assign(new Error("It is too large"), { code: "ERR_BUFFER_TOO_LARGE" });
  return Buffer.concat(pieces);
}

export const NODE_MODULES: Record<string, object> = {
  "node:buffer": { isUtf8 },
  "node:fs": fs,
  "node:module": { createRequire: () => (name: string) => LIBRARIES[name] },
  "node:path": path,
  "node:zlib": { gunzipSync },
};
