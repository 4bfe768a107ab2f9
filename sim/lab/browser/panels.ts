// The parts of the page that only show things.

import { drawChart } from "../../../common/page/browser/charts.js";
import { element, find } from "../../../common/page/browser/dom.js";
import { MICROSECONDS, parseQuantity } from "../../../common/settings/units.js";
import { US_PER_SECOND } from "../../../common/time.js";
import type { Strike } from "../experiment.js";
import type { Download, Figures, FrameLine, Snapshot } from "../messages.js";
import { clockText } from "./clock.js";

const { body } = document;
/** By title and note. A module may report a new name at any time. */
const shownCharts = new Map<string, { figure: HTMLElement; update: ReturnType<typeof drawChart> }>();

/** Leaves alone what has not changed, so that it keeps its focus and can be clicked. */
export function fill(container: HTMLElement, ...children: (HTMLElement | string)[]): void {
  const fresh = element("div", ...children);
  if (fresh.innerHTML !== container.innerHTML) container.replaceChildren(...fresh.childNodes);
}

function note(text: string): HTMLElement {
  return Object.assign(element("p", text), { className: "note" });
}

export function showError(message: string): void {
  const error = find(body, "p", ".error");
  error.textContent = message;
  if (message) error.scrollIntoView({ block: "nearest" });
}

export function clearMessages(): void {
  for (const message of body.querySelectorAll(".error, .notice, .replay")) message.replaceChildren();
}

export function showWarnings(warnings: readonly string[]): void {
  const panel = find(body, "aside", ".warnings");
  panel.hidden = warnings.length === 0;
  fill(find(panel, "ul"), ...warnings.map((warning) => element("li", warning)));
}

export function showFigures({ tiles, charts }: Figures): void {
  const items = tiles.map(([heading, value]) => element("div", element("dt", heading), element("dd", value)));
  fill(find(body, "dl", ".tiles"), ...items);
  const byKey = new Map(charts.map((chart) => [`${chart.title}\n${chart.note}`, chart]));
  for (const [key, { figure }] of shownCharts) figure.hidden = !byKey.has(key);
  for (const [key, chart] of byKey) {
    if (shownCharts.has(key)) {
      shownCharts.get(key)?.update(chart);
      continue;
    }
    const figure = element("figure", element("figcaption", element("h3", chart.title), note(chart.note ?? "")));
    figure.className = "chart";
    shownCharts.set(key, { figure, update: drawChart(find(body, "div", ".charts").appendChild(figure), chart) });
  }
}

export function showResult({ findings, traceHash }: NonNullable<Figures["result"]>): void {
  fill(
    find(body, "div", ".notice"),
    element("p", findings.join(" ")),
    element("p", "The run's traceHash is ", element("code", traceHash), "."),
  );
}

export function showStrikes(strikes: readonly Strike[]): void {
  const panel = find(body, "div", ".by-hand");
  panel.hidden = strikes.length === 0;
  const items = strikes.map(({ at, type, nodes }) => {
    const names = nodes.flatMap((id, index) => [index > 0 ? ", " : "", element("bdi", id)]);
    const time = clockText(parseQuantity(at, MICROSECONDS) ?? 0);
    return element("li", type === "kill" ? "Killed " : "Rebooted ", ...names, ` on ${time}`);
  });
  fill(find(panel, "ol"), ...items);
}

export function showFrames({ frames, lines = [] }: Snapshot, ids: readonly string[]): void {
  const panel = find(body, "div", ".frames");
  if (!frames) {
    fill(panel, note("Choose a node to read its frames. Pause to keep them still."));
    return;
  }
  const item = ({ timeUs, flight: [sender, receiver], kind, fields }: FrameLine): HTMLElement => {
    const ends = [element("bdi", ids[sender]), " → ", receiver < 0 ? "all" : element("bdi", ids[receiver])];
    return element("li", element("b", kind), " ", ...ends, element("time", clockText(timeUs)), element("code", fields));
  };
  const list = (heading: string, lines: readonly FrameLine[]): HTMLElement[] => [
    element("h3", heading, element("bdi", ids[frames.node])),
    lines.length > 0 ? element("ul", ...lines.map(item)) : note("None yet."),
  ];
  const logged = lines.map(({ seconds, text }) =>
    element("li", element("bdi", text), element("time", clockText(Math.round(seconds * US_PER_SECOND)))),
  );
  const log =
    logged.length > 0 ? [element("h3", "Logged by ", element("bdi", ids[frames.node])), element("ul", ...logged)] : [];
  fill(panel, ...log, ...list("To and from ", frames.addressed), ...list("Broadcast by ", frames.broadcast));
}

export function save({ fileName, bytes, command }: Download): void {
  fill(find(body, "p", ".replay"), "To replay it, run ", element("code", command));
  const href = URL.createObjectURL(new Blob([Uint8Array.from(bytes)]));
  Object.assign(element("a"), { href, download: fileName }).click();
  // The browser may ask where to save it before it reads it.
  setTimeout(() => URL.revokeObjectURL(href), 600_000);
}
