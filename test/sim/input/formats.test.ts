import fc from "fast-check";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { parseAngle } from "../../../common/input/angles.js";
import { workbook } from "../../support/workbook.js";
import { linksIn, positionsIn, sunlightIn, temperaturesIn } from "./files.js";

const zip = (files) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)])));
const placemark = (labels, coordinates) =>
  `<Placemark>${labels}<Point><coordinates>${coordinates}</coordinates></Point></Placemark>`;
const KML = `<?xml version="1.0"?><!-- <gpx> --><kml><Document><Folder><Folder>${placemark("<name><![CDATA[a]]></name>", "\n -5.01,-45.01,12\n")}</Folder>
  <Folder>${placemark("<name>&#98;</name>", "-5, -45, 0")}</Folder></Folder></Document></kml>`;
const station = (code, latitude, longitude) =>
  `<fdsn:Station code="${code}"><fdsn:Latitude>${latitude}</fdsn:Latitude><fdsn:Longitude>${longitude}</fdsn:Longitude></fdsn:Station>`;

// From 45.01 S 5.01 W to 45 S 5 W is 788.4 m east and 1,111.3 m north. The grids' figures are PROJ's.
// biome-ignore format: a case a line
test.each([
  ["KML", "KML", KML],
  ["KML from a GIS", "KML", `<kml>${[["a", "-5.01,-45.01"], ["b", "-5,-45"]].map(([id, at]) => placemark(`<ExtendedData><SchemaData><SimpleData name="X">1</SimpleData><SimpleData name="plot">${id}</SimpleData></SchemaData></ExtendedData>`, at)).join("")}</kml>`],
  ["KMZ", "KMZ", zip({ "files/pin.png": "\0", "site.kml": KML })],
  ["GPX", "GPX", '<gpx><wpt lat="-45.01" lon="-5.01"><name>a</name></wpt><wpt lon="-5" lat="-45"><name>b</name></wpt><trk/></gpx>'],
  ["StationXML", "StationXML", `<fdsn:FDSNStationXML><fdsn:Network code="XX">${station("a", -45.01, -5.01)}${station("b", -45, -5)}${station("b", "-45.0", -5)}</fdsn:Network></fdsn:FDSNStationXML>`],
  ["station text", "FDSN station text", "#Network | Station | Latitude | Longitude | Elevation | SiteName\nXX|a|-45.01|-5.01|0|Mill, 2, 3\nXX|b|-45|-5|0|"],
  ["a workbook", "xlsx", workbook({ Notes: [["Surveyed in May"]], Sites: [[], [null, "id", "lat", "lon"], [null, "a", { t: "n", v: -45.01, z: "0" }, -5.01], [null, "b", '45°0\'0"S', -5]] })],
  ["seconds without quoting", "table", "id,lat,lon\na,45°00'36\"S,5°00'36\"W\nb,45°00'00\"S,5°00'00\"W"],
  ["decimal minutes", "table", "id;lat;lon\na;S 45° 00,600';W 005° 00,600'\nb;S 45° 00,000';W 005° 00,000'"],
  ["letters and no header", "table", "a,S45 00.600,W005 00.600\nb,S45 00.000,W005 00.000"],
  ["NMEA", "table", "id,lat,NS,lon,EW\na,4500.600,S,00500.600,W\nb,4500.000,S,00500.000,W"],
  ["parts in columns", "table", "id,Latitude,min,sec,dir,Longitude,min,sec,dir\na,45,0,36,S,5,0,36,W\nb,45,0,0,S,5,0,0,W"],
  ["signed parts", "table", "id,LatDeg,LatMin,LonDeg,LonMin\na,-45,0.6,-5,0.6\nb,-45,0,-5,0"],
  ["parts in any order, with points", "table", "lat_min,lon_min,id,lon_deg,lat_deg\n0.6,0.6,a,-5.0,-45.0\n0.0,0.0,b,-5.0,-45.0"],
  ["letters in the header", "table", "id,Latitude (°S),Longitude (°W)\na,45.01,5.01\nb,45,5"],
  ["one cell for both", "table", "name,Position\na,S45 00.600 W5 00.600\nb,S45 00.000 W5 00.000"],
  ["a pair in one cell", "table", 'name,lat/long\na,"-45.01, -5.01"\nb,"-45, -5"'],
  ["Web Mercator beside degrees", "table", "id,X,Y,lat,lon\na,-557710.65,-5623095.92,-45.01,-5.01\nb,-556597.45,-5621521.49,-45,-5"],
  ["GeoJSON in Web Mercator", "GeoJSON", JSON.stringify({ crs: { properties: { name: "urn:ogc:def:crs:EPSG::3857" } }, features: [["a", -557710.65, -5623095.92], ["b", -556597.45, -5621521.49]].map(([id, ...coordinates]) => ({ type: "Feature", id, geometry: { type: "Point", coordinates } })) })],
  ["aligned columns", "aligned table", "Survey\n\nnode id  place       lat     lon\na        Mill Road  -45.01  -5.01\nb                   -45     -5"],
])("degrees from %s", (_, format, contents) => {
  const { rows: [a, b], ...rest } = positionsIn(contents);
  expect([a[0], b[0], b[1] - a[1], b[2] - a[2], b[3] - a[3]]).toEqual(["a", "b", expect.closeTo(788.4, 0), expect.closeTo(1111.3, 0), 0]);
  expect(rest).toEqual({ format, warnings: [] });
});

