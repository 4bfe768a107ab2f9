// The page that `pirrus plan --out` writes.

import { basename } from "node:path";
import { formatHours } from "../../../common/format.js";
import { counted } from "../../../common/input/remarks.js";
import { commandList, note, section, table, warningList } from "../../../common/page/blocks.js";
import { type Html, html } from "../../../common/page/html.js";
import { renderPage } from "../../../common/page/page.js";
import type { Plan } from "../plan.js";
import { siteMap } from "./site-map.js";
import {
  addedTable,
  findingsTitle,
  forecastTable,
  guessTable,
  settingsTable,
  type Table,
  verdictOf,
  visitSentences,
} from "./words.js";

function tableSection({ title, rows: [headings, ...rows], note: text }: Table): Html {
  const columns = headings.map((heading, column) => [heading, (row: string[]) => row[column]] as const);
  return section(title, table(title, columns, rows), text && note(text));
}

export function planPage(plan: Plan, nextCommands: readonly string[]): string {
  const { result, draft } = plan;
  const findings = result.findings.map(({ problem, advice }) => html`<li>${problem} <b>${advice}</b></li>`);
  const visit = visitSentences(result).map((sentence) => html`<p>${sentence}</p>`);
  const sections = [
    findings.length > 0 && section(findingsTitle(result), html`<ol class="findings">${findings}</ol>`),
    warningList(result.warnings),
    section("Map", siteMap(plan)),
    [...addedTable(result), forecastTable(result), guessTable(result)].map(tableSection),
    section("The visit", visit),
    tableSection(settingsTable(result)),
    section("Next", commandList(nextCommands)),
  ];
  return renderPage({
    title: `Plan for ${basename(draft.brief.name)} · ${counted(draft.ownIds.length, "node")} · ${formatHours(24 * result.seasonDays)}`,
    answer: verdictOf(result),
    body: html`<div class="plan">${sections}</div>`,
  });
}
