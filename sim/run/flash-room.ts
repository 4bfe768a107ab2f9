import type { LoadedModule } from "../../host/engines/engine.js";
import { checkFlashFits } from "../../host/module/flash-size.js";
import { isWholePirrus } from "../../host/module/own/facts.js";
import { windowTimeUs } from "../scenario/data-shape.js";
import { nodeConfig } from "../scenario/node-config.js";
import type { Scenario } from "../scenario/schema.js";

/** Only the module knows how much flash it needs, so this is checked after the rest of a scenario. */
export function checkStoreFits(module: LoadedModule, scenario: Scenario): void {
  const { flash } = scenario.storage;
  if (flash === undefined || !isWholePirrus(module)) return;
  checkFlashFits(module, nodeConfig(scenario, scenario.policies[0]), {
    bytes: flash,
    statement: `storage.flash is ${flash}`,
    windowTimeUs: (records) => windowTimeUs(scenario, records),
  });
}
