import { describe, expect, test } from "vitest";
import { inspectFile } from "../../cli/inspect/inspection.js";
import { InputError } from "../../common/errors.js";
import { buildNetwork } from "../../place/network/network.js";
import { angleBetween } from "../../place/network/sphere.js";
import { loadStudy } from "../../place/study/load.js";
import { needShared } from "../support/needs.js";
import { temporaryFile } from "../support/scenario.js";

function networkOf(input) {
  const warnings = [];
  const network = buildNetwork(loadStudy(input), warnings);
  const site = (name) => network.sites.findIndex((candidate) => candidate.name === name);
  return { ...network, warnings, ms: (from, to) => network.latencyMs(site(from), site(to)) };
}

const measured = (text, more = {}) => networkOf({ latency: { file: temporaryFile("f", text), ...more } });
const graphml = (keys, body) => `<graphml>${keys}<graph>${body}</graph></graphml>`;
const edge = (from, to, ms) => `<edge source="${from}" target="${to}"><data key="k">${ms}</data></edge>`;

describe("the same three sites", () => {
  test.each([
    ["pairs", "source,destination,latency\na,b,10\nb,c,20.5\na,c,30.5"],
    ["pairs with statistics", "from,to,min,avg,max\na,a,0,0,0\na,b,1,10,99\nc,b,1,20.5,99"],
    ["pairs in seconds", "Site A;Site B;RTT (s)\na;b;0,01\nb;c;0,0205"],
    ["pairs one way", "src,dst,one_way_ms\na,b,5\nb,c,10.25"],
    ["pairs with units and no header", "a b 10ms\nb c 20500us\nb a 10ms\nc a 30.5ms"],
    ["pairs measured twice", "src,dst,ping\na,b,9\na,b,11\nb,c,20.5"],
    ["a matrix", ",a,b,c\na,0,10,30.5\nb,10,0,20.5\nc,30.5,20.5,0"],
    ["a matrix with its columns in another order", "site,c,a,b\na,30.5,0,10\nb,20.5,10,0\nc,0,30.5,20.5"],
    ["a matrix with only a header", "a,b,c\n0,10,30.5\n10,0,20.5\n30.5,20.5,0"],
    ["a matrix from R", "a b c\na 0 10 NA\nb 10 0 20.5\nc NA 20.5 0"],
    ["a lower triangle", ",a,b,c\na,0\nb,10,0\nc,30.5,20.5,0"],
    ["an upper triangle", ",a,b,c\na,,10,30.5\nb,,,20.5\nc,,,"],
    [
      "GraphML",
      graphml(
        '<key id="k" for="edge" attr.name="latency"/>',
        `<node id="a"/><node id="b"/><node id="c"/>${edge("a", "b", 10)}${edge("a", "b", 70)}${edge("c", "b", 20.5)}${edge("a", "c", 99)}`,
      ),
    ],
  ])("as %s", (_, text) => {
    const { ms, warnings, sites } = measured(text);
    expect(sites.map(({ name }) => name)).toEqual(["a", "b", "c"]);
    expect([ms("a", "b"), ms("b", "a"), ms("b", "c"), ms("c", "a"), ms("a", "a")]).toEqual([10, 10, 20.5, 30.5, 1]);
    expect(warnings).toEqual([]);
    expect(inspectFile(temporaryFile("f", text))).toMatchObject({ kind: "latency", nodes: 3 });
  });

  test.each([
    ["no labels", "0 10 30\n10 0 20\n30 20 0"],
    ["numbers as labels", ",0,1,2\n0,0,10,30\n1,10,0,20\n2,30,20,0"],
    ["numbered pairs", "0 1 10\n0 2 30\n1 0 10\n1 2 20"],
  ])("with %s", (_, text) => {
    const { ms } = measured(text);
    expect([ms("0", "1"), ms("1", "2"), ms("2", "0")]).toEqual([10, 20, 30]);
    expect(inspectFile(temporaryFile("f", text))).toMatchObject({ kind: "latency", nodes: 3 });
  });
});

test("small bare numbers are seconds, with a warning, unless the study says otherwise", () => {
  const text = "src,dst,rtt\na,b,0.25";
  expect(measured(text).ms("a", "b")).toBe(250);
  expect(measured(text).warnings).toEqual([expect.stringContaining("read as seconds")]);
  expect(measured(text, { unit: "ms", local: 0 }).ms("a", "b")).toBe(0.25);
});