test("any angle reads the same in every notation", () => {
  fc.assert(
    fc.property(fc.nat(179), fc.nat(59), fc.nat(599), (d, m, tenths) => {
      const [s, minutes] = [tenths / 10, (m + tenths / 600).toFixed(8)];
      const forms = [
        `${d}°${m}′${s}″W`,
        `W ${d} ${m} ${s}`,
        `-${d}:${m}:${s}`,
        `${d}d${m}m${s}s W`,
        `${d}º ${minutes}' w`,
        `${d}-${m}-${s}W`,
      ];
      for (const form of forms) expect(parseAngle(form).degrees).toBeCloseTo(-(d + m / 60 + s / 3600), 8);
    }),
    { seed: 1 },
  );
  expect(["46 75 N", "46.5 30", "N46 30 S", "1 2 3 4"].map(parseAngle)).toEqual(Array(4).fill(undefined));
});

// biome-ignore format: a case a line
test.each([
  ["Meshtasticator", "origin: {lat: 1, lon: 2}\nnodes:\n  0: {x: 7.412, y: 46.204, z: 0}\n  1: {x: 8.105, y: 46.611, z: 2}"],
  ["ns-2", "set ns [new Simulator]\n$n(0) set X_ 7.412\n$n(0) set Y_ 46.204 ;# gate\n#$n(0) set Z_ 9\n$n(1) set X_ 8.105\n$n(1) set Y_ 46.611\n$n(1) set Z_ 2"],
  ["OMNeT++", "[Config A]\n*.a.mobility.initialX = 7.412m\n*.a.mobility.initialY = 4620.4cm\n*.b.mobility.initialX = 8.105m # gate\n*.b.mobility.initialY = 46.611m\n*.b.mobility.initialZ = 2m"],
  ["BonnMotion", "#3D\n0.0 7.412 46.204 0.0\n0.0 8.105 46.611 2.0\n"],
])("%s is in metres, however they look", (format, contents) => {
  const { rows, ...rest } = positionsIn(contents);
  expect(rows.map(([, ...point]) => point)).toEqual([[7.412, 46.204, 0], [8.105, 46.611, 2]]);
  expect(rest).toEqual({ format, warnings: [] });
});

test.each(["Elevation (m a.s.l.)", "elev_masl", "Altitude [m above sea level]", "height (amsl)"])(
  "%s is a height",
  (heading) => {
    expect(positionsIn(`id,x,y,${heading}\na,0,0,1200`).rows).toEqual([["a", 0, 0, 1200]]);
    expect(positionsIn(`id,x,y,${heading.replace(/m(?= a|asl)|(?=amsl)/, "ft ")}\na,0,0,1000`).rows[0][3]).toBe(304.8);
  },
);

test("minutes keep the sign of no degrees, and a damaged cell costs only its row", () => {
  const { rows, warnings } = positionsIn("id,lat,lat_min,lon,lon_min\na,-0,1,9,0\nb,0,1,9,0\nc,x0,1,9,0");
  expect([rows[1][2] - rows[0][2], warnings]).toEqual([expect.closeTo(3686, 0), [expect.stringMatching(/unreadable/)]]);
});

test("stations of two networks may share a code", () => {
  const { rows } = positionsIn("#Network|Station|Latitude|Longitude\nAA|S|46.5|8.1\nBB|S|46.6|8.1");
  expect(rows.map(([id]) => id)).toEqual(["AA.S", "BB.S"]);
});

