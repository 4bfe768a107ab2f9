import { describe, expect, test } from "vitest";
import { InputError } from "../../../common/errors.js";
import { networkOf, scenarioOf, temporaryFile } from "../../support/scenario.js";
import { linksIn } from "./files.js";

test.each([
  ["no header", "a b 0.9\nb a 0.25"],
  ["a title and no header", "Links in the orchard\na b 0.9\nb a 0.25"],
  ["percentages", "a b 90%\nb a 25%"],
  ["a percent sign in the header", "from,to,PRR (%)\na,b,90\nb,a,25"],
  ["columns in any order", "delivery ratio,rssi,receiver,sender\n0.9,-70,b,a\n0.25,-90,a,b"],
])("a list with %s", (_, contents) => {
  expect(linksIn(contents)).toMatchObject({ format: "list", deliveries: { "a>b": 0.9, "b>a": 0.25 }, warnings: [] });
});

test.each([
  ["a b 1\nb a 1\na a 1", { "a>b": 1, "b>a": 1 }, /linking a node to itself \(line 3\)/],
  ["a b 1\nb a 1\na b 0.5", { "a>b": 0.5, "b>a": 1 }, /given twice, where the last counts \(line 3\)/],
  ["a b 1\nb c 1", { "a>b": 1, "b>c": 1 }, /no pair is listed in both directions/],
  ["src,dst,pdr\na,b,1\nb,a,", { "a>b": 1 }, /having no delivery ratio \(line 3\)/],
  ["src,dst,pdr\na,b,1\nb,,1", { "a>b": 1 }, /no source or no destination \(line 3\)/],
  ["src,dst,pdr\na,b,90\nb,a,1\nb,c,50", { "a>b": 0.9, "b>a": 0.01, "b>c": 0.5 }, /read as percentages/],
  ["a b 1.02\nb a 1", { "a>b": 1, "b>a": 1 }, /just over 1, read as 1 \(line 1\)/],
  ["a b 0.01\nb a 0.009", { "a>b": 0.01, "b>a": 0.009 }, /may be scaled wrongly/],
  ["u,v,w\na,b,0.5\nb,a,1", { "a>b": 0.5, "b>a": 1 }, /"u", "v", "w" are read as source, destination and/],
])("doubt %# gives a warning", (contents, deliveries, warning) => {
  expect(linksIn(contents).deliveries).toEqual(deliveries);
  expect(linksIn(contents).warnings).toContainEqual(expect.stringMatching(warning));
});

test.each([
  ["a b 0.5\nb a 7", /f:2: expected a delivery ratio from 0 to 1, or one such as 90%, but got 7/],
  ["src,dst,pdr\na,b,good", /f:2: delivery ratio: expected a number, but got "good"/],
  ["src,dst,pdr,rssi\na,b,0,9,-70", /f:2: 5 cells under 4 headings. Decimal commas/],
  ["src,dst,rssi\na,b,-70", /expected columns such as src, dst and pdr/],
  ["src,dst,pdr\na,a,1", /holds no links\n.*linking a node to itself/],
  ["id,x,y\na,1,2", /Give it to --positions/],
  ['[{"src": 1}]', /expected a table/],
  ["date,src,dst,pdr\n01/02/2024,a,b,1\n02/02/2024,a,b,0", /f:2: "01\/02\/2024" could start with the day or the month/],
])("mistake %# is named", (contents, message) => {
  expect(() => linksIn(contents)).toThrow(message);
  expect(() => linksIn(contents)).toThrow(InputError);
});

