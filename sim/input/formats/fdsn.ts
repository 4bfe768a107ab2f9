// Seismic stations, in the FDSN's station text and StationXML.

import { findColumn } from "../../../common/input/columns.js";
import type { Where } from "../../../common/input/remarks.js";
import { Table } from "../../../common/input/table.js";
import { knownLayout } from "../../../common/input/table-layout.js";
import { checkNodeCount, children, parseXml, textOf } from "../../../common/input/xml.js";
import { positionsFromEntries } from "../position-entries.js";
import type { PositionsReading, Source } from "../types.js";

export const FDSN_HEADER = /^#? *network *\| *station *\|/im;
const FIELDS = ["network", "station", "latitude", "longitude", "elevation"];

/** A station has a row for each channel and each period, and its code is unique only within its network. */
function stationsFrom(
  rows: readonly { where: Where; cells: (string | undefined)[] }[],
  source: Source,
): PositionsReading {
  const distinct = (key: (cells: (string | undefined)[]) => unknown): number =>
    new Set(rows.map(({ cells }) => key(cells))).size;
  const sharesCodes = distinct(([, station]) => station) < distinct(([network, station]) => `${network}.${station}`);
  const latest = new Map<string, string>();
  const entries = rows.flatMap(({ where, cells: [network, station = "", latitude, longitude, elevation] }) => {
    const id = sharesCodes ? `${network}.${station}` : station;
    const place = [latitude, longitude, elevation].map(Number).join();
    if (latest.get(id) === place) return [];
    latest.set(id, place);
    return { where, value: { id, latitude, longitude, elevation } };
  });
  return { positions: positionsFromEntries(entries, source) };
}

export function readStationText(text: string, source: Source): PositionsReading {
  const table = new Table(text, source.remarks, knownLayout(text, FDSN_HEADER));
  const columns = FIELDS.map((name) => findColumn(table.layout.headings ?? [], new RegExp(`^${name}$`)) ?? -1);
  const rows = table.allRows().map(({ line, cells }) => ({ where: line, cells: columns.map((at) => cells[at]) }));
  return stationsFrom(rows, source);
}

export function readStationXml(text: string, source: Source): PositionsReading {
  checkNodeCount(text, "Station", source.remarks);
  const [root] = children(parseXml(text, source.remarks), "fdsnstationxml");
  const stations = children(root, "network").flatMap((network) =>
    children(network, "station").map((station) => [
      textOf(network, "@code"),
      textOf(station, "@code"),
      ...FIELDS.slice(2).map((tag) => textOf(station, tag)),
    ]),
  );
  return stationsFrom(
    stations.map((cells, at) => ({ where: `station ${at + 1}`, cells })),
    source,
  );
}
