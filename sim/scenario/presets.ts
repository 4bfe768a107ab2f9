// Keys that stand for several others. What they set gives way to anything that the user sets.

import type { MacName } from "../radio/mac.js";

export type Preset = Readonly<Record<string, unknown>>;

export const MAC_PRESETS: Readonly<Record<MacName, Preset>> = {
  csma: {},
  // A frame of 127 bytes has a 9-byte header and a 2-byte checksum, after 6 bytes of preamble.
  "802.15.4": { "radio.bitrate": "250kbit/s", "radio.mtu": "116B", "radio.header": "11B", "radio.preamble": "192us" },
  serial: { "radio.bitrate": "9600bit/s", "radio.mtu": "128B", "radio.header": "6B", "radio.preamble": "0ms" },
};

// Two AA cells of 2,500 mAh at 3 V.
const TWO_AA_CELLS = "27kJ";
// About 1 uJ to erase and program a byte of SPI NOR flash: TinyOS TEP 103.
const NOR_FLASH_PER_BYTE = "1uJ";

/** Powers are currents at 3 V. */
export const HARDWARE_PRESETS: ReadonlyMap<string, Preset> = new Map([
  // Section V-B of the paper, which the defaults spell out.
  ["paper", {}],
  // The Tmote Sky's datasheet, quoted second-hand: 19.5 mA sending, 21.8 mA receiving, 54.5 uA idle.
  [
    "tmote-sky",
    {
      "power.send": "58.5mW",
      "power.receive": "65.4mW",
      "power.idle": "65.4mW",
      "power.sleep": "163.5uW",
      "power.flash": NOR_FLASH_PER_BYTE,
      "battery.capacity": TWO_AA_CELLS,
    },
  ],
  // Nordic's product specification, for 802.15.4 with the DC/DC converter: 6.40 mA sending at 0 dBm and
  // 6.53 mA receiving. About 1.5 uA asleep, quoted second-hand.
  [
    "nrf52840",
    {
      "power.send": "19.2mW",
      "power.receive": "19.59mW",
      "power.idle": "19.59mW",
      "power.sleep": "4.5uW",
      "power.flash": NOR_FLASH_PER_BYTE,
      "battery.capacity": TWO_AA_CELLS,
    },
  ],
]);
