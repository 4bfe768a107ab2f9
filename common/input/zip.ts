import { createRequire } from "node:module";
import { InputError } from "../errors.js";
import type { Remarks } from "./remarks.js";

/** A workbook or a KMZ with its pictures has far fewer. */
const MAX_ENTRIES = 10_000;

export function fflate(): typeof import("fflate") {
  return createRequire(import.meta.url)("fflate");
}

export interface Archive {
  names: string[];
  /** Refuses if together they are larger than `maxBytes`. */
  unpack(names: readonly string[], maxBytes: number): Record<string, Buffer>;
}

interface Entry {
  name: string;
  originalSize: number;
}

export function openZip(bytes: Buffer, remarks: Remarks): Archive {
  const unzip = (filter: (entry: Entry) => boolean): Record<string, Uint8Array> => {
    try {
      return fflate().unzipSync(bytes, { filter });
    } catch (error) {
      throw error instanceof InputError
        ? error
        : remarks.error("it is a zip archive, and is damaged or has a password");
    }
  };
  const entries: Entry[] = [];
  unzip((entry) => {
    if (entries.push(entry) > MAX_ENTRIES) throw remarks.error(`over the limit of ${MAX_ENTRIES} files in an archive`);
    return false;
  });
  return {
    names: entries.map(({ name }) => name).filter((name) => !/\/$|^__MACOSX\//.test(name)),
    unpack(names, maxBytes) {
      const wanted = new Set(names);
      // No more than the stated size is ever kept.
      const total = entries.reduce((sum, { name, originalSize }) => sum + (wanted.has(name) ? originalSize : 0), 0);
      if (total > maxBytes) throw remarks.error(`it unzips to over the limit of ${maxBytes} bytes`);
      const files = Object.entries(unzip(({ name }) => wanted.has(name)));
      return Object.fromEntries(files.map(([name, contents]) => [name, Buffer.from(contents)]));
    },
  };
}