test.each([
  ["", /it is empty/],
  ["src,dst,rtt\n", /holds no latency/],
  ["src,dst,rtt\na,b,fast", /f:2: latency: expected a number/],
  ["src,dst,rtt\na,b,10\nc,d,10", /no way from "a" to "c"/],
  [",a,b,x\na,0,1,2\nb,1,0,3\nc,2,3,0", /a column "x", but no such row/],
  ["0 1 2 3\n1 0 2 3", /or a square matrix, but found 2 rows and 4 columns/],
  ["<simconf/>", /holds no GraphML graph/],
  [graphml("", '<node id="a"/><edge source="a" target="b"/>'), /edge 1: it joins a node that is not in the file/],
  [graphml("", '<node id="a"/><node id="b"/><edge source="a" target="b"/>'), /a latency on each edge, or a latitude/],
])("mistake %# in a latency file is named", (text, message) => {
  expect(() => measured(text)).toThrow(message);
  expect(() => measured(text)).toThrow(InputError);
});

test("a table of sites gives coordinates, capacities and costs", () => {
  const text = "Site;Lat;Lon;Capacity (GB);Cost\nhq;0;0;1,5;2\nedge;0;90 W;10%;\nfield;45;0;0;";
  const { sites, stores, ms } = networkOf({
    sites: temporaryFile("sites.csv", text),
    latency: { base: "10ms", per1000km: "10ms" },
  });
  expect(sites.map(({ capacity, cost }) => [capacity.amount, capacity.unit, cost])).toEqual([
    [1.5 * 2 ** 30, "bytes", 2],
    [0.1, "share", 1],
    [0, "bytes", 1],
  ]);
  expect(stores).toEqual([0, 1]);
  expect(ms("hq", "edge")).toBeCloseTo(110.08, 1);
});

test.each([
  [{ sites: [{ name: "a", latitude: 95, longitude: 0 }] }, /sites.0.latitude: expected a number from -90 to 90/],
  [{ sites: [{ name: "a", lat: 5 }] }, /unknown key "lat"/],
  [{ sites: [{ name: "a" }, { name: "a" }] }, /no name twice/],
  [{ sites: [{ name: "a" }] }, /each needs a latitude and a longitude/],
  [{ stores: ["dubln"] }, /stores: there is no site "dubln". Did you mean "dublin"/],
  [{ capacity: "lots" }, /capacity: expected a number of items/],
  [{ goal: { dedline: "1s" } }, /Did you mean "goal.deadline"/],
  [{ workload: { training: "2d" } }, /less than workload.duration/],
  ["ofices", /Did you mean "offices"/],
])("mistake %# in a study is named", (input, message) => {
  expect(() => networkOf(input)).toThrow(message);
  expect(() => networkOf(input)).toThrow(InputError);
});

test("sites without coordinates are fitted so that near ones are near", () => {
  const real = networkOf({ sites: 20 });
  const rows = real.stores.map((from) =>
    real.stores.map((to) => (from === to ? 0 : real.latencyMs(from, to).toFixed(1))).join(" "),
  );
  const { sites, stores } = measured(rows.join("\n"));
  const errors = stores.flatMap((a) =>
    stores.map((b) =>
      Math.abs(angleBetween(sites[a].point, sites[b].point) - angleBetween(real.sites[a].point, real.sites[b].point)),
    ),
  );
  expect(errors.reduce((sum, error) => sum + error) / errors.length).toBeLessThan(0.3);
});

describe("real files", () => {
  test("WonderNetwork", (context) => {
    const [sites, file] = ["servers-2020-07-19.csv", "pings-2020-07-19-2020-07-20-grouped.csv"].map((name) =>
      needShared(context, "data", "wondernetwork", name),
    );
    const network = networkOf({ sites, latency: { file } });
    expect(network.sites).toHaveLength(246);
    expect(network.ms("JoaoPessoa", "Melbourne")).toBe(288.722);
    expect(network.warnings).toEqual([expect.stringContaining("4 ids that no site has")]);
  });

  test("the Topology Zoo", (context) => {
    const [abilene, cogent] = ["Abilene", "Cogentco"].map((name) =>
      networkOf({ latency: { file: needShared(context, "data", "topology-zoo", `${name}.graphml`) } }),
    );
    expect(abilene.ms("New York", "Chicago")).toBeCloseTo(17 * 1.146, 1);
    expect(new Set(cogent.sites.map(({ name }) => name)).size).toBe(197);
    expect(cogent.warnings).toEqual([expect.stringContaining("11 nodes without coordinates")]);
  });

  test("Seattle", (context) => {
    const { ms, warnings } = networkOf({
      latency: { file: needShared(context, "data", "netlatency", "SeattleData_1") },
    });
    expect([ms("0", "1"), ms("1", "0")]).toEqual([170, 120]);
    expect(warnings).toEqual([
      expect.stringContaining("65 latencies of zero"),
      expect.stringContaining("read as seconds"),
    ]);
  });
});