describe("K7", () => {
  const k7 = (header, ...rows) =>
    [
      JSON.stringify({ stop_date: "2018-01-11T04:00:00.0", ...header }),
      "datetime,src,dst,channel,mean_rssi,pdr,tx_count",
      ...rows.map(([hour, rest]) => `2018-01-11 0${hour}:00:00,${rest}`),
    ].join("\n");
  const START = [
    [0, "0,1,26,-70,0.9,100"],
    [0, "0,2,26.0,,0.8,"],
    [0, "1,0,,-70,0.7"],
    [0, "0,1,11,-70,0.1,100"],
  ];

  test("one channel is chosen, with the rows for any channel", () => {
    const trace = k7({}, ...START);
    expect(linksIn(trace).deliveries).toEqual({ "0>1": 0.9, "0>2": 0.8, "1>0": 0.7 });
    expect(linksIn(trace).warnings).toEqual([expect.stringMatching(/channel 26 is used, one of 2/)]);
    expect(linksIn(trace, { channel: 11 }).deliveries).toEqual({ "0>1": 0.1, "1>0": 0.7 });
    expect(() => linksIn(k7({}, START[0]), { channel: 12 })).toThrow(/has rows only for 26/);
  });

  test("reports are sorted, and each holds until the next", () => {
    expect(linksIn(k7({}, ...START, [3, "0,1,-1,,0.2,"], [2, "0,1,26,,0.5,"]))).toMatchObject({
      format: "K7",
      changes: [
        [2, "0>1", 0.5],
        [3, "0>1", 0.2],
      ],
      periodHours: 4,
    });
  });

  test("a link that misses its sender's burst is down", () => {
    const trace = linksIn(k7({ tx_length: 100, interframe_duration: 10 }, ...START, [2, "0,1,26,,0.9,"]));
    expect(trace).toMatchObject({ changes: [[2, "0>2", 0]], referenceBytes: 100 });
  });

  test("a header that miscounts the nodes is pointed out", () => {
    expect(linksIn(k7({ node_count: 5 }, ...START)).warnings.join()).toMatch(/says "5" nodes, and its rows name 3/);
  });

  test("a header that a spreadsheet has put in quotes is pointed out", () => {
    const saved = k7({}, ...START).replace(/.*/, (header) => `"${header.replaceAll('"', '""')}"`);
    expect(linksIn(saved).warnings.join()).toMatch(/its line of JSON in quotes/);
  });

  test("links alone make a network, in which the trace is replayed and looped", async () => {
    const links = temporaryFile("f", k7({}, [0, "a,b,,,0.9,"], [2, "a,b,,,0.5,"]));
    const { site, kernel, radio } = await networkOf({ radio: { links } });
    const deliveries = [1, 3, 5, 7].map((hour) => {
      kernel.runUntil(hour * 3600e6);
      return radio.delivery[0];
    });
    expect({ ids: site.ids, deliveries }).toEqual({ ids: ["a", "b"], deliveries: [0.9, 0.5, 0.9, 0.5] });
  });
});

describe("TOSSIM", () => {
  const GAINS = "gain 0 1 -90\ngain 1 0 -90\ngain 0 2 -120\nnoise 0 -89 0\nnoise 1 -105 0\nnoise 2 -105 0";

  test("delivery follows from the gain, the power sent and the receiver's noise", () => {
    const { format, pairs, deliveries, warnings } = linksIn(GAINS);
    expect({ format, pairs }).toEqual({ format: "TOSSIM", pairs: 3 });
    expect(deliveries).toEqual({ "0>1": expect.closeTo(1), "1>0": expect.any(Number) });
    expect(deliveries["1>0"]).toBeLessThan(0.8);
    expect(warnings).toEqual([expect.stringMatching(/1 of 3 pairs are too weak/)]);
    expect(linksIn(GAINS, { sendDbm: 20 }).deliveries["0>2"]).toBeCloseTo(1);
  });

  test("bare gains take the scenario's noise", () => {
    const { format, warnings } = linksIn("1 2 -54.0\n2 1 -55.0");
    expect(format).toBe("TOSSIM");
    expect(warnings).toEqual([expect.stringMatching(/radio.noise, -98dBm, stands in for 2 nodes/)]);
  });
});

test("positions and links are joined by id, and what is in only one is named", () => {
  const positions = temporaryFile("p", "id,x,y\nAA-00-00-01,0,0\n02,9,0\nlonely,0,9");
  const join = (list) => scenarioOf({ topology: { positions }, radio: { links: temporaryFile("l", list) } });
  const { inputs, warnings } = join("ghost 2 1\naa:00:00:01 2 0.5\n2 aa:00:00:01 1");
  expect(inputs.positions.nodes.map(({ id }) => id)).toEqual(["AA-00-00-01", "02"]);
  expect(inputs.links.ids).toEqual(["02", "AA-00-00-01"]);
  expect(inputs.links.links).toEqual([
    { from: 1, to: 0, delivery: 0.5 },
    { from: 0, to: 1, delivery: 1 },
  ]);
  expect(warnings.join("\n")).toMatch(/spelled a little differently.*\n.*no position: "ghost"\n.*here: "lonely"/);
  expect(() => join("p q 1")).toThrow(/none of its ids/);
});
