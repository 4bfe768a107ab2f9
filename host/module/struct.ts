// Reads and writes the structs of `#layout` by field name.

import type { Field, Layout } from "#layout";

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export const FIELD_BYTES = { bool: 1, u8: 1, u16: 2, u32: 4, i32: 4, u64: 8 };

function readField(view: DataView, address: number, { type, offset }: Field): number | bigint {
  const at = address + offset;
  if (type === "u64") return view.getBigUint64(at, true);
  if (type === "i32") return view.getInt32(at, true);
  if (type === "u32") return view.getUint32(at, true);
  return type === "u16" ? view.getUint16(at, true) : view.getUint8(at);
}

function fits(value: number | bigint, { type }: Field): boolean {
  if (typeof value === "number" && !Number.isInteger(value)) return false;
  const lowest = type === "i32" ? -(2 ** 31) : 0;
  return value >= lowest && value < lowest + 2 ** (FIELD_BYTES[type] * 8);
}

function writeField(view: DataView, address: number, { type, offset }: Field, value: number | bigint): void {
  const at = address + offset;
  if (type === "u64") view.setBigUint64(at, BigInt(value), true);
  else if (FIELD_BYTES[type] === 4) view.setUint32(at, Number(value), true);
  else if (type === "u16") view.setUint16(at, Number(value), true);
  else view.setUint8(at, Number(value));
}

export function readStruct<T>(layout: Layout<T>, view: DataView, address = 0): T {
  const values: Record<string, number | bigint> = {};
  for (const name in layout.fields) values[name] = readField(view, address, layout.fields[name]);
  return values as T;
}

/** Writes the fields given and leaves the others. A value that does not fit its field is an error. */
export function writeStruct<T>(layout: Layout<T>, values: Partial<T>, view: DataView, address = 0): void {
  for (const name in values) {
    const field: Field | undefined = layout.fields[name];
    const value = values[name] as number | bigint | undefined;
    if (!field) throw new RangeError(`No field "${name}" among ${Object.keys(layout.fields).join(", ")}`);
    if (value === undefined) continue;
    if (!fits(value, field)) throw new RangeError(`The value of "${name}" does not fit a ${field.type}`);
    writeField(view, address, field, value);
  }
}
