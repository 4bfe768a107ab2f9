// What `pirrus plan` prints.

import { formatTable } from "../../../common/format.js";
import type { TextTable } from "../../../common/page/blocks.js";
import type { PlanResult } from "../plan.js";
import {
  addedTable,
  findingsTitle,
  forecastTable,
  guessTable,
  settingsTable,
  verdictOf,
  visitSentences,
} from "./words.js";

const MOST_ROWS = 12;

function block(title: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [[title, ...lines.map((line) => `  ${line}`)].join("\n")] : [];
}

function tableBlock({ title, rows, note }: TextTable): string[] {
  const rest = rows.length - MOST_ROWS;
  const more = rest > 0 ? [`and ${rest} more, which --out and --json list`] : [];
  return block(title, [...formatTable(rows.slice(0, MOST_ROWS)).split("\n"), ...more, ...(note ? [note] : [])]);
}

export function formatPlan(result: PlanResult): string {
  const findings = result.findings.flatMap(({ problem, advice }) => [`- ${problem}`, `  ${advice}`]);
  return [
    verdictOf(result),
    ...block(findingsTitle(result), findings),
    ...[...addedTable(result), forecastTable(result), guessTable(result)].flatMap(tableBlock),
    ...block("The visit", visitSentences(result)),
    ...tableBlock(settingsTable(result)),
  ].join("\n\n");
}
