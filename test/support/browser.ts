import { execFileSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { expect, onTestFinished } from "vitest";
import { needTools } from "./needs.js";
import { temporaryFile } from "./scenario.js";

let browser = null;

/** For `afterAll`. A hook in this module would run only for the first file that imports it. */
export async function closeBrowser() {
  await browser?.close();
  browser = null;
}

/** Opens markup from a file. The test fails if the page logs an error, opens a dialog or asks for anything more. */
export async function openPage(context, markup, options = {}) {
  needTools(context, "chromium");
  browser ??= await chromium.launch({
    executablePath: execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
  });
  const url = pathToFileURL(temporaryFile("report.html", markup)).href;
  const page = await browser.newPage({ offline: true, ...options });
  const [requests, faults] = [[], []];
  page.on("request", (request) => requests.push(request.url()));
  page.on("pageerror", (error) => faults.push(error.message));
  // A fetch that the page's own security policy blocks is logged here.
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("dialog", (dialog) => {
    faults.push(dialog.message());
    dialog.dismiss();
  });
  onTestFinished(async () => {
    await page.close();
    expect({ requests, faults }).toEqual({ requests: [url], faults: [] });
  });
  await page.goto(url);
  return page;
}
