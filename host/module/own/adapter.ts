// Stands between a host and a user's module. The host sees a small, aligned memory that never moves, as Pirrus has, and
// the adapter copies to and from the module's own.

import { Area, BROADCAST, Config, Fault, Health, MAX_RECORD_BYTES, Status } from "#layout";
import type {
  ExportedFunction,
  HostImports,
  ImportName,
  Instance,
  LoadedModule,
  Observer,
} from "../../engines/engine.js";
import { viewOf } from "../struct.js";
import { ModuleFault } from "../wasm-node.js";
import { EXPORT_PARAMETERS, LEAST_CONFIG_BYTES } from "./contract.js";
import type { ModuleFacts, OwnModule } from "./facts.js";
import { Guard, isStackOverflow, SET_UP_EXPORT } from "./guard.js";

const MOST_WAKES_AT_ONCE = 10_000;
const MOST_TEXT_BYTES = 200;

/** Addresses in the memory that the host sees. `passing` holds a frame, a piece of flash, text or a table's row. */
const AT = { config: 64, status: 512, input: 1024, passing: 2048, end: 3072 };
const PASSING_BYTES = AT.end - AT.passing;
const LINK_BUSY = Status.fields.isLinkBusy.offset;

const NO_OBSERVER: Observer = { log() {}, report() {}, whereabouts: () => undefined };
const decoder = new TextDecoder();

type Import = (...parameters: number[]) => void;

class Adapter implements Instance {
  readonly memory = new Uint8Array(AT.end);
  private readonly status = this.memory.subarray(AT.status, AT.status + Status.bytes);
  private readonly functions = new Map<string, ExportedFunction>();
  private readonly guard: Guard;
  /** In the module's own memory. */
  private readonly addresses: { config: number; input: number; status: number };
  private statusView: Uint8Array = new Uint8Array(0);
  private mtuBytes = 0;
  private wakesAtOnce = 0;

  constructor(
    instantiate: LoadedModule["instantiate"],
    private readonly facts: ModuleFacts,
    private readonly host: HostImports,
    private readonly observer: Observer,
  ) {
    const guard = new Guard(instantiate(this.imports()), facts.name, observer);
    this.guard = guard;
    for (const name of facts.functions) this.functions.set(name, this.entry(name));
    this.functions.set("address_of", (area, index) => this.addressOf(area, index));
    guard.begin("its set-up");
    guard.run(this.own(SET_UP_EXPORT));
    const [config, input] = [Area.Config, Area.Input].map((area) => this.ownAddressOf(area, 0));
    if (config === input) throw guard.failure("gave one address for both Config and Input");
    this.addresses = { config, input, status: facts.hasStatus ? this.ownAddressOf(Area.Status, 0) : 0 };
    if (facts.hasStatus) guard.read(this.addresses.status, this.memory, AT.status, Status.bytes, "Status");
  }

  exported(name: string): ExportedFunction | undefined {
    return this.functions.get(name);
  }

  private own(name: string): ExportedFunction {
    return this.guard.instance.exported(name) as ExportedFunction;
  }

  private ownAddressOf(area: Area, index: number): number {
    this.guard.begin("address_of");
    return this.guard.run(this.own("address_of"), area, index);
  }

  /** The view is kept until the module's memory grows, which empties it. */
  private ownStatus(): Uint8Array {
    const { status } = this.addresses;
    if (this.statusView.length === 0)
      this.statusView = this.guard.instance.memory.subarray(status, status + Status.bytes);
    return this.statusView;
  }

  /** A row of a table is a copy, which lasts until the next call. */
  private addressOf(area: Area, index: number): number {
    if (area === Area.Config) return AT.config;
    if (area === Area.Status) return AT.status;
    if (area === Area.Input) return AT.input;
    const address = this.ownAddressOf(area, index);
    this.memory.set(this.guard.instance.memory.subarray(address, address + PASSING_BYTES), AT.passing);
    return address === 0 ? 0 : AT.passing;
  }

  private entry(name: string): ExportedFunction {
    const { guard, memory, status } = this;
    const { hasStatus } = this.facts;
    const exported = this.own(name);
    const [isInit, isWake, takesInput] = [name === "init", name === "wake", name === "receive" || name === "append"];
    const mayFault = Object.hasOwn(EXPORT_PARAMETERS, name);
    return (first, second, third, fourth) => {
      guard.begin(name);
      if (hasStatus) this.ownStatus().set(status);
      if (isInit) this.passConfig();
      if (takesInput) guard.write(memory, AT.input, this.addresses.input, Math.min(second, MAX_RECORD_BYTES), "Input");
      const result = guard.run(exported, first, second, third, fourth);
      if (hasStatus) status.set(this.ownStatus());
      if (result < 0 && mayFault) throw this.faultOf(result);
      if (isWake) this.wakesAtOnce = result === 0 ? this.wakesAtOnce + 1 : 0;
      if (this.wakesAtOnce > MOST_WAKES_AT_ONCE) throw guard.failure("keeps returning 0, so time stands still");
      return result;
    };
  }

