// Starts the lab from the site's own files.

import { messageOf } from "../../../common/errors.js";
import { bytesOf } from "../experiment.js";
import type { Start } from "../messages.js";
import { Lab } from "./lab.js";
import { showError } from "./panels.js";

async function start(): Promise<void> {
  if (location.protocol === "file:") {
    throw new Error('A browser runs no worker from a file. Put this folder on a web server, or run "pirrus lab".');
  }
  const response = await fetch("start.json");
  if (!response.ok) throw new Error(`start.json: the server answered ${response.status}`);
  const { moduleHashes, files, ...experiment }: Start = await response.json();
  const worker = new Worker("worker.js");
  worker.addEventListener("error", ({ message }) =>
    showError(`The simulator stopped: ${message ?? "worker.js did not load"}`),
  );
  const decoded = Object.entries(files).map(([name, base64]) => [name, bytesOf(base64)]);
  new Lab(worker, { ...experiment, files: Object.fromEntries(decoded) }, moduleHashes);
}

start().catch((error: unknown) => showError(messageOf(error)));
