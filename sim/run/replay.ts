import type { Setting } from "../scenario/parse.js";

const FILE_FLAG = /^--(positions|links)$/;

export function quoted(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

function written(value: unknown): string {
  return typeof value === "string" ? value : JSON.stringify(value);
}

/** A POSIX shell command that gives a result again. */
export function replayCommand(
  scenario: string,
  settings: readonly Setting[],
  flags: Record<string, unknown>,
  command = "sim",
): string {
  const assignments = settings
    .filter(({ key, value }) => value !== undefined && !/^(seed|policies)$/i.test(key))
    .flatMap(({ key, value, origin }) =>
      FILE_FLAG.test(origin) ? [origin, written(value)] : ["--set", `${key}=${written(value)}`],
    );
  const options = Object.entries(flags)
    .filter(([, value]) => value !== undefined)
    .flatMap(([name, value]) => [`--${name}`, written(value)]);
  const path = scenario.startsWith("-") ? `./${scenario}` : scenario;
  return ["pirrus", command, path, ...options, ...assignments].map(quoted).join(" ");
}
