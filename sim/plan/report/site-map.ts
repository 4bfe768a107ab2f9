// The planned site as a drawing: its nodes, the weak ones, those to add, and the links that are likely to work.

import { formatCount } from "../../../common/format.js";
import { rangeOf } from "../../../common/input/numbers.js";
import { counted, quoteSome } from "../../../common/input/remarks.js";
import { note } from "../../../common/page/blocks.js";
import { type Html, html } from "../../../common/page/html.js";
import { spreadOf } from "../../input/site-checks.js";
import type { Position } from "../../radio/topology.js";
import { layoutFromLinks } from "../../report/link-layout.js";
import { Site } from "../../run/site.js";
import { graphOf } from "../layout.js";
import type { Plan } from "../plan.js";
import { type Point, placeLabels } from "./labels.js";

/** In the drawing's own units, which are about pixels on a desktop. */
const [SIDE, MARGIN, LEAST_SPAN] = [560, 50, 300];
/** A node this many times the usual distance from the middle would shrink all the others to a dot. */
const OFF_MAP_FACTOR = 25;
const MOST_NAME_CHARACTERS = 8;

const SHAPES = {
  sound: html`<circle class="mark" r="5"/>`,
  weak: html`<path class="mark weak" d="M0-8 7.5 5h-15z"/>`,
  added: html`<path class="mark added" d="M-2.5-7h5v4.5H7v5H2.5V7h-5V2.5H-7v-5h4.5z"/>`,
};
const MEANINGS = { sound: "Your node", weak: "Has too few neighbours, or joins two groups", added: "Node to add" };
type Kind = keyof typeof SHAPES;

function nodesOnMap(places: readonly Position[]): number[] {
  const { distances, typical } = spreadOf(places);
  const mostMetres = OFF_MAP_FACTOR * typical;
  return [...places.keys()].filter((node) => mostMetres === 0 || distances[node] <= mostMetres);
}

/** North is up. */
function frameFor(places: readonly Position[]): {
  width: number;
  height: number;
  unitsPerMetre: number;
  pointOf(place: Position): Point;
} {
  const [across, along] = (["x", "y"] as const).map((axis) => {
    const { lowest, highest } = rangeOf(places.map((place) => place[axis]));
    return { middle: (lowest + highest) / 2, span: highest - lowest };
  });
  const unitsPerMetre = SIDE / Math.max(across.span, along.span, 1);
  const [width, height] = [across, along].map(({ span }) =>
    Math.round(Math.max(span * unitsPerMetre, LEAST_SPAN) + 2 * MARGIN),
  );
  return {
    width,
    height,
    unitsPerMetre,
    pointOf: ({ x, y }) => [
      Math.round(width / 2 + (x - across.middle) * unitsPerMetre),
      Math.round(height / 2 - (y - along.middle) * unitsPerMetre),
    ],
  };
}

function scaleBar(unitsPerMetre: number, y: number): Html {
  const metres = 10 ** Math.floor(Math.log10(LEAST_SPAN / unitsPerMetre));
  const length = Math.round(metres * unitsPerMetre);
  const label = metres < 1000 ? `${metres} m` : `${formatCount(metres / 1000)} km`;
  return html`<path class="scale" d="M12 ${y}h${length}"/><text x="${length + 44}" y="${y}">${label}</text>`;
}

/** Serial numbers differ at their ends. */
function shortened(name: string): string {
  const letters = [...name];
  return letters.length > MOST_NAME_CHARACTERS ? `…${letters.slice(1 - MOST_NAME_CHARACTERS).join("")}` : name;
}

export function siteMap({ draft, result }: Plan): Html {
  const { ids, ownIds } = draft;
  const site = new Site(draft.scenario);
  const places = site.hasPositions ? site.positions : layoutFromLinks(site.links);
  const shown = new Set(nodesOnMap(places));
  const { width, height, unitsPerMetre, pointOf } = frameFor([...shown].map((node) => places[node]));
  const weak = new Set(result.findings.flatMap(({ kind, nodes }) => (/^(neighbours|split)$/.test(kind) ? nodes : [])));
  const kindOf = (node: number): Kind => (node >= ownIds.length ? "added" : weak.has(ids[node]) ? "weak" : "sound");
  const at = (node: number): string => pointOf(places[node]).join(" ");

  const pairs = graphOf(draft).flatMap((others, node) =>
    others.filter((other) => other < node && shown.has(node) && shown.has(other)).map((other) => [node, other]),
  );
  const links = (isAdded: boolean): string =>
    pairs.flatMap(([a, b]) => (a >= ownIds.length === isAdded ? `M${at(a)}L${at(b)}` : [])).join("");
  const notableFirst = [...shown].sort((a, b) => Number(kindOf(a) === "sound") - Number(kindOf(b) === "sound"));
  const labels = placeLabels(
    notableFirst.map((node) => ({ point: pointOf(places[node]), name: shortened(ids[node]) })),
  );
  const marks = notableFirst.map((node, index) => {
    const [kind, label] = [kindOf(node), labels[index]];
    const name = label && html`<text class="${kind}" x="${label[0]}" y="${label[1]}">${shortened(ids[node])}</text>`;
    return html`<g transform="translate(${at(node)})"><title>${ids[node]}</title>${SHAPES[kind]}</g>${name}\n`;
  });
  const key = (Object.keys(SHAPES) as Kind[])
    .filter((kind) => [...shown].some((node) => kindOf(node) === kind))
    .map(
      (kind) =>
        html`<li><svg class="sample" viewBox="-9 -9 18 18" aria-hidden="true">${SHAPES[kind]}</svg>${MEANINGS[kind]}</li>`,
    );
  const far = ids.filter((_, node) => !shown.has(node));
  const remarks = [
    site.hasPositions ? "North is up." : "This network has no positions, so it is arranged by its links.",
    "A line is a link that is likely to work.",
    ...(labels.includes(undefined) ? ["Point at a node that has no name to see it."] : []),
    ...(far.length > 0 ? [`Too far off to be drawn: ${quoteSome(far)}.`] : []),
  ];
  return html`<svg class="site" viewBox="0 0 ${width} ${height}" role="img" aria-label="Map of ${counted(shown.size, "node")}">
<path class="link" d="${links(false)}"/><path class="link added" d="${links(true)}"/>
${marks.reverse()}${site.hasPositions && scaleBar(unitsPerMetre, height - 10)}</svg>
<ul class="key site-key">${key}</ul>${note(remarks.join(" "))}`;
}
