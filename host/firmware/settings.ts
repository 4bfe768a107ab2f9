// Turns what the user asked for into a node's settings, and refuses those that a board cannot keep.

import {
  CABLE_BAUD,
  COLLECTOR_ID,
  type Config,
  IDLE_MS,
  type LoraConfig,
  MAX_ZONE,
  MODEM_BACKOFF_BYTES,
  MODEM_QUIET_BYTES,
  Policy,
  Reading,
  WIPER_ID,
} from "#layout";
import { InputError } from "../../common/errors.js";
import type { LoadedModule } from "../engines/engine.js";
import { FRAMING_BYTES, maxEncodedBytes } from "../gateway/slip.js";
import { checkFlashFits, type FlashRoom, flashNeededBytes } from "../module/flash-size.js";
import type { NetworkKey } from "../module/key-file.js";
import { usualFlashBytes } from "../module/own/contract.js";
import { isWholePirrus } from "../module/own/facts.js";
import { BUILT_IN_DESCRIPTION } from "../readings/decoder.js";
import type { Board } from "./board.js";
import type { FirmwareSettings } from "./config-block.js";
import { checkModem } from "./modems.js";

export interface FirmwareRequest {
  /** A build of Pirrus says how much flash it needs. Any other protocol is given `flashBytes`. */
  module: LoadedModule;
  /** The scenario's `storage.flash`. */
  flashBytes?: number;
  /** What the scenario gives every node. */
  config: Config;
  lora?: LoraConfig;
  /** True if the scenario's radio sleeps between checks of the channel. */
  sleeps: boolean;
  recordIntervalMs: number;
  windowTimeUs: FlashRoom["windowTimeUs"];
  key?: NetworkKey;
  baud?: number;
  modem?: string;
  battery?: { emptyMillivolts: number; fullMillivolts: number };
  /** True if the user's own code takes the readings. */
  hasApplication?: boolean;
  /** True for an image that runs no node, and so needs neither a key nor room for a store. */
  isTool?: boolean;
}

export const MODEM_BAUD = 9600;
const BITS_PER_BYTE = 10;
const MIN_BAUD = 300;
const MAX_BAUD = 4_000_000;
const SX1262_DBM = { least: -9, most: 22 };

/** The time to back off and then send a frame over the serial line. */
export function serialFrameMs(frameBytes: number, baud: number): number {
  const bytes = MODEM_QUIET_BYTES + MODEM_BACKOFF_BYTES + FRAMING_BYTES + frameBytes;
  return Math.ceil((bytes * BITS_PER_BYTE * 1000) / baud);
}

/** The random waits that keep nodes apart are counted in frames, and must stretch with them. */
function slowedToLine(config: Config, baud: number): Partial<Config> {
  const frameMs = Math.max(config.frameMs, serialFrameMs(config.mtuBytes, baud));
  const jitterMs = Math.ceil((config.forwardJitterMs * frameMs) / config.frameMs);
  return { frameMs, forwardJitterMs: Math.min(jitterMs, config.heartbeatMs) };
}

function checkRadio({ lora, sleeps, config, modem }: FirmwareRequest, board?: Board): void {
  if (modem !== undefined && (lora || sleeps))
    throw new InputError("--modem: no modem has the scenario's sleeping radio");
  if (modem !== undefined) checkModem(modem, config.mtuBytes);
  if (lora && (lora.sendDbm < SX1262_DBM.least || lora.sendDbm > SX1262_DBM.most)) {
    throw new InputError(
      `radio.sendPower: an SX1262 sends at ${SX1262_DBM.least} to ${SX1262_DBM.most} dBm, and not at ${lora.sendDbm}`,
    );
  }
  if (!board) return;
  const { radio, title } = board;
  if (radio.kind === "lora") {
    if (lora) return;
    throw new InputError(`The ${title} has a LoRa radio, and the scenario has not. Set its hardware to this board`);
  }
  if (sleeps) {
    throw new InputError(
      `The scenario's radio sleeps, but the ${title} has a serial modem that always listens, so its battery would ` +
        "not last as simulated. Use a LoRa board, or a scenario with no radio.wakeInterval, such as modem",
    );
  }
  if (maxEncodedBytes(config.mtuBytes) > radio.bufferBytes) {
    throw new InputError(
      `Frames of ${config.mtuBytes} bytes need ${maxEncodedBytes(config.mtuBytes)} bytes of RAM in the modem's queue, ` +
        `but the ${title} has ${radio.bufferBytes} for it. Lower radio.mtu`,
    );
  }
}

