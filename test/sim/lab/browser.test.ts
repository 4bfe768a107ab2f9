// @module-tag long

import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { unzipSync, zipSync } from "fflate";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { packagePath } from "../../../common/paths.js";
import { eventually } from "../../support/background.js";
import { closeBrowser, openSite } from "../../support/browser.js";
import { pirrus, pirrusInBackground } from "../../support/cli.js";
import { TRICKLE } from "../../support/own-module.js";
import { temporaryFolder } from "../../support/scenario.js";
import { workbook } from "../../support/workbook.js";

afterAll(closeBrowser);

const MARKUP = "<img src=x onerror=alert(1)>";
const NAMES = ["oak", "ash", "elm", "yew", "fir", MARKUP, "007", "Forêt"];
const POSITIONS = `name,x,y\n${NAMES.map((name, at) => `${name},${300 * (at % 4)},${300 * (at >> 2)}`).join("\n")}\n`;

const textOf = (page, selector) => page.locator(selector).textContent();
const shows = (page, selector, text) => eventually(async () => expect(await textOf(page, selector)).toMatch(text));
const press = (page, name) => page.getByRole("button", { name, exact: true }).click();

async function openLab(context, words, options) {
  const lab = pirrusInBackground(["lab", ...words]);
  await eventually(() => expect(lab.stdout).toContain("http"));
  const page = await openSite(context, /http\S+/.exec(lab.stdout)[0], options);
  await shows(page, ".clock", "day");
  return page;
}

async function drop(page, name, contents) {
  const dataTransfer = await page.evaluateHandle(
    ([name, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(bytes)], name));
      return transfer;
    },
    [name, [...Buffer.from(contents)]],
  );
  await page.dispatchEvent(".nodes", "drop", { dataTransfer });
}

/** Runs to the end, and expects the download to give the same run. Returns that run, and the download's files. */
async function finishAndReplay(page) {
  await page.getByLabel("Speed").selectOption("Fastest");
  if ((await textOf(page, ".play")) === "Play") await press(page, "Play");
  await shows(page, ".notice", "traceHash");
  const traceHash = await textOf(page, ".notice code");
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Download scenario")]);
  const [name, bytes] = [download.suggestedFilename(), readFileSync(await download.path())];
  const files = name.endsWith(".zip") ? unzipSync(bytes) : { [name]: bytes };
  const cwd = temporaryFolder();
  for (const [path, contents] of Object.entries(files)) writeFileSync(join(cwd, path), contents);
  const words = (await textOf(page, ".replay code")).split("pirrus ")[1].split(" ");
  const { stdout, stderr } = pirrus([...words, "--json"], { cwd });
  expect(stdout, stderr).toContain(`"traceHash":"${traceHash}"`);
  return { run: JSON.parse(stdout).runs[0], read: (path) => Buffer.from(files[path]).toString() };
}

test("a holder of a dropped file's node is killed and replaced, and the download replays", async (context) => {
  const page = await openLab(context, ["--set", "duration=60d", "--set", "failure.rebootEvery=10d"]);
  await drop(page, "wood.csv", POSITIONS);
  await shows(page, ".title", "8 nodes");
  expect(await page.locator(".node option").allTextContents()).toEqual(["Choose a node", ...NAMES]);
  await page.getByLabel("Speed").selectOption("6 hours a second");
  const choose = (label) => page.getByLabel("Node", { exact: true }).selectOption({ label });
  const holders = () => page.locator(".details button").allTextContents();
  await choose(MARKUP);
  await shows(page, ".details", "which meets the target");
  await shows(page, ".frames", /Ack.*sequence=\d+/);
  await press(page, "Pause");

  const before = await holders();
  await choose(before[0]);
  await press(page, "Kill");
  await shows(page, ".by-hand", `Killed ${before[0]} on day`);
  await choose(MARKUP);
  expect(await holders()).not.toContain(before[0]);
  await page.getByLabel("Speed").selectOption("1 day a second");
  await press(page, "Play");
  await eventually(async () => expect((await holders()).filter((name) => !before.includes(name))).not.toEqual([]));
  await shows(page, ".details", "which meets the target");
  await page.getByLabel("and all within").fill("310");
  await press(page, "Reboot");
  await shows(page, ".by-hand", /Rebooted .*, .* on day/);

  const { run } = await finishAndReplay(page);
  expect(run.perNode.filter(({ cause }) => cause === "scripted").map(({ id }) => id)).toEqual([before[0]]);
  expect(await textOf(page, ".tiles")).toContain(`Readings lost${run.readings.lost.toLocaleString("en-US")}Readings`);
  expect(await page.locator("img").count()).toBe(0);
});

