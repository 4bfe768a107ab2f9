// Reads the constants, enums and struct layouts that assembly/ exports, so that TypeScript and C
// never need a copy of their own.

import { ClassPrototype, type Element, Enum, Global, type Program, PropertyPrototype } from "assemblyscript";
import binaryen from "assemblyscript/binaryen";

export interface FieldDeclaration {
  name: string;
  type: string;
  offset: number;
}

export interface Declarations {
  constants: Map<string, number>;
  enums: Map<string, Map<string, number>>;
  structs: Map<string, { bytes: number; fields: FieldDeclaration[] }>;
}

/** Before optimisation, every constant and enum member is a global with a constant initialiser. */
function integerOf(module: binaryen.Module, element: Element): number {
  const { init, mutable } = binaryen.getGlobalInfo(module.getGlobal(element.internalName));
  const { value } = binaryen.getExpressionInfo(init) as binaryen.ConstInfo;
  if (mutable || typeof value !== "number") throw new Error(`${element.name} is not a 32-bit constant`);
  return (element as Global).type.isUnsignedIntegerValue ? value >>> 0 : value;
}

function structOf(program: Program, prototype: ClassPrototype): { bytes: number; fields: FieldDeclaration[] } {
  const struct = program.resolver.resolveClass(prototype, null);
  if (!struct?.members) throw new Error(`Class ${prototype.name} has no layout`);
  const fields = [...struct.members.values()].flatMap((member) => {
    const field = member instanceof PropertyPrototype ? member.instance : null;
    return field?.isField ? [{ name: field.name, type: field.type.toString(), offset: field.memoryOffset }] : [];
  });
  return { bytes: struct.nextMemoryOffset, fields };
}

export function readDeclarations(program: Program, module: binaryen.Module): Declarations {
  const declarations: Declarations = { constants: new Map(), enums: new Map(), structs: new Map() };
  for (const [path, file] of program.filesByName) {
    if (!path.startsWith("assembly/")) continue;
    for (const [name, element] of file.exports ?? []) {
      if (element instanceof Global && /^[A-Z][A-Z_]+$/.test(name)) {
        declarations.constants.set(name, integerOf(module, element));
      } else if (element instanceof Enum) {
        const members = [...(element.members ?? [])].map(([key, value]) => [key, integerOf(module, value)] as const);
        declarations.enums.set(name, new Map(members));
      } else if (element instanceof ClassPrototype) {
        declarations.structs.set(name, structOf(program, element));
      }
    }
  }
  return declarations;
}
