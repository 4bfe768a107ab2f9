import { expect, test } from "vitest";
import { sunlightIn, survivalIn, temperaturesIn } from "./files.js";

const rounded = ({ points }) => points.flat().map((value) => Number(value.toFixed(6)));

test.each([
  ["ISO dates with zones", "2024-01-31T00:00:00Z,10\n2024-02-01T14:00:00+02:00,20"],
  ["days first", "date,temp\n31/01/2024 00:00,10\n01/02/2024 12:00,20"],
  ["months first", "date,temp\n1/31/2024 12:00 AM,10\n2/1/2024 12:00 PM,20"],
  ["dotted dates", "Zeit;Temp\n01.02.2024 00:00;10\n02.02.2024 12:00;20"],
  ["months by name", "date,temp\n31 Jan 2024,10\n1 February 2024 12:00,20"],
  ["a column each for date and time", "date,time,humidity,temp\n2024-01-31,00:00,80,10\n2024-02-01,12:00,70,20"],
  ["Unix seconds", "timestamp,temp\n1700000000,10\n1700129600,20"],
  ["Unix milliseconds", "timestamp,temp\n1700000000000,10\n1700129600000,20"],
  ["units in the cells", "0h 10C\n1.5d 68F"],
  ["units in the header", "time (min),temp (K)\n0,283.15\n2160,293.15"],
  ["Fahrenheit", "hour,temp_f\n0,50\n36,68"],
  ["Fahrenheit first", "hour,Fahrenheit temp\n0,50\n36,68"],
  ["units under the header", "time,humidity,temp\nh,%,°F\n0,80,50\n36,70,68"],
  ["a script's dates", "date,temp\nWed Jan 31 2024 00:00:00 GMT-0700 (Mountain Time),10\n01-Feb-24 19:00,20"],
  ["dates without marks", "stamp,temp\n20240131T000000,10\n20240201T120000,20"],
  ["dates without marks, out of pandas", "time,temp\n202401310000.0,10\n202402011200.0,20"],
  ["letters that are no scale", "hour,plot F temp,TA_F\n0,1,10\n36,1,20"],
  ["hours without marks", "time,temp\n2024013100,10\n2024020112,20"],
  ["a column for each part of the date", "year,month,day,hour,temp\n2024,1,31,0,10\n2024,2,1,12,20"],
  ["days of the year and 24-hour clocks", "year,doy,hhmm,temp\n2024,31,30,10\n2024,32,1230,20"],
  ["a column of units", "Mission: 7\n\nDate/Time,Unit,Value\n2024-01-31 00:00,F,50\n2024-02-01 12:00,F,68"],
  ["a scale that ends a name", "hour,RH,AirTF_Avg\n0,80,50\n36,70,68"],
  ["the air's among others", "hour,PTemp_C,soil temp,air temp max,air temp\n0,1,2,3,10\n36,1,2,3,20"],
  ["a counter and a constant before a nameless value", "1;2024.01.31 00:00;4;10\n9;2024.02.01 12:00;4;20"],
  ["empty columns that the header names", "Zeit,T (°F),note,end\n2024-01-31 00:00,50,,\n2024-02-01 12:00,68,,"],
  [
    "a table about the logger on top",
    "name,lat,lon,time,units\nA,0,0,1,2\ndate,temp\n2024-01-31,10\n2024-02-01 12:00,20",
  ],
])("temperatures with %s", (_, contents) => {
  expect(rounded(temperaturesIn(contents))).toEqual([0, 10, 36, 20]);
  expect(temperaturesIn(contents).warnings).toEqual([]);
});

test.each([
  ["shares", "day,survival\n0,1\n1,0.8\n2,0.5"],
  ["percentages", "day,alive (%)\n1,80\n2,50"],
  ["counts", "day,alive\n0,40\n1,32\n2,20"],
  ["no row for the start", "1d 0.8\n2d 0.5"],
])("a survival curve of %s", (_, contents) => {
  expect(rounded(survivalIn(contents))).toEqual([0, 1, 24, 0.8, 48, 0.5]);
});

