import {
  choice,
  fraction,
  key,
  number,
  optionalKey,
  quantity,
  section,
  wholeNumber,
} from "../../../common/settings/fields.js";
import { MICROSECONDS } from "../../../common/settings/units.js";

export const idpKeys = section({
  copies: key(wholeNumber(1, 16), 1, "The fewest of each item, on distinct sites"),
  operations: key(number(0.01, 1e9), 500, "How many reads, writes and subqueries a site handles in a second"),
  highWatermark: key(fraction(0.01, 1), "50%", "The share of those above which a site sheds load"),
  deletionGap: key(quantity(MICROSECONDS, "1ms", "1y"), "30min", "A spare copy that goes unread so long is deleted"),
  start: optionalKey(
    choice("random", "nearest"),
    "The first placement. Random, as in the paper, unless there is a log",
  ),
});

export const crowdKeys = section({
  factor: key(number(1, 1e4), 1, "Multiplies a generated sensing service's queries"),
  start: key(quantity(MICROSECONDS, "0", "10y"), "30min", "When the crowd comes"),
  duration: key(quantity(MICROSECONDS, "1s", "10y"), "20min", "How long it stays"),
});