test("nodes are added, moved and removed, by pointer and by key, on a phone in the dark", async (context) => {
  const options = { viewport: { width: 390, height: 844 }, colorScheme: "dark" };
  const page = await openLab(context, ["paper", "--set", "topology.nodes=9", "--set", "duration=3h"], options);
  await press(page, "Edit nodes");
  const sheet = page.locator(".nodes");
  const { x, y, width, height } = await sheet.boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width / 2 + 30, y + height / 2);
  await page.mouse.up();
  await shows(page, ".details", "Node 4");
  await sheet.click({ position: { x: width / 2 - 70, y: height / 2 - 70 } });
  await shows(page, ".details", "Node 9");
  await sheet.press("Escape");
  await sheet.press("ArrowRight");
  await shows(page, ".details", "Node 0");
  await sheet.press("Delete");
  await shows(page, ".title", "9 nodes");
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);

  await page.getByLabel("Battery", { exact: true }).fill("lots");
  await press(page, "Apply and run again");
  await shows(page, ".error", /battery\.capacity: expected .*"lots"/);
  await page.getByLabel("Battery", { exact: true }).fill("1kJ");
  await page.getByLabel("Policy").selectOption("fixed:2");
  await page.getByLabel("Battery", { exact: true }).press("Enter");
  await shows(page, ".title", "fixed:2");
  const { run, read } = await finishAndReplay(page);
  expect(run.perNode.map(({ id }) => id).join("")).toBe("123456789");
  expect(read("scenario.yaml")).toContain("capacity: 1kJ");
  const moved = JSON.parse(read("positions.json")).find(({ id }) => id === "4");
  expect(moved.x).toBeGreaterThan(230);
  expect(moved.y).toBeCloseTo(200, -1);
});

test("files are read as on the command line, and a bad one leaves the run as it was", async (context) => {
  const page = await openLab(context, ["paper", "--set", "topology.nodes=4"]);
  const mote = (id) =>
    `<mote><interface_config>Position<x>${id}</x><y>0</y></interface_config><interface_config>MoteID<id>${id}</id></interface_config></mote>`;
  for (const [name, contents, selector, text] of [
    ["a.csv.gz", gzipSync(POSITIONS), ".title", "8 nodes"],
    ["b.csv", Buffer.from("id;lat;lon\r\nFor\xeat;47,1;8,1\r\nb;47,101;8,1\r\n", "latin1"), ".node", "Forêt"],
    ["c.csc", `<simconf><simulation>${[1, 2, 3].map(mote).join("")}</simulation></simconf>`, ".title", "3 nodes"],
    ["d.csv", "id,x,y\na,1,here\n", ".error", /^d\.csv.*here/],
    ["e.gz", gzipSync(POSITIONS).subarray(0, 40), ".error", "e.gz: it is gzipped, and damaged"],
    ["f.xlsx", "PK\x03\x04", ".error", "f.xlsx: it is a zip archive"],
  ]) {
    await drop(page, name, contents);
    await shows(page, selector, text);
  }
  expect(await textOf(page, ".title")).toContain("3 nodes");
});

test("a KMZ, a workbook and UTM zones are read in the browser too", async (context) => {
  const page = await openLab(context, ["--set", "duration=1d"]);
  const pin = (at) =>
    `<Placemark><name>p${at}</name><Point><coordinates>8.00${at},46.5</coordinates></Point></Placemark>`;
  const files = [
    [2, zipSync({ "doc.kml": Buffer.from(`<kml>${[1, 2].map(pin).join("")}</kml>`) })],
    [3, workbook({ Sites: [["id", "x", "y"], ...[1, 2, 3].map((at) => [at, 100 * at, 0])] })],
    [4, "id,zone,x,y\na,32T,731900,5098400\nb,32T,732050,5098450\nc,33T,267900,5098420\nd,33T,268050,5098380"],
  ];
  for (const [nodes, contents] of files) {
    await drop(page, "sites", contents);
    await shows(page, ".title", `${nodes} nodes`);
  }
});

test("--out works from a subfolder of a plain web server", async (context) => {
  const folder = temporaryFolder();
  pirrus(["lab", "paper", "--set", "duration=1h", "--out", join(folder, "my lab")]);
  const server = createServer(({ url }, response) => {
    const type = { js: "text/javascript", css: "text/css", html: "text/html" }[url.split(".").at(-1)] ?? "text/plain";
    response.writeHead(200, { "Content-Type": type }).end(readFileSync(join(folder, decodeURI(url))));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const page = await openSite(context, `http://127.0.0.1:${server.address().port}/my%20lab/index.html`);
  await shows(page, ".title", "250 nodes");
  expect((await finishAndReplay(page)).run.nodes).toBe(250);
});

test("a user's protocol shows what it reports, logs and sends, and the download replays", async (context) => {
  const grid = packagePath("examples/trickle/grid.yaml");
  const page = await openLab(context, [grid, "--module", TRICKLE, "--set", "topology.nodes=9"]);
  await page.getByLabel("Node", { exact: true }).selectOption({ label: "8" });
  const { run } = await finishAndReplay(page);
  const { version } = run.perNode[8].reported;
  expect(await textOf(page, ".details")).toContain(`version ${version}`);
  expect(await textOf(page, ".frames")).toMatch(/Logged by 8has version.*<01 00 00 00>/);
  expect(await textOf(page, ".tiles")).toContain("Mean version");
  expect(await page.innerText("main")).not.toMatch(/target|readings|replicas|holder|NaN|undefined/i);
});

test("a user's selection rule runs, and gives way to a built-in policy", async (context) => {
  const rule = packagePath("examples/policies/reliable-first.ts");
  const page = await openLab(context, ["paper", "--policy", rule, "--set", "topology.nodes=9", "--set", "duration=3h"]);
  expect((await finishAndReplay(page)).run.policy).toBe("reliable-first.ts");
  await page.getByLabel("Policy").selectOption("lean");
  await press(page, "Apply and run again");
  await shows(page, ".title", "lean");
  expect((await finishAndReplay(page)).run.policy).toBe("lean");
});
