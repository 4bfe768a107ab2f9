/** What a module says of itself. */
export interface Outline {
  /** Such as "host.radio_send". */
  imports: string[];
  functions: string[];
  /** By function. */
  parameterCounts: Record<string, number>;
  /** `__heap_base`: the linear memory that a host must back. */
  memoryBytes: number;
  addressOf(area: number): number;
}

export function outlineOf(bytes: Uint8Array): Outline {
  const module = new WebAssembly.Module(Uint8Array.from(bytes));
  const imports = WebAssembly.Module.imports(module);
  const host = Object.fromEntries(imports.map(({ name }) => [name, () => {}]));
  const { exports } = new WebAssembly.Instance(module, { host });
  const functions = Object.entries(exports).filter(
    (entry): entry is [string, () => void] => typeof entry[1] === "function",
  );
  return {
    imports: imports.map((each) => `${each.module}.${each.name}`),
    functions: functions.map(([name]) => name),
    parameterCounts: Object.fromEntries(functions.map(([name, { length }]) => [name, length])),
    memoryBytes: (exports.__heap_base as WebAssembly.Global).value as number,
    addressOf: (area) => (exports.address_of as (area: number, index: number) => number)(area, 0),
  };
}
