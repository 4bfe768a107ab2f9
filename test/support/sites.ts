import { temporaryFile } from "./scenario.js";

/** Rows of a name and metres east and north, for a grid of nodes. */
export function gridSite(prefix, columns, rows, spacingMetres, eastMetres = 0) {
  return Array.from({ length: columns * rows }, (_, index) => [
    `${prefix}${index}`,
    eastMetres + (index % columns) * spacingMetres,
    Math.floor(index / columns) * spacingMetres,
  ]);
}

export function siteFile(rows, heading = "id,x (m),y (m)") {
  return temporaryFile("site.csv", [heading, ...rows].join("\n"));
}

export const SOUND_SITE = gridSite("A", 3, 3, 400);

/** For each, what to give the plan of `forest` on a site, and the kinds and nodes that it must find. */
export const PLANTED = {
  "a stray node": { site: [...SOUND_SITE, ["Stray", 4000, 0]], kinds: ["neighbours"], nodes: ["Stray"] },
  "two groups joined by one node": {
    site: [...gridSite("W", 2, 3, 400), ...gridSite("E", 2, 3, 400, 2000), ["Bridge", 1200, 400]],
    kinds: ["split"],
    nodes: ["Bridge"],
  },
  "a battery of 400 mAh": { set: { "battery.capacity": "400mAh" }, kinds: ["battery"] },
  "24-byte readings": {
    set: { "data.fields": Array.from({ length: 12 }, (_, index) => ({ name: `f${index}`, type: "i16" })) },
    kinds: ["flash"],
  },
  "a reading every 10 s": { set: { "data.interval": "10s" }, kinds: ["duty-cycle", "flash"] },
  "a target of 99.9999%": { set: { target: 0.999999 }, kinds: ["target"] },
  "a window shorter than the time between visits": { set: { "data.window": "30d" }, kinds: ["window"] },
};
