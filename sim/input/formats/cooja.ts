// Positions and the radio medium from a Cooja simulation. Its commands and scripts are never looked at.

import { type NumberReader, numberReader } from "../../../common/input/numbers.js";
import { quote, type Remarks } from "../../../common/input/remarks.js";
import { checkNodeCount, children, parseXml, textOf, type XmlElement } from "../../../common/input/xml.js";
import { checkRange, placeNodes } from "../placements.js";
import type { Placement, PositionsReading, Source } from "../types.js";

function placementOf(mote: XmlElement, index: number, number: NumberReader): Placement {
  const where = `mote ${index + 1}`;
  const interfaces = children(mote, "interface_config");
  const position = interfaces.find((config) => /Position$/i.test(textOf(config, "#text") ?? ""));
  const [x, y, z] = ["x", "y", "z"].map((axis) =>
    number(textOf(children(position, "pos")[0], `@${axis}`) ?? textOf(position, axis), axis, where),
  );
  const id = interfaces.map((config) => textOf(config, "id")).find(Boolean);
  // Cooja leaves out a height of zero.
  return { where, id: id ?? "", x, y, z: z ?? 0 };
}

function radioDefaultsOf(
  medium: XmlElement | undefined,
  number: NumberReader,
  remarks: Remarks,
): PositionsReading["radioDefaults"] {
  const name = textOf(medium, "#text")?.split(".").at(-1) ?? "";
  const [range, interference, sent = 1, received = 1] = [
    "transmitting_range",
    "interference_range",
    "success_ratio_tx",
    "success_ratio_rx",
  ].map((tag) => number(textOf(medium, tag), tag, "radiomedium"));
  if (range === undefined) {
    if (medium) remarks.warn(`its radio medium ${quote(name)} gives no range, so the scenario's radio is used`);
    return {};
  }
  if (name !== "" && !/^UDGM/i.test(name)) remarks.warn(`its radio medium ${quote(name)} is read as a disk`);
  if (received < 1 && !/ConstantLoss$/i.test(name)) {
    remarks.warn(
      `success_ratio_rx is ${received} at every distance, where Cooja reaches it only at the edge of the range`,
    );
  }
  const defaults = {
    "radio.range": `${range}m`,
    ...(interference !== undefined && { "radio.interference": `${interference}m` }),
    "radio.loss": Number((1 - sent * received).toFixed(12)),
  };
  remarks.note(
    `Unless the scenario sets them: ${Object.entries(defaults)
      .map((pair) => pair.join("="))
      .join(", ")}`,
  );
  return defaults;
}

export function readCooja(text: string, { remarks }: Source): PositionsReading {
  checkNodeCount(text, "id", remarks);
  const document = parseXml(text, remarks);
  const [simulation] = children(children(document, "simconf")[0] ?? document, "simulation");
  if (!simulation) throw remarks.error("it is XML, but has no <simulation> as Cooja's files do");
  const number = numberReader(".", remarks);
  const motes = [simulation, ...children(simulation, "motetype")].flatMap((parent) => children(parent, "mote"));
  const placements = motes.map((mote, index) => checkRange(placementOf(mote, index, number), undefined, remarks));
  return {
    positions: placeNodes(placements, { kind: "metres" }, remarks),
    radioDefaults: radioDefaultsOf(children(simulation, "radiomedium")[0], number, remarks),
  };
}
