// One HTML file that holds its own styles, scripts and data.

import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { packagePath } from "../../../host/paths.js";
import { type Content, Html, html } from "./html.js";

export interface Page {
  /** What was run. */
  title: string;
  /** The finding, in a sentence. */
  answer: string;
  body: Content;
  /** Modules of sim/report/browser/ to run, besides the charts. */
  scripts?: readonly string[];
}

function uplotFile(path: string): string {
  return readFileSync(createRequire(import.meta.url).resolve(`uplot/${path}`), "utf8");
}

const SIBLING_IMPORT = /^import [^;]* from "\.\/([\w-]+)\.js";$/gm;

/** Joins compiled modules into one, each after those that it imports. They share one scope. */
function bundle(names: readonly string[], included = new Set<string>()): string {
  const sources = names.map((name) => {
    if (included.has(name)) return "";
    included.add(name);
    const source = readFileSync(packagePath(`dist/sim/report/browser/${name}.js`), "utf8");
    const imported = [...source.matchAll(SIBLING_IMPORT)].map(([, sibling]) => sibling);
    return bundle(imported, included) + source.replace(SIBLING_IMPORT, "");
  });
  return sources.join("");
}

/** The browser runs these scripts and no others, and fetches nothing. */
function securityPolicy(scripts: readonly string[]): string {
  const hashes = scripts.map((script) => `'sha256-${createHash("sha256").update(script).digest("base64")}'`);
  return `default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src ${hashes.join(" ")}`;
}

export function renderPage({ title, answer, body, scripts = [] }: Page): string {
  const uplot = `/*! uPlot\n\n${uplotFile("LICENSE")}\n*/\n${uplotFile("dist/uPlot.iife.min.js")}`;
  // A browser hashes a script after it has made line ends uniform.
  const [library, program] = [uplot, bundle(["charts", ...scripts])].map((code) => code.replace(/\r\n?/g, "\n"));
  const styles = uplotFile("dist/uPlot.min.css") + readFileSync(packagePath("sim/report/page/style.css"), "utf8");
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${securityPolicy([library, program])}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title} · Pirrus</title>
<style>${new Html(styles)}</style>
</head>
<body>
<main>
<header><p class="subject"><b>Pirrus</b> ${title}</p><h1>${answer}</h1></header>
<noscript><p>The pictures need JavaScript.</p></noscript>
${body}
</main>
<script>${new Html(library)}</script>
<script type="module">${new Html(program)}</script>
</body>
</html>
`.markup;
}
