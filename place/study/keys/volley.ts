import { z } from "zod";
import {
  choice,
  key,
  list,
  number,
  optionalKey,
  quantity,
  section,
  text,
  wholeNumber,
} from "../../../common/settings/fields.js";
import { METRES } from "../../../common/settings/units.js";
import { names } from "../values.js";

const pin = z.strictObject(
  { items: text("a name, or a pattern such as eu/#"), sites: names },
  { error: "a pin with items and sites" },
);

export const volleyKeys = section({
  copies: key(wholeNumber(1, 16), 1, "Of each item, on distinct sites"),
  apart: key(quantity(METRES, "0", "20000km"), "500km", "The least distance between copies, where the sites allow it"),
  pins: key(list(pin, "a list of pins, each with items and sites"), [], "Items that may only be on certain sites"),
  iterations: key(wholeNumber(0, 1000), 10, "Of phase 2"),
  spring: key(number(0, 1e6), 100, "The constant k of phase 2"),
  weight: key(choice("messages", "bytes"), "messages", "What counts as traffic"),
  waitingCost: key(number(1e-9, 1e9), 10, "Of a second of waiting. A move must save more than it costs"),
  current: optionalKey(text("a path"), "A table of item and site, from which migrations start"),
});
