// The lab's markup. sim/lab/browser/main.ts brings it to life.

import { type Html, html } from "../../common/page/html.js";
import { mapKey } from "../report/map.js";
import type { OwnCode } from "./experiment.js";
import { FORM_FIELDS, type FormField } from "./form.js";

export const PAGE_MARK = "Pirrus lab";

const SECURITY_POLICY =
  "default-src 'none'; script-src 'self'; worker-src 'self'; connect-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:";

const SPEEDS: [speed: number, label: string][] = [
  [1, "True time"],
  [60, "1 minute a second"],
  [600, "10 minutes a second"],
  [3600, "1 hour a second"],
  [21_600, "6 hours a second"],
  [86_400, "1 day a second"],
  [Number.POSITIVE_INFINITY, "Fastest"],
];

function formField({ key, label, choices }: FormField): Html {
  const control = choices
    ? html`<select name="${key}">${choices.map((choice) => html`<option>${choice}</option>`)}</select>`
    : html`<input name="${key}" spellcheck="false" autocapitalize="off">`;
  return html`<label>${label}${control}</label>`;
}

export function labPage(own?: OwnCode): string {
  const fields = FORM_FIELDS.map((field) =>
    field.key === "policies" && own?.kind === "policy"
      ? { ...field, choices: [own.fileName, ...(field.choices ?? [])] }
      : field,
  );
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="generator" content="${PAGE_MARK}">
<meta http-equiv="Content-Security-Policy" content="${SECURITY_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${PAGE_MARK}</title>
<link rel="stylesheet" href="lab.css">
<script src="lab.js" defer></script>
</head>
<body>
<main>
<header>
<h1 class="subject"><b>${PAGE_MARK}</b> <span class="title">Loading…</span></h1>
<button class="open">Open positions…</button>
<input type="file" hidden>
<button class="download">Download scenario</button>
</header>
<noscript><p>The lab needs JavaScript.</p></noscript>
<p class="error" role="alert"></p>
<div class="notice" role="status"></div>
<p class="replay" role="status"></p>
<dl class="tiles"></dl>
<div class="controls">
<button class="play">Play</button>
<button class="restart">Restart</button>
<select class="speed" aria-label="Speed" autocomplete="off">${SPEEDS.map(([speed, label]) => html`<option value="${speed}">${label}</option>`)}</select>
<progress aria-label="Time" value="0"></progress>
<span class="clock"></span>
<button class="edit" aria-pressed="false">Edit nodes</button>
</div>
<div class="stage">
<div class="sheet">
<canvas class="nodes" tabindex="0" role="application" aria-label="Map of the nodes. The arrow keys move between them."></canvas>
<canvas class="flights" aria-hidden="true"></canvas>
</div>
<aside>
<p class="census"></p>
<div class="picker">
<select class="node" aria-label="Node"></select>
<button class="zoom" value="0.5" aria-label="Zoom out">−</button>
<button class="zoom" value="2" aria-label="Zoom in">+</button>
</div>
<div class="strikes">
<button value="kill">Kill</button>
<button value="reboot">Reboot</button>
<label>and all within <input type="number" min="0" step="any" value="0" autocomplete="off"> m</label>
</div>
<div class="editor" hidden>
<button class="add">Add a node</button>
<button class="remove">Remove</button>
<p class="note">Click open ground to add a node, and drag one to move it. Shift with an arrow key moves the chosen node. Each change starts the run again.</p>
</div>
<div class="details"></div>
<ul class="key">${mapKey(true, own?.facts.isWholePirrus)}
<li><i class="battery"></i>Battery, modelled</li>
<li><i class="link"></i>A link, and a frame on it</li>
<li><i class="broadcast"></i>A frame to all in reach</li>
</ul>
</aside>
</div>
<aside class="warnings" hidden><h2>Warnings</h2><ul></ul></aside>
<div class="panels">
<section><h2>Settings</h2>
<form autocomplete="off">${fields.map(formField)}<button>Apply and run again</button></form>
<p class="note">To use your own nodes, drop a file of positions on this page: CSV, xlsx, KML, KMZ, GPX, GeoJSON or the like. It stays in your browser.</p>
<div class="by-hand" hidden><h2>Done by hand</h2><ol></ol>
<p class="note">Each happens again when the run restarts.</p><button class="forget">Forget these and run again</button></div>
</section>
<section><h2>Frames</h2><div class="frames" role="region" aria-label="Frames" tabindex="0"></div></section>
</div>
<section><h2>Over time</h2><div class="charts"></div></section>
</main>
</body>
</html>
`.markup;
}
