// Writes the module's declarations out as the `#layout` import.

import type { Declarations } from "./declarations.js";

const NOTICE = "// Generated from assembly/ by the build.";

export function layoutJavaScript({ constants, enums, structs }: Declarations): string {
  const lines = [NOTICE];
  for (const [name, value] of constants) lines.push(`export const ${name} = ${value};`);
  for (const [name, members] of enums) {
    const bothWays = [...members].flatMap(([key, value]) => [
      [key, value],
      [value, key],
    ]);
    lines.push(`export const ${name} = ${JSON.stringify(Object.fromEntries(bothWays))};`);
  }
  for (const [name, { bytes, fields }] of structs) {
    const byName = Object.fromEntries(fields.map(({ name, ...field }) => [name, field]));
    lines.push(`export const ${name} = ${JSON.stringify({ bytes, fields: byName })};`);
  }
  return `${lines.join("\n")}\n`;
}

export function layoutTypes({ constants, enums, structs }: Declarations): string {
  const lines = [
    NOTICE,
    'export type FieldType = "bool" | "u8" | "u16" | "u32" | "i32" | "u64";',
    "export interface Field { readonly type: FieldType; readonly offset: number }",
    "export interface Layout<T> { readonly bytes: number; readonly fields: { readonly [K in keyof T]: Field } }",
  ];
  for (const name of constants.keys()) lines.push(`export declare const ${name}: number;`);
  for (const [name, members] of enums) {
    lines.push(`export declare enum ${name} { ${[...members].map(([key, value]) => `${key} = ${value}`).join(", ")} }`);
  }
  for (const [name, { fields }] of structs) {
    const members = fields.map((field) => `${field.name}: ${field.type === "u64" ? "bigint" : "number"}`);
    lines.push(`export interface ${name} { ${members.join("; ")} }`, `export declare const ${name}: Layout<${name}>;`);
  }
  return `${lines.join("\n")}\n`;
}