test.each([
  ["ghi", 900],
  ["Solar (W m⁻²)", 900],
  ["Solar Radiation W/m²", 900],
  ["irradiance_kw_m2", 0.9],
  ["GHI kW/m2", 0.9],
  ["solar [kW/m²]", 0.9],
])("sunlight headed %s", (heading, noon) => {
  const sunlight = sunlightIn(`hour,${heading}\n0,0\n12,${noon}\n23,0`);
  expect([rounded(sunlight), sunlight.warnings]).toEqual([[0, 0, 12, 900, 23, 0], []]);
});

test.each(["radiation_mj_m2", "Solar kWh/m2", "sunshine_hours", "temperature"])("%s is not sunlight", (heading) => {
  expect(() => sunlightIn(`day,${heading}\n0,12\n1,9`)).toThrow(`expected sunlight in W/m2, but found "${heading}"`);
});

test.each([
  [sunlightIn, "hour,ghi\n0,0\n12,0.9\n24,0", /brightest value is 0.9 W\/m2. If it is in kW\/m2/],
  [sunlightIn, "hour,ghi\n6,10\n12,900\n18,10", /looped every 12 h/],
  [temperaturesIn, "hour,temp\n0,10\n1,-999\n2,20", /outside -100 to 200 C \(line 3\)/],
  [temperaturesIn, "hour,temp\n0,10\n1,\n2,20", /no time or no value \(line 3\)/],
  [temperaturesIn, "hour,temp\n0,10\n2,15\n2,20", /a later one with the same time \(line 3\)/],
  [temperaturesIn, "hour,north,south\n0,10,11\n2,20,21", /of 2 columns of values, the first is used: "north"/],
  [temperaturesIn, "hour,temp (mV)\n0,10\n2,20", /the unit "mv" is not C, F or K/],
  [temperaturesIn, "hour,temp\n36,20\n0,10", /it runs backwards/],
  [temperaturesIn, "hour,temp\n0,20\n2,10\n1,15", /time steps back at line 4/],
  [
    temperaturesIn,
    "time,temp\n2000-01-01 00:00,1\n2024-01-01 00:00,2\n2024-01-01 01:00,3\n2024-01-01 02:00,4",
    /one gap of 210384 h, before line 3/,
  ],
  [temperaturesIn, "hour,temp (C)\n0,41\n1,68", /reaches 68 C at line 3/],
  [temperaturesIn, "hour,temp\n0,38\n1,45", /no unit, and is read as Celsius.*unit=F/],
  [temperaturesIn, "time,temp\n2401310000,1\n2402011200,2", /a Unix time, in the year 2046/],
  [temperaturesIn, "hour,PTemp\n0,10\n1,12", /"PTemp" is taken for air temperature/],
  [temperaturesIn, "hour,temp\n0,10\n1,ERR\n2,20", /1 row skipped as unreadable.*"ERR" \(line 3\)/],
  [survivalIn, "day,alive\n1,80\n2,40", /no row for time 0, so its highest count, 80, is taken/],
  [survivalIn, "day,share\n0,0.1\n2,0.9", /may count deaths/],
])("doubt %# gives a warning", (read, contents, warning) => {
  expect(read(contents).warnings).toEqual([expect.stringMatching(warning)]);
});

test.each([
  [temperaturesIn, "date,temp\n01/02/2024,1\n02/02/2024,2", /f:2: "01\/02\/2024" could start with the day or/],
  [temperaturesIn, "date,temp\n2024-02-01,1\n2024-02-30,2", /f:3: there is no such date/],
  [temperaturesIn, "time,temp\n0,1\n5,2", /f:3: the time "5" has no unit/],
  [temperaturesIn, "time,temp\n2024-02-01,1\n5h,2", /f:3: "5h": dates and elapsed times are mixed/],
  [temperaturesIn, "time,temp\n45304,1\n45304.5,2", /f:2: .* a spreadsheet's date, head the column "time \(d\)"/],
  [temperaturesIn, "hour,temp\n", /two times or more/],
  [temperaturesIn, "hour,temp\n0,1", /two times or more/],
  [temperaturesIn, "hour,record,BattV\n0,1,12.6\n1,2,12.7", /expected a column of air temperature/],
  [survivalIn, "day,dead\n0,0\n1,3", /expected the share of nodes alive, but found "dead"/],
  [survivalIn, "day,alive\n0,1\n1,-1", /f:3: expected the share of nodes alive/],
])("mistake %# is named", (read, contents, message) => {
  expect(() => read(contents)).toThrow(message);
});
