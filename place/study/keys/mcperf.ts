import {
  choice,
  flag,
  key,
  optionalKey,
  quantity,
  section,
  wholeNumber,
  wordOr,
} from "../../../common/settings/fields.js";
import { MICROSECONDS } from "../../../common/settings/units.js";
import { shares } from "../values.js";

export const mcperfKeys = section({
  interval: optionalKey(
    quantity(MICROSECONDS, "1ms", "10y"),
    "How often copies may change. An eighth of the scored time",
  ),
  shares: key(shares, [], "Further values of goal.share, at which every method is run again"),
  exact: key(flag(), false, "Whether to solve the integer program, and not its relaxation"),
  timeLimit: key(quantity(MICROSECONDS, "1ms", "1y"), "5min", "For each bound"),
  storage: key(choice("free", "same", "per-site"), "free", "bound:custom: whether sites have a fixed size"),
  replicas: key(
    choice("free", "same", "per-item"),
    "free",
    "bound:custom: whether items have a fixed number of copies",
  ),
  routing: key(choice("global", "local"), "global", "bound:custom: where a site can fetch from"),
  knowledge: key(choice("global", "local"), "global", "bound:custom: whose requests can lead to a copy"),
  history: key(
    wordOr("all", wholeNumber(1, 1000)),
    "all",
    "bound:custom: for how many intervals a request is remembered",
  ),
  reactive: key(flag(), false, "bound:custom: whether copies follow only past intervals"),
});
