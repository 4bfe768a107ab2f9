// What the panel beside the map says.

import { element, readable } from "../../../common/page/browser/dom.js";
import type { Condition, Moment } from "./map-data.js";

const CAUSES = {
  battery: "an empty battery",
  hazard: "wear or heat",
  disaster: "a disaster",
  scripted: "a scripted event",
};

function percentOfPpm(ppm: number): string {
  return `${readable(ppm / 10_000, 7)}%`;
}

function riskOf(moment: Moment, node: number): string {
  return `${(100 * moment.failureProbability(node)).toFixed(1)}%`;
}

export function describeNetwork(moment: Moment): string {
  const conditions = moment.map.ids.map((_, node) => moment.condition(node));
  const count = (...kinds: Condition[]): string => readable(conditions.filter((each) => kinds.includes(each)).length);
  const short = moment.map.targetPpm === null ? "" : `${count("short")} under the target, `;
  return `${count("safe", "short", "station")} alive, ${short}${count("dead", "gone")} dead`;
}

/** Each holder is a button, whose value is its node. */
export function describeNode(moment: Moment, node: number): HTMLElement[] {
  const { ids, targetPpm } = moment.map;
  const death = moment.death(node);
  const health = death
    ? `Died at hour ${readable(Number(death.hours.toFixed(1)))}, of ${CAUSES[death.cause]}.`
    : `Chance of failure ${riskOf(moment, node)}.`;
  const about: HTMLElement[] = [element("h3", "Node ", element("bdi", ids[node])), element("p", health)];
  const reported = Object.entries(moment.frame.reported?.[node] ?? {}).map(([name, value]) =>
    element("li", element("bdi", name), " ", element("b", readable(value, 10))),
  );
  if (reported.length > 0) about.push(element("h3", "Reported"), element("ul", ...reported));
  if (targetPpm === null) return about;
  if (moment.run.stations.includes(node)) return [...about, element("p", "The base station, which writes no records.")];

  const ppm = moment.frame.availabilityPpm[node];
  const verdict = `, ${ppm < targetPpm ? "under" : "which meets"} the target of ${percentOfPpm(targetPpm)}.`;
  const holders = moment.holders(node).map((holder) => {
    const button = element("button", element("bdi", ids[holder]));
    button.value = String(holder);
    return element("li", button, ` chance of failure ${riskOf(moment, holder)}`);
  });
  return [
    ...about,
    element("p", "Availability ", element("b", percentOfPpm(ppm)), verdict),
    element("h3", holders.length === 1 ? "1 holder" : `${holders.length || "No"} holders`),
    element("ul", ...holders),
  ];
}