test("a zone that is no UTM zone is only a label", () => {
  expect(positionsIn("id,zone,x,y\na,1,0,0\nb,2,30,40").rows).toEqual([
    ["a", 0, 0, 0],
    ["b", 30, 40, 0],
  ]);
});

// biome-ignore format: a case a line
test.each([
  ["$n($i) set X_ [expr $i * 10]", /an ns-2 file with no fixed positions/],
  ["[General]\n**.node[*].mobility.initialX = uniform(0m, 9m)", /an OMNeT\+\+ file with no fixed positions/],
  ['<gpx><trk><trkseg><trkpt lat="1" lon="2"/></trkseg></trk></gpx>', /only a track/],
  ["<kml><NetworkLink/></kml>", /no node with a position\n.*network links are not followed/],
  [zip({ "a.csv": "", "b.csv": "" }), /a zip archive of "a.csv", "b.csv". Unpack it/],
  [zip({ "content.xml": "" }), /OpenDocument/],
  [zip({ "xl/workbook.xml": "<a" }), /a workbook, and is damaged/],
  ["PK\x03\x04 and no more", /a zip archive, and is damaged/],
  [Buffer.from("d0cf11e0a1b11ae1", "hex"), /old .xls workbook/],
  ["id,zone,easting,northing\na,32T,731900,5098400\nb,61T,267900,5098420", /f:3: expected a UTM zone/],
  ['"TOA5","a"\n"TIMESTAMP","T"\n"TS","C"\n"",""\n"2024-01-01",1', /a series in TOA5's format/],
])("file %# is named in its refusal", (contents, message) => {
  expect(() => positionsIn(contents)).toThrow(message);
});

const AMERIFLUX = `# Site: XX-Abc,,,,,\n# Version: 1-5,,,,,\nTIMESTAMP_START,TIMESTAMP_END,TS_1_1_1,TA_F_QC,TA_F,SW_IN_F
202401310000,202401310030,3,0,10,0\n202401311200,202401311230,3,0,-9999,800\n202402010000,202402010030,3,0,20,0`;
const date = (serial) => ({ t: "n", v: serial, z: "m/d/yy h:mm" });

// biome-ignore format: a case a line
test.each([
  ["AmeriFlux", AMERIFLUX, /no value \(line 5\)/],
  ["TOA5, saved again", "TOA5;Mast;CR300\nTIMESTAMP;RECORD;PTemp_C;T109_Avg\nTS;RN;Deg C;Deg F\n;;Smp;Avg\n2024-01-31 00:00;1;9;50\n2024-01-31 12:00;2;9;7999\n2024-02-01 00:00;3;9;68,0", /no value \(line 6\)/],
  ["HOBOware", '"Plot Title: 1"\n"#","Date","Time, GMT+01:00","Temp, °F (LGR S/N: 1, LBL: C)","Stopped (LGR S/N: 1)"\n1,01/31/2024,00:00,50,\n2,01/31/2024,06:00,-888.88,\n3,02/01/2024,00:00,68,\n4,02/01/2024,00:02,,Logged', /no value \(line 4\)/],
  ["HOBOconnect", "#,Date-Time (EST),Ch: 1 - Temperature   (°F),Ch: 2 - Light   (lux),End of File\n1,01/31/2024 00:00:00,50,0,\n2,02/01/2024 00:00:00,68,0,"],
  ["a workbook", workbook({ Log: [["time", "temp"], [date(45_293), 10], [date(45_294), 20]] })],
  ["a workbook from an old Mac", workbook({ Log: [["date", "time", "temp"], [{ ...date(59), z: "d-mmm" }, date(0.25), 10], [{ ...date(60), z: "d-mmm" }, date(0.25), 20]] }, { date1904: true })],
])("temperatures from %s", (_, contents, ...warnings) => {
  expect(temperaturesIn(contents)).toEqual({ points: [[0, 10], [24, 20]], warnings: warnings.map((text) => expect.stringMatching(text)) });
});

test("one file of AmeriFlux gives the sunlight too, and a workbook gives links", () => {
  expect(sunlightIn(AMERIFLUX).points.flat()).toEqual([0, 0, 12, 800, 24, 0]);
  const sheets = {
    Nodes: [
      ["id", "x", "y"],
      ["a", 1, 2],
    ],
    Links: [
      ["src", "dst", "pdr"],
      ["a", "b", 0.5],
      ["b", "a", 1],
    ],
  };
  expect(linksIn(workbook(sheets))).toMatchObject({ deliveries: { "a>b": 0.5, "b>a": 1 }, warnings: [] });
});