/** The example application does not measure the scenario's fields, and its readings must not claim to. */
function forExample({ recordBytes, readingBytes }: Config): Partial<Config> {
  const bytes = readingBytes || recordBytes;
  if (bytes < Reading.bytes) {
    const remedy = readingBytes > 0 ? ". Give --app, to take the scenario's own readings" : "";
    throw new InputError(
      `data.record: the firmware's records have ${Reading.bytes} bytes, more than ${bytes}${remedy}`,
    );
  }
  return readingBytes > 0 ? { description: BUILT_IN_DESCRIPTION } : {};
}

function flashBytesFor(request: FirmwareRequest, config: Config, board?: Board): number {
  const { module } = request;
  if (!isWholePirrus(module))
    return Math.min(usualFlashBytes(config, request.flashBytes), board?.storeBytes ?? Number.POSITIVE_INFINITY);
  if (board && !request.isTool) {
    const statement = `the ${board.title} has ${board.storeBytes} for its store`;
    checkFlashFits(module, config, { bytes: board.storeBytes, statement, windowTimeUs: request.windowTimeUs });
  }
  return flashNeededBytes(module, config);
}

/** All but the node's identity. With no board they are for a port of the user's own, whose sector size the scenario gives. */
export function settingsFor(request: FirmwareRequest, board?: Board): FirmwareSettings {
  const { key, lora, recordIntervalMs, baud = lora ? CABLE_BAUD : MODEM_BAUD } = request;
  if (baud < MIN_BAUD || baud > MAX_BAUD)
    throw new InputError(`--baud: expected ${MIN_BAUD} to ${MAX_BAUD}, but got ${baud}`);
  if (recordIntervalMs > IDLE_MS) {
    throw new InputError(`data.interval: the firmware waits at most ${IDLE_MS} ms, not ${recordIntervalMs}`);
  }
  if (request.config.keyed && !key && !request.isTool) {
    throw new InputError("The scenario sets protocol.authenticate, so the firmware needs --key-file");
  }
  checkRadio(request, board);
  const config = { ...request.config, ...key, keyed: key ? 1 : 0 };
  const hasModem = !lora && (board ?? request.baud ?? request.modem) !== undefined;
  if (hasModem) Object.assign(config, slowedToLine(config, baud));
  if (board) {
    if (!board.bauds.includes(baud)) {
      throw new InputError(`--baud: the ${board.title} takes ${board.bauds.join(", ")}, but not ${baud}`);
    }
    config.sectorBytes = board.sectorBytes;
  }
  if (board && !request.isTool && !request.hasApplication) Object.assign(config, forExample(config));
  config.flashBytes = flashBytesFor(request, config, board);
  const { emptyMillivolts = 0, fullMillivolts = 0 } = request.battery ?? board ?? {};
  return { config, lora, baud, recordIntervalMs, emptyMillivolts, fullMillivolts };
}

export function asNode(settings: FirmwareSettings, { id, zone }: Pick<Config, "id" | "zone">): FirmwareSettings {
  if (id >= COLLECTOR_ID) throw new InputError(`--id: expected 0 to ${COLLECTOR_ID - 1}, but got ${id}`);
  if (zone > MAX_ZONE) throw new InputError(`--zone: expected 0 to ${MAX_ZONE}, but got ${zone}`);
  return { ...settings, config: { ...settings.config, id, zone } };
}

/** It only passes frames on, so it is given no key to lose. */
export function asCollectorsRadio(settings: FirmwareSettings): FirmwareSettings {
  if (!settings.lora) throw new InputError("--collector: a modem needs no board. Plug it straight into the computer");
  return { ...settings, config: { ...settings.config, id: COLLECTOR_ID, keyed: 0, keyLow: 0n, keyHigh: 0n } };
}

/** It erases all that the board has for a store, whatever its shape. */
export function asWiper(settings: FirmwareSettings, board?: Board): FirmwareSettings {
  if (board?.radio.kind !== "lora")
    throw new InputError("--wipe is for the LoRa boards. Erase the others with their own tools");
  const config = {
    ...asCollectorsRadio(settings).config,
    id: WIPER_ID,
    policy: Policy.Off,
    flashBytes: board.storeBytes,
  };
  return { ...settings, config };
}
