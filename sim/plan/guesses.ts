// The same deployment in a world that is worse than its scenario guesses.

import type { Scenario } from "../scenario/schema.js";

const MORE_LOSS_DB = 10;

function withMorePathLoss(scenario: Scenario): Scenario | undefined {
  const { radio } = scenario;
  const range = radio.range / 10 ** (MORE_LOSS_DB / (10 * radio.exponent));
  // Measured links are no guess.
  if (scenario.inputs.links) return undefined;
  return { ...scenario, radio: { ...radio, range, lossAtMetre: radio.lossAtMetre + MORE_LOSS_DB } };
}

/** Every hazard doubles, and the nodes go on believing the curves that they were flashed with. */
function withTwiceTheFailures(scenario: Scenario): Scenario {
  const { failure, belief, inputs } = scenario;
  const { weibullScale, weibullShape, heatLife, suddenDeath } = failure;
  const { survival } = inputs;
  return {
    ...scenario,
    belief: { weibullScale, heatLife, ...belief },
    failure: {
      ...failure,
      weibullScale: weibullScale && weibullScale / 2 ** (1 / weibullShape),
      heatLife: heatLife && heatLife / 2,
      suddenDeath: 1 - (1 - suddenDeath) ** 2,
    },
    inputs: { ...inputs, survival: survival && { ...survival, values: survival.values.map((share) => share ** 2) } },
  };
}

export const GUESSES: readonly { kind: string; words: string; apply(scenario: Scenario): Scenario | undefined }[] = [
  { kind: "path-loss", words: `${MORE_LOSS_DB} dB more path loss`, apply: withMorePathLoss },
  { kind: "failures", words: "Twice the failures", apply: withTwiceTheFailures },
];
