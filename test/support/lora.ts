// Sleeping links with no nodes above them.

import { BROADCAST, LoraKind } from "#layout";
import { Kernel } from "../../common/kernel/kernel.js";
import { Random } from "../../common/random.js";
import { loadModule } from "../../host/module/load.js";
import { diskLinks } from "../../sim/radio/links.js";
import { loraAirtimeUs } from "../../sim/radio/lora/modulation.js";
import { SleepingRadios } from "../../sim/radio/lora/sleeping-radios.js";
import { gridPositions } from "../../sim/radio/topology.js";
import { airSettings, loraConfig } from "../../sim/scenario/lora.js";
import { scenarioOf } from "./scenario.js";

const module = await loadModule("lora");

/** In a row, each in reach of `reach` others on either side. They have been on for an hour, and so have airtime. */
export function sleepersInLine(nodes, { reach = 1, rates = [], ids = [], onForSeconds = 3600, ...radio } = {}) {
  const scenario = scenarioOf({ radio: { mac: "lora", missedChecks: 0, ...radio } });
  const [kernel, config] = [new Kernel(), loraConfig(scenario)];
  const [sent, received, isBusy] = [[], [], []];
  const settings = {
    config,
    air: airSettings(scenario),
    clockRateOf: (node) => rates[node] ?? 1,
    idOf: (node) => ids[node] ?? node,
  };
  const radios = new SleepingRadios(
    kernel,
    diskLinks(gridPositions(nodes, nodes, 1), reach),
    module,
    settings,
    new Random(1, "air"),
    {
      onTransmit: (node, words, _, bytes, preambleSymbols) =>
        sent.push({
          node,
          kind: LoraKind[words[0] & 0xff],
          atUs: kernel.nowUs,
          preambleSymbols,
          airtimeUs: loraAirtimeUs(config, bytes, preambleSymbols),
        }),
      onReceive: (node, words, firstWord) => received.push({ node, tag: words[firstWord] }),
      onRated: () => {},
      onBusy: (node, value) => {
        isBusy[node] = value;
      },
    },
  );
  const wait = (seconds) => kernel.runUntil(kernel.nowUs + seconds * 1e6);
  const send = (node, { bytes = 32, tag = node, to = BROADCAST } = {}) =>
    radios.send(node, new Int32Array(bytes / 4).fill(tag), 0, bytes, to);
  for (let node = 0; node < nodes; node++) radios.setPower(node, true);
  wait(onForSeconds);
  return { kernel, radios, config, sent, received, isBusy, send, wait };
}

/** By brute force, for transmissions in order. */
export function fullestHourShare(transmissions) {
  let [mostUs, first] = [0, 0];
  for (const [last, { atUs, airtimeUs }] of transmissions.entries()) {
    const fromUs = atUs + airtimeUs - 3600e6;
    while (transmissions[first].atUs + transmissions[first].airtimeUs <= fromUs) first++;
    let sumUs = 0;
    for (const each of transmissions.slice(first, last + 1))
      sumUs += Math.min(each.airtimeUs, each.atUs + each.airtimeUs - fromUs);
    mostUs = Math.max(mostUs, sumUs);
  }
  return mostUs / 3600e6;
}
