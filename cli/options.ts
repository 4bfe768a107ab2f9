import { InvalidArgumentError, Option } from "commander";
import { isNetworkName, NETWORK_NAME_RULE } from "../host/module/network-name.js";

/** Gathers a repeated `--set KEY=VALUE`. */
export function collectAssignment(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const equals = text.indexOf("=");
  if (equals < 1) throw new InvalidArgumentError("Expected KEY=VALUE, such as radio.loss=0.1.");
  return { ...earlier, [text.slice(0, equals).trim()]: text.slice(equals + 1) };
}

export function parseWholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("Expected a whole number.");
  return Number(text);
}

export function moduleOption(): Option {
  return new Option("--module <file>", "run your own protocol in place of Pirrus: a .wasm, or AssemblyScript");
}

export function examples(...commands: string[]): string {
  return `\nExample${commands.length > 1 ? "s" : ""}:\n${commands.map((command) => `  ${command}`).join("\n")}`;
}

export function parseNetworkName(text: string): string {
  if (isNetworkName(text)) return text;
  throw new InvalidArgumentError(`Expected ${NETWORK_NAME_RULE}.`);
}
