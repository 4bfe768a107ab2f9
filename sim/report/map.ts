// The map's markup and data. sim/report/browser/map.ts brings it to life.

import { PPM } from "#layout";
import { note } from "../../common/page/blocks.js";
import { dataBlock, type Html, html } from "../../common/page/html.js";
import type { Timeline } from "../metrics/timeline.js";
import type { RunBasics } from "../run/basics.js";
import { hasReplicas } from "../run/run.js";
import type { Site } from "../run/site.js";
import type { Condition, MapData } from "./browser/map-data.js";
import { layoutFromLinks } from "./link-layout.js";

const KEY: [Condition, failureProbability: number, meaning: string][] = [
  ["safe", 0, "Meets the target"],
  ["safe", 0.4, "Filled by its chance of failure"],
  ["short", 0, "Under the target"],
  ["dead", 0, "Dead, and a holder has its window"],
  ["gone", 0, "Dead, with no whole copy left"],
  ["station", 0, "Base station"],
];

/** For a protocol other than Pirrus. */
const PLAIN_KEY: typeof KEY = [["safe", 0, "Alive"], KEY[1], ["dead", 0, "Dead"]];

export function mapKey(hasStation: boolean, hasTarget = true): Html[] {
  return (hasTarget ? KEY : PLAIN_KEY)
    .filter(([condition]) => condition !== "station" || hasStation)
    .map(
      ([condition, failure, meaning]) =>
        html`<li><canvas data-condition="${condition}" data-failure="${failure}"></canvas>${meaning}</li>`,
    );
}

function mapData(site: Site, runs: readonly RunBasics[], timelines: readonly Timeline[]): MapData {
  const [first] = runs;
  return {
    ids: site.ids,
    places: (site.hasPositions ? site.positions : layoutFromLinks(site.links)).map(({ x, y }) => [x, y]),
    isToScale: site.hasPositions,
    targetPpm: hasReplicas(first) ? Math.round(first.target * PPM) : null,
    runs: runs.map((run, index) => ({
      policy: run.policy,
      lifetimeHours: hasReplicas(run) ? run.lifetimeHours : null,
      deaths: run.perNode.map(({ diedAtHours: hours, cause }) => (hours === null || !cause ? null : { hours, cause })),
      ...timelines[index],
    })),
  };
}

export function networkMap(site: Site, runs: readonly RunBasics[], timelines: readonly Timeline[]): Html {
  const policies = runs.map(
    ({ policy }, index) =>
      html`<label><input type="radio" name="policy" autocomplete="off"${index === 0 && " checked"}> ${policy}</label>`,
  );
  const hasStation = timelines.some(({ stations }) => stations.length > 0);
  const key = mapKey(hasStation, runs.every(hasReplicas));
  return html`<div class="map">
<div class="controls">
<div role="radiogroup" aria-label="Policy">${policies}</div>
<button class="play">Play</button>
<input type="range" aria-label="Time" min="0">
<output aria-live="polite"></output>
</div>
<div class="stage">
<canvas tabindex="0" role="application" aria-label="Map of the nodes. The arrow keys move between them."></canvas>
<aside>
<p class="census"></p>
<div class="picker">
<select aria-label="Node"><option>No node</option></select>
<button class="zoom" value="0.5" aria-label="Zoom out">−</button>
<button class="zoom" value="2" aria-label="Zoom in">+</button>
</div>
<div class="details" aria-live="polite"></div>
<ul class="key">${key}</ul>
</aside>
</div>
${!site.hasPositions && note("This network has no positions. Nodes are arranged by their strongest links, and not to scale.")}
${dataBlock(mapData(site, runs, timelines))}
</div>`;
}
