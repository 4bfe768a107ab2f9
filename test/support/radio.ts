import { BROADCAST } from "#layout";
import { Kernel } from "../../common/kernel/kernel.js";
import { Random } from "../../common/random.js";
import { diskLinks } from "../../sim/radio/links.js";
import { Radio } from "../../sim/radio/radio.js";
import { gridPositions } from "../../sim/radio/topology.js";
import { radioSettings } from "../../sim/scenario/node-config.js";
import { scenarioOf } from "./scenario.js";

/** The paper's radios in a row, with no modules. Each hears `reach` others on either side. */
export function radiosInLine(nodes, { reach = 1, seed = 1, links = undefined, ...settings } = {}) {
  const kernel = new Kernel();
  const sent = [];
  const received = [];
  const radio = new Radio(
    kernel,
    links ?? diskLinks(gridPositions(nodes, nodes, 1), reach),
    radioSettings(scenarioOf({ radio: settings })),
    new Random(seed, "radio"),
    {
      onTransmit: (node) => sent.push({ node, atUs: kernel.nowUs }),
      onReceive: (node, words, firstWord) => received.push({ node, atUs: kernel.nowUs, tag: words[firstWord] }),
    },
  );
  const send = (node, { bytes = 500, tag = node, to = BROADCAST } = {}) =>
    radio.send(node, new Int32Array(bytes / 4).fill(tag), 0, bytes, to);
  return { kernel, radio, sent, received, send };
}