  private passConfig(): void {
    const bytes = this.facts.hasStatus ? Config.bytes : LEAST_CONFIG_BYTES;
    this.mtuBytes = viewOf(this.memory).getUint32(AT.config + Config.fields.mtuBytes.offset, true);
    this.guard.write(this.memory, AT.config, this.addresses.config, bytes, "Config");
  }

  private faultOf(result: number): ModuleFault {
    const meaning = this.facts.isOfPirrus ? Fault[result] : "a fault, and not the milliseconds until wake is due";
    const message = this.guard.describe(`returned ${result}, which is ${meaning}`);
    return Object.assign(new ModuleFault(result), { message });
  }

  private imports(): HostImports {
    const { host, observer, memory } = this;
    const imports: Record<ImportName | "log_line" | "report_number" | "abort", Import> = {
      radio_send: (frame, bytes, receiver) => this.send(frame, bytes >>> 0, receiver & BROADCAST),
      health_read: (health) => {
        host.health_read(AT.passing);
        this.guard.write(memory, AT.passing, health, Health.bytes, "health_read");
      },
      flash_read: (address, destination, bytes) =>
        this.inPieces("flash_read", address, bytes, (done, piece) => {
          host.flash_read(address + done, AT.passing, piece);
          this.guard.write(memory, AT.passing, destination + done, piece, "flash_read");
        }),
      flash_program: (address, source, bytes) =>
        this.inPieces("flash_program", address, bytes, (done, piece) => {
          this.guard.read(source + done, memory, AT.passing, piece, "flash_program");
          host.flash_program(address + done, AT.passing, piece);
        }),
      flash_erase: (address) => this.usingFlash("flash_erase", () => host.flash_erase(address)),
      log_line: (text, bytes) => {
        this.guard.lastLine = this.textAt(text, bytes, "log_line");
        observer.log(this.guard.lastLine);
      },
      report_number: (name, bytes, value) => observer.report(this.textAt(name, bytes, "report_number"), value),
      abort: (_message, _file, line) => {
        throw this.guard.failure(`aborted, at line ${line} of its source`);
      },
    };
    const counted = Object.entries(imports).map(([name, call]): [string, Import] => [
      name,
      (first, second, third) => {
        this.guard.countImport(name);
        call(first, second, third);
      },
    ]);
    return Object.fromEntries(counted) as typeof imports;
  }

  private send(frame: number, bytes: number, receiver: number): void {
    const { guard, mtuBytes } = this;
    if (bytes === 0) throw guard.failure("sent an empty frame");
    if (mtuBytes === 0) throw guard.failure("sent a frame before init");
    if (bytes > mtuBytes) throw guard.failure(`sent a frame of ${bytes} bytes, but the MTU is ${mtuBytes}`);
    guard.read(frame, this.memory, AT.passing, bytes, "radio_send");
    this.host.radio_send(AT.passing, bytes, receiver);
    if (this.facts.hasStatus) this.ownStatus()[LINK_BUSY] = this.status[LINK_BUSY];
  }

  private inPieces(name: string, address: number, bytes: number, copy: (done: number, piece: number) => void): void {
    if (bytes < 0 || (address | bytes) % 4 !== 0) {
      throw this.guard.failure(
        `called ${name} for ${bytes >>> 0} bytes at ${address >>> 0}. Both must be multiples of 4`,
      );
    }
    this.usingFlash(name, () => {
      for (let done = 0; done < bytes; done += PASSING_BYTES) copy(done, Math.min(PASSING_BYTES, bytes - done));
    });
  }

  private usingFlash(name: string, use: () => void): void {
    try {
      use();
    } catch (error) {
      if (!(error instanceof RangeError) || isStackOverflow(error)) throw error;
      throw this.guard.failure(`misused ${name}: ${error.message}`);
    }
  }

  /** One line, which cannot steer a terminal. */
  private textAt(address: number, wantedBytes: number, use: string): string {
    const bytes = Math.min(wantedBytes >>> 0, MOST_TEXT_BYTES);
    this.guard.read(address, this.memory, AT.passing, bytes, use);
    const text = decoder.decode(this.memory.subarray(AT.passing, AT.passing + bytes));
    return text.replace(/\p{Cc}/gu, " ").trim();
  }
}

/** `metered` runs what meter.ts has made of the module. */
export function adapted(metered: LoadedModule, facts: ModuleFacts): OwnModule {
  return {
    ...metered,
    facts,
    instantiate: (imports) => new Adapter(metered.instantiate, facts, imports, imports.observer ?? NO_OBSERVER),
  };
}
