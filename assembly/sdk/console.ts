// Passes the language's UTF-16 strings to the host as UTF-8, with no allocator.

import { log_line, report_number } from "./host";

const TEXT_BYTES: u32 = 120;
const NO_VALUE = i64.MIN_VALUE;

const buffer = memory.data(TEXT_BYTES);
let usedBytes: u32 = 0;

function putByte(byte: u32): void {
  if (usedBytes < TEXT_BYTES) store<u8>(buffer + usedBytes++, byte);
}

function putText(text: string): void {
  for (let index = 0; index < text.length; index++) {
    const point = u32(text.codePointAt(index));
    const following = u32(point > 0x7f) + u32(point > 0x7ff) + u32(point > 0xffff);
    putByte(following === 0 ? point : (0xff80 >> following) | (point >> (6 * following)));
    for (let left = following; left > 0; left--) putByte(0x80 | ((point >> (6 * left - 6)) & 0x3f));
    if (point > 0xffff) index++;
  }
}

function putNumber(value: i64): void {
  if (value < 0) putText("-");
  const size = abs(value);
  let place: i64 = 1;
  while (size / place >= 10) place *= 10;
  for (; place > 0; place /= 10) putByte(0x30 + u32((size / place) % 10));
}

/** The value, if there is one, follows the text after a space. */
export function log(text: string, value: i64 = NO_VALUE): void {
  usedBytes = 0;
  putText(text);
  if (value !== NO_VALUE) {
    putText(" ");
    putNumber(value);
  }
  log_line(buffer, usedBytes);
}

/** Sets this node's value of a name. */
export function report(name: string, value: i32): void {
  usedBytes = 0;
  putText(name);
  report_number(buffer, usedBytes, value);
}

/** Stands in for `env.abort`, so that a failed assertion or an index out of range says what it was. */
export function logAndTrap(message: string | null, file: string | null, line: u32, _column: u32): void {
  usedBytes = 0;
  putText(message ? message : "An assertion failed");
  if (file && !file.startsWith("~lib/")) {
    putText(" at ");
    putText(file);
    putText(":");
    putNumber(line);
  }
  log_line(buffer, usedBytes);
  unreachable();
}
