import { BUILT_IN_SCENARIOS } from "../../../sim/scenario/built-in.js";
import { temporaryFile } from "../scenario.js";

/** Such as PIRRUS_POLICIES=pirrus,fixed:1. By default, only the policy that the firmware ships with. */
export const BOARD_POLICIES = process.env.PIRRUS_POLICIES?.split(",") ?? ["default"];

/** The firmware's default scenario, with some keys of some sections replaced. */
export function modemScenario(sections, policy = BOARD_POLICIES[0]) {
  const modem = BUILT_IN_SCENARIOS.get("modem");
  const merged = Object.entries(sections).map(([name, keys]) => [name, { ...modem[name], ...keys }]);
  return { ...modem, ...Object.fromEntries(merged), ...(policy !== "default" && { policies: [policy] }) };
}

/** The flags of `pirrus firmware` for a node that is to join this network, with the key that the network made up. */
export function joiningFlags(network, scenario, id) {
  const { keyed, keyLow, keyHigh } = network.nodes[id].config;
  const key = Buffer.from(BigUint64Array.of(keyLow, keyHigh).buffer).toString("hex");
  const flags = ["--id", `${id}`, "--scenario", temporaryFile("scenario.json", JSON.stringify(scenario))];
  return keyed ? [...flags, "--key-file", temporaryFile("network.key", key)] : flags;
}
