import { gzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../common/errors.js";
import { Remarks } from "../../common/input/remarks.js";
import { csvOptions, Table } from "../../common/input/table.js";
import { tidyCells } from "../../common/input/table-layout.js";
import { readLog } from "../../place/workload/log.js";
import { temporaryFile } from "../support/scenario.js";

const SITES = [{ name: "Zürich" }, { name: "2nd-floor", id: "7" }];
const HEADER = "time,source,item,size,operation,transaction";
const RECORDS = [
  ["2026-01-31T12:00:59.500Z", "Zürich", "pirrus/a/1", 120, "write", "t1"],
  ["2026-01-31T12:01:00.000Z", "pirrus/a/1", "feed", 30, "write", "t1"],
  ["2026-01-31T12:01:01.500Z", "2nd-floor", "feed", 50, "read", "t2"],
];
const csv = (header = HEADER, records = RECORDS) => `${[header, ...records].join("\n")}\n`;
const jsonLines = (header = HEADER) =>
  RECORDS.map(
    (cells) => `${JSON.stringify(Object.fromEntries(header.split(",").map((key, at) => [key, cells[at]])))}\n`,
  ).join("");

async function read(contents) {
  const warnings = [];
  const { timesUs, sources, targets, bytes, flags, items } = await readLog(
    temporaryFile("log", contents),
    SITES,
    warnings,
  );
  const name = (source) => (source < 0 ? items[~source] : SITES[source].name);
  return {
    warnings,
    rows: [...timesUs].map((us, row) => [us / 1e6, name(sources[row]), items[targets[row]], bytes[row], flags[row]]),
  };
}

const ROWS = [
  [0, "Zürich", "pirrus/a/1", 120, 1],
  [0, "pirrus/a/1", "feed", 30, 3],
  [2, "2nd-floor", "feed", 50, 0],
];

test.each([
  ["CSV", csv()],
  ["JSON Lines", jsonLines()],
  ["the gateway's CSV", `\ufeff${csv().replace("2nd", "'2nd").replaceAll("\n", "\r\n")}`],
  [
    "other spellings",
    csv("Timestamp,Client,Topic,Bytes,Method,Trace ID").replaceAll("write", "PUT").replace("read", "get"),
  ],
  ["other keys", jsonLines("ts,src,destinationItem,size_bytes,op,transactionId")],
  ["JSON with padded values", jsonLines().replace(/:"([^"]+)"/g, ':" $1 "')],
  ["a flag for writes", csv("time,from,key,length,is_write,txn").replaceAll(",write", ",true").replace("read", "0")],
  ["all in quotes", csv().replace(/[^,\n]+/g, '"$&"')],
  ["semicolons, a title and a legacy code page", Buffer.from(`Requests\n\n${csv().replaceAll(",", ";")}`, "latin1")],
  ["gzipped UTF-16", gzipSync(Buffer.from(`\ufeff${jsonLines()}`, "utf16le"))],
  [
    "Unix times, and sites by id or in capitals",
    csv()
      .replace(/2026\S+?Z/g, (date) => Date.parse(date))
      .replace("2nd-floor", "7")
      .replace("Zürich", "ZÜRICH"),
  ],
  ["time zones", csv().replace("12:01:01.500Z", "13:01:01.5+01:00")],
  ["out of order", csv(HEADER, RECORDS.toReversed())],
  ["two files joined", csv(HEADER, RECORDS.slice(2)) + csv(HEADER, RECORDS.slice(0, 2))],
])("a log in %s", async (_, contents) => {
  expect((await read(contents)).rows).toEqual(ROWS);
});

test("an accent written two ways is one item, and a size in bytes has no fraction", async () => {
  const { rows } = await read("time;source;item;size\n1s;7;caf\u00e9;1.200\n2s;7;cafe\u0301;2,500\n");
  expect(rows.map(([, , item, bytes]) => [item, bytes])).toEqual([
    ["caf\u00e9", 1200],
    ["caf\u00e9", 2500],
  ]);
});

test("a message joins its own request, though others come between or use the same id later", async () => {
  const records = [
    ["1s", "Zürich", "a", 1],
    ["2s", "7", "b", 2],
    ["3s", "a", "c", 1],
    ["4s", "a", "b", 9],
    ["5s", "7", "c", 1],
    ["6s", "b", "a", 3],
    ["7s", "7", "b", 3],
  ];
  const { rows } = await read(csv("time,source,item,transaction", records));
  expect(rows.map(([seconds, source, item, , flags]) => `${seconds} ${source}>${item} ${flags}`)).toEqual([
    "0 Zürich>a 0",
    "0 a>c 2",
    "1 2nd-floor>b 0",
    "3 a>b 0",
    "4 2nd-floor>c 0",
    "6 2nd-floor>b 0",
    "6 b>a 2",
  ]);
});

test.each([
  [jsonLines().replace("\n", '\n{"time":"2026-01-31T12:0\n'), "1 row skipped for being cut short (line 2)"],
  [`${jsonLines()}{"time":"2026`, "1 row skipped for being cut short (line 4)"],
  [`${csv()}2026-01-31T12:02:00Z,7,feed,5,wri`, "1 row skipped for being cut short (line 5)"],
  [`${csv()}2026-01-31T12:02:00Z,7\n`, "1 row skipped for lacking a time, a source or an item (line 5)"],
])("torn row %# is skipped with a warning", async (contents, warning) => {
  expect(await read(contents)).toEqual({ rows: ROWS, warnings: [expect.stringContaining(warning)] });
});

test.each([
  ["", /it is empty/],
  [`${HEADER}\n`, /holds no request/],
  [csv("when,who,item,size,op,txn"), /it has no source\. .* but found "when", "who"/],
  [csv().replace("Zürich", "Zurich"), /log:2: 1 source neither among the sites nor .* Did you mean "Zürich"/],
  [csv().replace("read", "peek"), /log:4: operation: expected read or write, but got "peek"/],
  [csv().replace(",50,", ",-5,"), /log:4: size: expected a number of bytes/],
  [csv().replace("01-31T12:01:01", "02-30T12:01:01"), /log:4: there is no such date/],
  [csv().replace("feed,50", '"feed,50'), /log:4: a quote opens/],
  [jsonLines().replace('"size":30', '"size":30,'), /log:2: not valid JSON/],
  [`[${jsonLines().trim().replaceAll("\n", ",")}]`, /one JSON array/],
])("mistake %# is named", async (contents, message) => {
  await expect(read(contents)).rejects.toThrow(message);
  await expect(read(contents)).rejects.toThrow(InputError);
});

test("the quick way through a streamed table gives what csv-parse gives, wherever the pieces are cut", async () => {
  const anyText = fc.string({ unit: fc.constantFrom("a", "b", " ", ",", ",", '"', '"', "\n"), maxLength: 30 });
  await fc.assert(
    fc.asyncProperty(anyText, fc.nat(30), async (rest, cut) => {
      const start = `id,x,y\n${"1,2,3\n".repeat(40)}`;
      const tableOf = (text) => new Table(text, new Remarks("f"), ([first]) => first?.name === "id");
      const outcome = (work) => work().catch((error) => error.message);
      const streamed = await outcome(async () => {
        const rows = [];
        await tableOf(start).streamRows([rest.slice(0, cut), rest.slice(cut)], (row) => rows.push(row));
        return rows;
      });
      const whole = await outcome(async () =>
        parse(`${start + rest}\n`, { ...csvOptions(","), info: true })
          .slice(1)
          .map(({ record, info }) => ({ line: info.lines, cells: tidyCells(record, ",") }))
          .filter(({ cells }) => cells.length > 0),
      );
      expect(typeof streamed === "string" ? "refused" : streamed).toEqual(
        typeof whole === "string" ? "refused" : whole,
      );
    }),
    { numRuns: 300 },
  );
});
