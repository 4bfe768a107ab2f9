// What reports are built from.

import type { LineChart } from "./browser/charts.js";
import { type Content, dataBlock, type Html, html } from "./html.js";

export type { Axis, Line, LineChart } from "./browser/charts.js";

export function section(heading: string, ...contents: Content[]): Html {
  return html`<section><h2>${heading}</h2>${contents}</section>\n`;
}

export function note(text: Content): Html {
  return html`<p class="note">${text}</p>`;
}

export function warningList(warnings: readonly string[]): Content {
  const items = warnings.map((warning) => html`<li>${warning}</li>`);
  return items.length > 0 && html`<aside class="warnings"><h2>Warnings</h2><ul>${items}</ul></aside>`;
}

export function commandList(commands: readonly string[]): Html {
  return html`${commands.map((command) => html`<pre><code>${command}</code></pre>`)}`;
}

export type Column<Row> = readonly [heading: string, cell: (row: Row) => Content];

/** Shown on the terminal and in a report. The first row is the header. */
export interface TextTable {
  title: string;
  rows: string[][];
  note?: string;
}

/** With its note, and no heading. */
export function textTable({ title, rows: [header, ...rows], note: text }: TextTable): Html {
  const columns = header.map((heading, at): Column<string[]> => [heading, (row) => row[at]]);
  return html`${table(title, columns, rows)}${text && note(text)}`;
}

/** The first column names its row. The others are aligned right. */
export function table<Row>(caption: string, columns: readonly Column<Row>[], rows: readonly Row[]): Html {
  const headings = columns.map(([heading]) => html`<th scope="col">${heading}</th>`);
  const cells = (row: Row): Html[] =>
    columns.map(([, cell], index) =>
      index === 0 ? html`<th scope="row">${cell(row)}</th>` : html`<td>${cell(row)}</td>`,
    );
  return html`<div class="table" role="region" aria-label="${caption}" tabindex="0"><table>
<thead><tr>${headings}</tr></thead>
<tbody>${rows.map((row) => html`<tr>${cells(row)}</tr>\n`)}</tbody></table></div>`;
}

/** Digits past these would only make the page larger. */
function shortened(values: readonly (number | null)[]): (number | null)[] {
  return values.map((value) => (value === null ? null : Number(value.toPrecision(7))));
}

function figure(chart: LineChart): Html {
  const lines = chart.lines.map(({ label, values, band }) => ({
    label,
    values: shortened(values),
    band: band && { low: shortened(band.low), high: shortened(band.high) },
  }));
  return html`<figure class="chart"><figcaption><h3>${chart.title}</h3>${chart.note && note(chart.note)}</figcaption>
${dataBlock({ ...chart, lines })}</figure>\n`;
}

/** Side by side where there is room. The nth line of each chart has the same colour and dashes. */
export function lineCharts(...charts: LineChart[]): Html {
  return html`<div class="charts">${charts.map(figure)}</div>`;
}
