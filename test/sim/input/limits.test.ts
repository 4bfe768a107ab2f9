import { truncateSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { InputError } from "../../../common/errors.js";
import { MAX_NODES, MAX_TABLE_BYTES, MAX_TREE_BYTES } from "../../../common/input/limits.js";
import { InputFile } from "../../../sim/input/read.js";
import { pirrus } from "../../support/cli.js";
import { temporaryFile } from "../../support/scenario.js";
import { lines, linksIn, positionsIn } from "./files.js";

const MIB = 2 ** 20;
const nodes = (count) => `id,x,y\n${lines(count, (node) => `n${node},${node},0`)}`;

test("a file may have as many nodes as the limit", () => {
  expect(positionsIn(nodes(MAX_NODES)).rows).toHaveLength(MAX_NODES);
});

test("a file over the limit is refused by its size", () => {
  const path = temporaryFile("f", "");
  truncateSync(path, MAX_TABLE_BYTES + 1);
  expect(() => new InputFile(path)).toThrow(`it has ${MAX_TABLE_BYTES + 1} bytes, and the limit is ${MAX_TABLE_BYTES}`);
});

// biome-ignore format: a case a line
test.each([
  ["unzipped size", positionsIn, () => Buffer.concat(Array(129).fill(gzipSync("\n".repeat(MIB)))), /unzips to over the limit of 134217728 bytes/],
  ["size of JSON", positionsIn, () => `[{}\n${" ".repeat(MAX_TREE_BYTES - 1)}]`, /JSON and XML have a limit of 16777216 bytes/],
  ["size of XML", positionsIn, () => `<a>\n${" ".repeat(MAX_TREE_BYTES - 1)}</a>`, /JSON and XML have a limit/],
  ["nesting of JSON", positionsIn, () => "[".repeat(100_000), /f:1: nested over the limit of 64 levels/],
  ["nesting of XML", positionsIn, () => "<a>".repeat(1000) + "</a>".repeat(1000), /nested over the limit of 64 levels/],
  ["entities of XML", positionsIn, () => '<!DOCTYPE a [\n<!ENTITY b "c">]><a>&b;</a>', /f:2: XML that declares entities/],
  ["nodes with positions", positionsIn, () => nodes(MAX_NODES + 1), /f:65002: over the limit of 65000 nodes/],
  ["nodes with links", linksIn, () => lines(MAX_NODES, (node) => `hub n${node} 1`), /f:65000: over the limit of 65000 nodes/],
  ["rows of positions", positionsIn, () => "a 1 2\n".repeat(500_001), /f: over the limit of 500000 rows/],
  ["rows of links", linksIn, () => "a b 1\n".repeat(2_000_001), /f: over the limit of 2000000 rows/],
  ["length of a row", positionsIn, () => `${nodes(300)}\n${"a".repeat(MIB + 9)},1,2`, /f:302: a row has over the limit of 1048576 bytes/],
  ["lines", positionsIn, () => `a${"\n".repeat(5_000_001)}`, /over the limit of 5000000 lines/],
  ["columns", positionsIn, () => `id,x,y\na,1,2${",".repeat(20_000)}`, /f:2: over the limit of 16384 columns/],
  ["lines of a row with open quotes", positionsIn, () => `id,x,y\n"a,1,2\n${'b","2\n'.repeat(9000)}`, /f:2: a quote opens/],
  ["entries of JSON", positionsIn, () => `[${"1,".repeat(500_000)}1]`, /over the limit of 500000 entries/],
  ["elements of XML", positionsIn, () => `<kml>${"<a/>".repeat(600_000)}</kml>`, /over the limit of 600000 elements/],
  ["waypoints", positionsIn, () => `<gpx>${"<wpt />".repeat(MAX_NODES + 1)}</gpx>`, /over the limit of 65000 nodes/],
  ["size of a KMZ", positionsIn, () => zipSync({ "doc.kml": Buffer.alloc(MAX_TREE_BYTES + 1) }, { level: 1 }), /unzips to over the limit of 16777216/],
  ["rows of a sheet", positionsIn, () => zipSync({ "xl/workbook.xml": Buffer.from("<v></row>".repeat(65_001)) }), /over the limit of 65000 rows/],
  ["length of an id", positionsIn, () => `id,x,y\n${"a".repeat(201)},1,2`, /f:2: the id "a{60}\.\.\." .* over 200 characters/],
  ["characters of an id", positionsIn, () => "id,x,y\na\x1b[2J,1,2", /f:2: the id "a\ufffd\[2J" has a control character/],
])("the limit on the %s is kept", (_, read, contents, message) => {
  expect(() => read(contents())).toThrow(expect.objectContaining({ name: InputError.name, message: expect.stringMatching(message) }));
});

const unknownKeys = (count) => lines(count, (key) => `key${key}: 1`);

// biome-ignore format: a case a line
test.for([
  ["a gzip of one row of commas", "inspect", () => Buffer.concat(Array(112).fill(gzipSync(",".repeat(MIB)))), /a row has over the limit of 1048576 bytes/],
  ["10,000 unknown keys", "sim", () => unknownKeys(10_000), /^.*f:1: unknown key "key0".*and 9990 more mistakes\n$/s],
  ["80,000 unknown keys", "sim", () => unknownKeys(80_000), /and 79990 more mistakes/],
  ["YAML nested by indentation", "sim", () => lines(1000, (depth) => `${" ".repeat(depth)}a:`), /nested over the limit of 64 levels/],
  ["a list nested within a text", "sim", () => `events: "${"[".repeat(900_000)}"`, /expected a list of events/],
  ["many aliases", "sim", () => `a: &a 1\nb: [${"*a,".repeat(2000)}]`, /over the limit of 1000 aliases/],
  ["a megabyte of brackets", "sim", () => "]".repeat(MIB), /over the limit of 400000 keys/],
  ["a very long name", "sim", () => `hardware: ${"a".repeat(900_000)}`, /is neither a file nor/],
])("%s is refused under a small heap, in a screen of text", { tags: "long" }, ([, command, contents, message]) => {
  const env = { ...process.env, NODE_OPTIONS: "--max-old-space-size=512" };
  const { status, stderr } = pirrus([command, temporaryFile("f", contents())], { env });
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(stderr.length).toBeLessThan(24 * 80);
});
