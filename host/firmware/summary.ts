import { COLLECTOR_ID, PPM, WIPER_ID } from "#layout";
import { formatPercent } from "../../common/format.js";
import { formatDescription } from "../readings/fields.js";
import type { FirmwareSettings } from "./config-block.js";

export interface Names {
  network?: string;
  /** As `--policy` spells it. */
  policy: string;
  /** Only for a protocol other than Pirrus. */
  module?: string;
}

function describeRadio({ config, lora }: FirmwareSettings, hasHeartbeat = true): string {
  const beat = hasHeartbeat ? `, a heartbeat every ${config.heartbeatMs / 1000} s` : "";
  const frames = `frames of up to ${config.mtuBytes} bytes in ${config.frameMs} ms${beat}`;
  if (!lora) return `Radio: ${frames}`;
  const channel = `${lora.frequencyHz / 1e6} MHz, SF${lora.spreadingFactor}, ${lora.bandwidthKhz} kHz, ${lora.sendDbm} dBm`;
  return `Radio: ${channel}, on the air for at most ${formatPercent(lora.dutyCyclePpm / PPM)} of an hour; ${frames}`;
}

export function describeNode({ config }: FirmwareSettings, name: string): string {
  return `Node ${Number(name) === config.id ? config.id : `${name} (id ${config.id})`}${config.zone ? ` in zone ${config.zone}` : ""}`;
}

/** What was stamped, for the user to check. It says whether there is a key, and never which. */
export function describeSettings(settings: FirmwareSettings, subject: string, names: Names): string[] {
  const { config, lora, baud, emptyMillivolts } = settings;
  if (config.id === WIPER_ID) {
    return [
      "It erases every record on the board, each time that it starts. The LED is lit meanwhile, and then blinks singly",
    ];
  }
  const network =
    names.network === undefined
      ? []
      : [`Network: "${names.network}", which collect and gateway need as --network-name`];
  const cable = lora ? [`Cable: ${baud} baud`] : [];
  if (config.id === COLLECTOR_ID) return [subject, ...network, describeRadio(settings), ...cable];
  const battery =
    lora && emptyMillivolts > 0
      ? [`Battery: the board stops below ${emptyMillivolts / 1000} V, until it recovers`]
      : [];
  if (names.module !== undefined) {
    const flash = `Flash: ${config.flashBytes} bytes, in sectors of ${config.sectorBytes}`;
    return [`${subject}, running ${names.module}`, flash, describeRadio(settings, false), ...battery];
  }
  return [
    `${subject}, policy ${names.policy}, ${config.keyed ? "with" : "without"} a network key`,
    ...network,
    `Store: ${config.flashBytes} bytes, for ${config.windowRecords} records of ${config.recordBytes} bytes and ${config.replicaSlots} replicas`,
    ...(config.readingBytes > 0
      ? [
          `Readings: ${config.readingBytes} bytes, packed within ${config.lagMs / 1000} s, with the description ${formatDescription(config.description)}`,
        ]
      : []),
    describeRadio(settings),
    ...cable,
    ...battery,
  ];
}
