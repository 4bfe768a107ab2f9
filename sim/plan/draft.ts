// One way to carry out a brief: some settings, and some added nodes.

import { InputError } from "../../common/errors.js";
import type { Setting } from "../../common/settings/parse.js";
import { idOfName } from "../../host/collect/names.js";
import type { PositionsInput } from "../input/types.js";
import type { Position } from "../radio/topology.js";
import { nodeIds } from "../run/site.js";
import { loadScenario } from "../scenario/load.js";
import { PATH_KEYS, type Scenario } from "../scenario/schema.js";
import { type Brief, PLAN_ORIGIN } from "./brief.js";
import { holdersNeeded } from "./risk.js";

export type Changes = Readonly<Record<string, string | number>>;
export type AddedNode = PositionsInput["nodes"][number];

/** Each has a name, and an id on the air, that no other node has. */
function named(places: readonly Position[], scenario: Scenario): AddedNode[] {
  const taken = new Set([...nodeIds(scenario).map(idOfName), ...Object.values(scenario.topology.ids ?? {})]);
  let number = 0;
  return places.map(({ x, y, z = 0 }) => {
    do number++;
    while (taken.has(idOfName(`new-${number}`)));
    taken.add(idOfName(`new-${number}`));
    return { id: `new-${number}`, x, y, z };
  });
}

export class Draft {
  readonly settings: Setting[];
  readonly scenario: Scenario;
  readonly added: AddedNode[];
  /** For each source, to meet the target. */
  readonly holders: number;

  constructor(
    readonly brief: Brief,
    readonly changes: Changes = {},
    places: readonly Position[] = [],
  ) {
    const { inputs, name } = brief;
    const chosen = Object.entries(changes).map(([key, value]) => ({ key, value, origin: PLAN_ORIGIN }));
    this.settings = [...brief.settings, ...chosen];
    // The brief has read the files already.
    const unread = this.settings.filter(({ key }) => !PATH_KEYS.includes(key.toLowerCase()));
    const given = { ...loadScenario(unread, name), inputs, warnings: [] };
    this.added = named(places, given);
    const positions = inputs.positions && { ...inputs.positions, nodes: [...inputs.positions.nodes, ...this.added] };
    this.scenario = { ...given, inputs: { ...inputs, positions } };
    this.holders = holdersNeeded(this.scenario, brief.deathChance);
  }

  /** The user's own nodes, and then the added ones. */
  get ids(): string[] {
    return nodeIds(this.scenario);
  }

  get ownIds(): string[] {
    return this.ids.slice(0, this.ids.length - this.added.length);
  }

  with(changes: Changes): Draft {
    return new Draft(this.brief, { ...this.changes, ...changes }, this.added);
  }

  /** Undefined if a scenario may not have those settings together. */
  ifAllowed(changes: Changes): Draft | undefined {
    try {
      return this.with(changes);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  /** In place of any that were added before. */
  adding(places: readonly Position[]): Draft {
    return new Draft(this.brief, this.changes, places);
  }
}
