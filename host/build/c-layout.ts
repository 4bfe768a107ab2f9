// Writes the module's declarations out as the C host's header.

import type { Declarations, FieldDeclaration } from "./declarations.js";

const C_TYPES: Record<string, string> = {
  bool: "uint8_t",
  u8: "uint8_t",
  u16: "uint16_t",
  u32: "uint32_t",
  i32: "int32_t",
  u64: "uint64_t",
};

/** The rest are the module's own business. */
const SHARED_ENUMS = ["Policy", "Fault", "Area"];
const SHARED_STRUCTS = ["Config", "Status", "Health", "BlockHeader", "Reading"];

function snakeCase(name: string): string {
  return name.replace(/(?<=[a-z])(?=[A-Z])/g, "_").toLowerCase();
}

function enumLines(name: string, members: Map<string, number>): string[] {
  const lines = [...members].map(([key, value]) => `  PIRRUS_${snakeCase(name + key).toUpperCase()} = ${value},`);
  return ["", "enum {", ...lines, "};"];
}

/** The assertions stop a compiler that would lay the struct out differently from the module. */
function structLines(name: string, fields: FieldDeclaration[]): string[] {
  return [
    "",
    "typedef struct {",
    ...fields.map((field) => `  ${C_TYPES[field.type]} ${snakeCase(field.name)};`),
    `} Pirrus${name};`,
    ...fields.map(
      (field) => `static_assert(offsetof(Pirrus${name}, ${snakeCase(field.name)}) == ${field.offset}, "layout");`,
    ),
  ];
}

export function layoutHeader({ constants, enums, structs }: Declarations): string {
  return [
    "// Generated from assembly/ by the build.",
    "#pragma once",
    "",
    ...["assert", "stddef", "stdint"].map((header) => `#include <${header}.h>`),
    "",
    "#ifndef static_assert",
    "#ifndef __cplusplus",
    "#define static_assert _Static_assert",
    "#endif",
    "#endif",
    "",
    "#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__",
    '#error "The host shares little-endian structs with the module"',
    "#endif",
    "",
    ...[...constants].map(([name, value]) => `#define PIRRUS_${name} ${value}u`),
    ...[...enums].flatMap(([name, members]) => (SHARED_ENUMS.includes(name) ? enumLines(name, members) : [])),
    ...[...structs].flatMap(([name, { fields }]) => (SHARED_STRUCTS.includes(name) ? structLines(name, fields) : [])),
    "",
  ].join("\n");
}
