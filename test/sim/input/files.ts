import { InputFile } from "../../../sim/input/read.js";
import { readIrradiance, readSurvival } from "../../../sim/input/series.js";
import { readTemperatures } from "../../../sim/input/temperatures.js";
import { temporaryFile } from "../../support/scenario.js";

/** The name says nothing of the format, and messages start with "f". `options` may hold hints. */
function reader(use, read) {
  return (contents, options = {}) => {
    const file = new InputFile(temporaryFile("f", contents), use, options);
    const result = read(file, options);
    return { ...result, warnings: file.remarks.warnings.map((warning) => warning.replace(/^.*?\/f: /, "")) };
  };
}

export const positionsIn = reader("positions", (file) => {
  const { positions, ...rest } = file.positions();
  return { ...rest, rows: positions.nodes.map(({ id, x, y, z }) => [id, x, y, z]) };
});

export const linksIn = reader("links", (file, options) => {
  const { links, ...rest } = file.links({ sendDbm: 0, noiseDbm: -98, ...options });
  const { ids, changes, referenceBytes } = links;
  const nameOf = ({ from, to }) => `${ids[from]}>${ids[to]}`;
  return {
    ...rest,
    referenceBytes,
    deliveries: Object.fromEntries(links.links.map((link) => [nameOf(link), link.delivery])),
    changes: [...(changes?.links ?? [])].map((link, at) => [
      changes.timesUs[at] / 3600e6,
      nameOf(links.links[link]),
      changes.deliveries[at],
    ]),
    periodHours: changes && changes.periodUs / 3600e6,
  };
});

const inHours = ({ timesUs, values }) => ({ points: timesUs.map((us, at) => [us / 3600e6, values[at]]) });
export const survivalIn = reader("survival", (file) => inHours(readSurvival(file.table())));
export const sunlightIn = reader("solar", (file) => inHours(readIrradiance(file.table())));
export const temperaturesIn = reader("temperature", (file) => inHours(readTemperatures(file.table())));

export const lines = (count, lineOf) => Array.from({ length: count }, (_, index) => lineOf(index)).join("\n");
