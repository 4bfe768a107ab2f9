import { Frame, FrameType } from "#layout";
import { bytesAt } from "../../common/bytes.js";
import { US_PER_HOUR } from "../../common/time.js";
import { airtimeUs } from "../../sim/radio/mac.js";
import { loadModules } from "../../sim/run/modules.js";
import { Network } from "../../sim/run/network.js";
import { radioSettings } from "../../sim/scenario/node-config.js";
import { scenarioOf } from "./scenario.js";

const DISCOVERY = ["Heartbeat", "Beacon", "Advert"];

/** Runs a scenario's first policy, and looks at every source and peer table once an hour. */
export async function survey(source, hours) {
  const scenario = scenarioOf(source);
  const radio = radioSettings(scenario);
  let heartbeatUs = 0;
  const addFrame = (_timeUs, words, firstWord, length) => {
    const bytes = bytesAt(words, firstWord, length);
    if (DISCOVERY.includes(FrameType[bytes[Frame.fields.type.offset]])) heartbeatUs += airtimeUs(radio, bytes.length);
  };
  const network = new Network(await loadModules(), scenario, scenario.policies[0], { addFrame });
  const hoursUnderTarget = {};
  let [lowestAvailability, mostPeers] = [1, 0];
  for (let hour = 1; hour <= hours; hour++) {
    network.kernel.runUntil(hour * US_PER_HOUR);
    for (const { source, availability } of network.safety()) {
      const id = network.site.ids[source];
      if (availability < scenario.target) hoursUnderTarget[id] = (hoursUnderTarget[id] ?? 0) + 1;
      lowestAvailability = Math.min(lowestAvailability, availability);
      mostPeers = Math.max(mostPeers, network.nodes[source].instance.peers().length);
    }
  }
  return {
    hoursUnderTarget,
    lowestAvailability,
    mostPeers,
    /** The sum of all nodes' airtime, which is a share of the channel where all are in range. */
    heartbeatShare: heartbeatUs / network.kernel.nowUs,
    framesSent: network.radio.framesSent,
    drill: network.drill(),
  };
}
