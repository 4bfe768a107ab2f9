// The page that `pirrus plan --out` writes.

import { basename } from "node:path";
import { formatHours } from "../../../common/format.js";
import { counted } from "../../../common/input/remarks.js";
import { commandList, section, type TextTable, textTable, warningList } from "../../../common/page/blocks.js";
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
  verdictOf,
  visitSentences,
} from "./words.js";

function tableSection(contents: TextTable): Html {
  return section(contents.title, textTable(contents));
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
