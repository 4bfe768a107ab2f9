import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { RequestLog } from "../../host/gateway/request-log.js";
import { plan } from "../../place/place.js";
import { planningPage } from "../../place/report/html.js";
import { closeBrowser, openPage } from "../support/browser.js";
import { pirrus } from "../support/cli.js";
import { temporaryFile, temporaryFolder } from "../support/scenario.js";

afterAll(closeBrowser);

const BRIEF = {
  sites: 30,
  capacity: "60%",
  "workload.items": 120,
  "workload.requests": 500,
  "workload.duration": "4h",
  "workload.training": "1h",
};

test("a study of one's own, from gateways' logs to a placement", () => {
  const folder = temporaryFolder();
  writeFileSync(join(folder, "sites.csv"), "name,latitude,longitude\n2nd-orchard,-33,-68\nlab,45,5\n");
  writeFileSync(
    join(folder, "study.yaml"),
    "sites: sites.csv\nworkload:\n  log: requests.csv\ngoal:\n  deadline: 50ms\n",
  );
  for (const [hour, site] of ["2nd-orchard", "lab"].entries()) {
    const time = new Date(Date.UTC(2026, 0, 1, hour));
    new RequestLog(join(folder, "requests.csv"), site).write([{ topic: `=${site}/1`, payload: "{}" }], time, time);
  }
  const out = join(folder, "out");
  const { status, stdout, stderr } = pirrus([
    "place",
    join(folder, "study.yaml"),
    "--method",
    "oneDC,Volley",
    "--json",
    "--out",
    out,
  ]);
  expect(status, stderr).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    version: 1,
    recommendations: [{ method: "volley" }],
    runs: [
      { method: "oneDC", meetsGoal: false },
      { method: "volley", generated: false, replicas: 2, meanLatencyMs: 1, p75LatencyMs: 1 },
    ],
  });
  expect(readdirSync(out).sort()).toEqual(["migrations.csv", "placement.csv", "report.html", "results.json"]);
  expect(readFileSync(join(out, "placement.csv"), "utf8")).toContain(
    "volley,'=2nd-orchard/1,'2nd-orchard\r\nrequests.csv,volley,'=lab/1,lab\r\n",
  );
});

test("the terminal says that a workload is generated, and bad usage is status 2", () => {
  expect(pirrus(["place", "overlay", "--set", "workload.items=3"]).stdout).toMatch(
    /Generated workload once.*\nsmart .*\(smart\)\. That meets the goal/s,
  );
  expect(pirrus(["place", "--method", "volly", "--json"])).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining("--method: methods: expected"),
  });
});

test("a seed gives one result, and another seed another", async () => {
  const run = async (seed) => (await plan("mesh", { seed, methods: "volley,hash,idp", set: BRIEF })).result;
  expect(await run(1)).toEqual(await run(1));
  expect((await run(2)).runs).not.toEqual((await run(1)).runs);
});

test("every family copes with one site and one request", async () => {
  const log = temporaryFile("log.csv", "time,source,item\n2026-01-01,washington,a\n");
  const { result } = await plan(
    { sites: 1 },
    { log, methods: "volley,commonIP,oneDC,hash,mc-perf,open-sites,naive,smart,clustered" },
  );
  for (const run of result.runs)
    expect(run).toMatchObject({
      replicas: 1,
      meanLatencyMs: 1,
      meetsGoal: true,
      cost: expect.toSatisfy(Number.isFinite),
    });
});

test("a goal for reads warns of a log that has only writes, as a gateway's has", async () => {
  const log = temporaryFile("log.csv", "time,source,item,size,operation\n2026-01-01,washington,a,1,write\n");
  const warningsOf = async (readsOnly) => (await plan({ sites: 1, goal: { readsOnly } }, { log })).result.warnings;
  expect(await warningsOf(true)).toEqual([expect.stringContaining("log.csv has no request that the goal counts")]);
  expect(await warningsOf(false)).toEqual([]);
});

test("the report draws its charts, and shows names as text", { tags: "long" }, async (context) => {
  const name = "<img src=x onerror=alert(1)>";
  const sites = [
    { name, latitude: 0, longitude: 0 },
    { name: "b", latitude: 50, longitude: 100 },
  ];
  const planning = await plan("mesh", { methods: "volley,hash,idp", set: { ...BRIEF, sites } });
  const page = await openPage(context, planningPage(planning));
  await expect.poll(() => page.locator(".chart canvas").count()).toBe(6);
  expect((await page.locator(".chart h3").allTextContents()).slice(3)).toEqual(["Response time", "Load", "Replicas"]);
  expect(await page.locator("h1").textContent()).toBe(planning.result.recommendations[0].summary);
  expect(await page.getByRole("rowheader", { name, exact: true }).count()).toBe(1);
});
