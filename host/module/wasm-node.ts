// One running instance of a module, with its calls and tables by name.

import {
  Area,
  Config,
  Fault,
  Health,
  Holder,
  HolderState,
  type Layout,
  MAX_RECORD_BYTES,
  Peer,
  Replica,
  Status,
} from "#layout";
import type { ExportedFunction, Instance, LoadedModule, Observer } from "../engines/engine.js";
import { missingExport } from "../engines/instances.js";
import type { Flash } from "../flash/nor-flash.js";
import { readStruct, viewOf, writeStruct } from "./struct.js";

/** What a node's module can reach of the world. */
export interface Hardware {
  readonly flash: Flash;
  /** The frame starts at a word of the module's memory, and is valid only during the call. */
  send(words: Int32Array, firstWord: number, bytes: number, receiver: number): void;
  readHealth(): Health;
  readonly observer?: Observer;
}

/** A module refused a call. */
export class ModuleFault extends Error {
  override name = "ModuleFault";

  constructor(readonly fault: Fault) {
    super(`The module reported ${Fault[fault]}`);
  }
}

export function checked(result: number): number {
  if (result < 0) throw new ModuleFault(result);
  return result;
}

/** `init`, `receive`, `wake` and `append` take the node's clock, and return the milliseconds until `wake` is due. */
export class WasmNode {
  readonly memory: Uint8Array;
  readonly view: DataView;
  readonly words: Int32Array;
  private readonly instance: Instance;
  readonly inputAddress: number;
  private readonly statusAddress: number;

  constructor(module: Pick<LoadedModule, "instantiate">, hardware: Hardware) {
    const { flash } = hardware;
    const instance = module.instantiate({
      radio_send: (frame, bytes, receiver) => hardware.send(this.words, frame >> 2, bytes, receiver),
      health_read: (address) => this.writeHealth(address, hardware.readHealth()),
      flash_read: (address, destination, bytes) => flash.read(address >>> 0, this.words, destination >> 2, bytes >> 2),
      flash_program: (address, source, bytes) => flash.program(address >>> 0, this.words, source >> 2, bytes >> 2),
      flash_erase: (address) => flash.erase(address >>> 0),
      observer: hardware.observer,
    });
    this.memory = instance.memory;
    this.view = viewOf(this.memory);
    this.words = new Int32Array(this.memory.buffer, this.memory.byteOffset, this.memory.length >> 2);
    this.instance = instance;
    this.inputAddress = this.addressOf(Area.Input);
    this.statusAddress = this.addressOf(Area.Status);
  }

  /** Calls any export by name. A negative result is thrown as a `ModuleFault`. */
  call(name: string, ...parameters: number[]): number {
    return checked(this.exported(name)(...parameters));
  }

  init(timeMs: number, config: Config): number {
    writeStruct(Config, config, this.view, this.addressOf(Area.Config));
    return this.call("init", timeMs);
  }

  /** Copies no more than the input area holds. The module refuses anything longer than its MTU. */
  receive(timeMs: number, frame: Uint8Array): number {
    this.fillInput(frame);
    return this.call("receive", timeMs, frame.length);
  }

  wake(timeMs: number): number {
    return this.call("wake", timeMs);
  }

  append(timeMs: number, record: Uint8Array): number {
    this.fillInput(record);
    return this.call("append", timeMs, record.length);
  }

  status(): Status {
    return readStruct(Status, this.view, this.statusAddress);
  }

  /** As in `status`, which is too slow for the simulator's hourly census. */
  head(): number {
    return this.view.getUint32(this.statusAddress + Status.fields.head.offset, true);
  }

  /** For the part modules, whose host supplies what the rest of the node would. */
  setStatus(values: Partial<Status>): void {
    writeStruct(Status, values, this.view, this.statusAddress);
  }

  /** For what a link tells the node. It calls nothing, so it is safe within an import. */
  setStatusField(name: "linkQuality" | "isLinkBusy", value: number): void {
    this.words[(this.statusAddress + Status.fields[name].offset) >> 2] = value;
  }

  peers(): Peer[] {
    return this.table(Area.Peer, Peer);
  }

  holders(): Holder[] {
    return this.table(Area.Holder, Holder).filter((holder) => holder.state !== HolderState.Free);
  }

  replicas(): Replica[] {
    return this.table(Area.Replica, Replica).filter((replica) => replica.window !== 0);
  }

  has(name: string): boolean {
    return this.instance.exported(name) !== undefined;
  }

  /** Part modules lack some exports, which is an error only once one is called. */
  exported(name: string): ExportedFunction {
    return this.instance.exported(name) ?? missingExport(name);
  }

  private addressOf(area: Area, index = 0): number {
    return this.call("address_of", area, index);
  }

  private table<T>(area: Area, layout: Layout<T>): T[] {
    const rows: T[] = [];
    for (let address = this.addressOf(area); address !== 0; address = this.addressOf(area, rows.length)) {
      rows.push(readStruct(layout, this.view, address));
    }
    return rows;
  }

  private fillInput(bytes: Uint8Array): void {
    this.memory.set(bytes.subarray(0, MAX_RECORD_BYTES), this.inputAddress);
  }

  /** Field by field, because this runs for every heartbeat and `writeStruct` is slow. */
  private writeHealth(address: number, health: Health): void {
    const { words } = this;
    const { fields } = Health;
    words[(address + fields.chargePpm.offset) >> 2] = health.chargePpm;
    words[(address + fields.batteryMillivolts.offset) >> 2] = health.batteryMillivolts;
    words[(address + fields.temperatureMilliCelsius.offset) >> 2] = health.temperatureMilliCelsius;
    words[(address + fields.uptimeSeconds.offset) >> 2] = health.uptimeSeconds;
    words[(address + fields.custom.offset) >> 2] = health.custom;
  }
}
