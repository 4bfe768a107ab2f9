import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { linksIn, positionsIn, survivalIn, temperaturesIn } from "./files.js";

const ENCODINGS = {
  "a byte-order mark": (text) => `\ufeff${text}`,
  "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "big-endian UTF-16 with no mark": (text) => Buffer.from(text, "utf16le").swap16(),
  "a legacy code page": (text) => Buffer.from(text, "latin1"),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  "CR alone": (text) => text.replaceAll("\n", "\r"),
  "no last newline": (text) => text.trimEnd(),
  "empty lines": (text) => `\n${text.replaceAll("\n", "\n\n")}`,
  gzip: (text) => gzipSync(text),
};

const LAYOUTS = {
  tabs: (text) => text.replaceAll(",", "\t"),
  spaces: (text) => text.replaceAll(",", "   "),
  "semicolons with decimal commas": (text) => text.replaceAll(",", ";").replaceAll(".", ","),
  "tabs with decimal commas": (text) => text.replaceAll(",", "\t").replaceAll(".", ","),
  "spaces with decimal commas": (text) => text.replaceAll(",", " ").replaceAll(".", ","),
  "a row of dashes for units": (text) => text.replace(/.*\n/, (header) => header + header.replace(/[^,\n]+/g, "-")),
  "quoted decimal commas": (text) => text.replace(/-?\d+\.\d+/g, (cell) => `"${cell.replace(".", ",")}"`),
  "every cell quoted": (text) => text.replace(/[^,\n]+/g, '"$&"'),
  "padded cells": (text) => text.replaceAll(",", " , "),
  "a header in capitals": (text) => text.replace(/.*/, (header) => header.toUpperCase()),
  "rows of empty cells": (text) => text.replaceAll("\n", "\n,,\n"),
  "empty columns at the end": (text) => text.replaceAll("\n", ",,\n"),
  "a title": (text) => `Orchard survey, spring 2024\n\n${text}`,
  "a title in a spreadsheet's first cell": (text) => `Survey 2024,,\n${text}`,
  "Excel's sep= line": (text) => `sep=,\n${text}`,
  comments: (text) => `# exported\n${text}# the end\n`,
};

const TABLES = {
  positions: [
    positionsIn,
    "id,x,y,café\nn1,0.5,-1.25,é\n007,120.75,3,b\nn3,40,18.5,c\n",
    {
      rows: [
        ["n1", 0.5, -1.25, 0],
        ["007", 120.75, 3, 0],
        ["n3", 40, 18.5, 0],
      ],
    },
  ],
  links: [
    linksIn,
    "src,dst,pdr\na,b,0.95\nb,a,0.125\nb,c,0.5\n",
    { deliveries: { "a>b": 0.95, "b>a": 0.125, "b>c": 0.5 } },
  ],
  survival: [
    survivalIn,
    "day,alive\n0,1\n1.5,0.91\n3,0.5\n",
    {
      points: [
        [0, 1],
        [36, 0.91],
        [72, 0.5],
      ],
    },
  ],
  temperatures: [
    temperaturesIn,
    "time,temp (°C)\n2024-01-13 00:00,4.5\n2024-01-13 12:00,-3.25\n",
    {
      points: [
        [0, 4.5],
        [12, -3.25],
      ],
    },
  ],
};

describe.each(Object.entries(TABLES))("%s read the same", (_, [read, clean, expected]) => {
  test.each(Object.entries({ nothing: (text) => text, ...ENCODINGS, ...LAYOUTS }))("with %s", (_, rewrite) => {
    expect(read(rewrite(clean))).toMatchObject({ ...expected, warnings: [] });
  });
});

describe.each([
  ["JSON", '[\n{"id": "a", "x": 1.5, "y": 2, "note": "é"}\n]\n'],
  [
    "Cooja",
    '<?xml version="1.0"?>\n<simulation><title>é</title><mote>\n<interface_config>Position<pos x="1.5" y="2"/></interface_config><interface_config><id>a</id></interface_config></mote></simulation>\n',
  ],
])("%s reads the same", (_, clean) => {
  test.each(Object.entries(ENCODINGS))("with %s", (_, rewrite) => {
    expect(positionsIn(rewrite(clean))).toMatchObject({ rows: [["a", 1.5, 2, 0]], warnings: [] });
  });
});

test("an id that rests on a guess at the code page is pointed out", () => {
  const { rows, warnings } = positionsIn(Buffer.from("id,x,y\n\x80 n\xf6rd,1,2\n", "latin1"));
  expect(rows).toEqual([["€ nörd", 1, 2, 0]]);
  expect(warnings).toEqual(["1 row with an id that is not UTF-8, read as Windows-1252 (line 2)"]);
});
