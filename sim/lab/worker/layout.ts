// What the page is told of a network before it runs.

import { PPM } from "#layout";
import { InputFile } from "../../input/read.js";
import { layoutFromLinks } from "../../report/link-layout.js";
import { connectivityWarnings, partners } from "../../run/connectivity.js";
import type { Network } from "../../run/network.js";
import { settingsFrom } from "../../scenario/grammar.js";
import type { Scenario } from "../../scenario/schema.js";
import { FORM_FIELDS } from "../form.js";
import type { Layout } from "../messages.js";

/** A Cooja file's radio medium, where it applies. */
function fileSettingsOf({ topology, radio, read }: Scenario): Layout["fileSettings"] {
  if (topology.positions === undefined || radio.model !== "disk" || radio.links) return {};
  const { radioDefaults = {} } = new InputFile(topology.positions, "positions", read.positions).positions();
  return Object.fromEntries(settingsFrom(radioDefaults, topology.positions).map(({ key, value }) => [key, value]));
}

export function layoutOf({ network, endUs }: { network: Network; endUs: number }): Layout {
  const { scenario, site, isPirrus, policy } = network;
  const positions = site.hasPositions ? site.positions : layoutFromLinks(site.links);
  const form = FORM_FIELDS.filter(({ isOfPirrus }) => isPirrus || !isOfPirrus).map(({ key, valueIn }) => [
    key,
    valueIn(scenario),
  ]);
  return {
    map: {
      ids: site.ids,
      places: positions.map(({ x, y }) => [x, y]),
      isToScale: site.hasPositions,
      targetPpm: isPirrus ? Math.round(scenario.target * PPM) : null,
      runs: [],
    },
    nodes: positions.map(({ x, y, z = 0 }, node) => ({ id: site.ids[node], x, y, z })),
    neighbours: partners(site.links),
    fixedBecause:
      scenario.inputs.links && `The links are measured, in ${scenario.radio.links}, so nodes cannot be edited.`,
    fileSettings: fileSettingsOf(scenario),
    form: Object.fromEntries(form.filter(([, value]) => value !== undefined)),
    subject: policy.name,
    endUs,
    warnings: [...scenario.warnings, ...connectivityWarnings(scenario, site)],
  };
}
