// Stands in for the RP2040's boot ROM, which rp2040js does not ship, and holds the firmware to the real one's rules.

import assert from "node:assert/strict";
import CRC32 from "crc-32";

const FLASH_BYTES = 2 * 1024 * 1024;
const SECTOR_BYTES = 4096;
const PAGE_BYTES = 256;
// The W25Q16JV's typical times.
const ERASE_NS = 45e6;
const PROGRAM_NS = 0.4e6;

const RAM = 0x2000_0000;
const BOOT2 = 0x2004_1f00;
const SSI = 0x1800_0000;
const TABLE = 0x80;
/** Each routine is `bkpt n; bx lr`, at this address + 4n. */
const ROUTINES = 0x100;
const NAMES = ["lookup", "IF", "EX", "RE", "RP", "FC"];

const UNMAPPED = new Proxy(
  {},
  {
    get(_, key) {
      if (key === "length") return FLASH_BYTES;
      throw new Error("The firmware read the flash while it was not mapped");
    },
  },
);

function reflect(value, bits) {
  return Number.parseInt([...(value >>> 0).toString(2).padStart(bits, "0")].reverse().join(""), 2);
}

/** By way of zlib's CRC, so as to share nothing with the code that writes the checksum. */
function bootChecksum(bytes) {
  return reflect(~CRC32.buf(bytes.map((byte) => reflect(byte, 8))), 32);
}

export class Rom {
  /** The calls since the flash was last mapped. */
  calls = "";
  isBusy = false;
  isDone = false;

  constructor(mcu, flash) {
    this.mcu = mcu;
    this.flash = flash;
    this.mapped = { flash, flashView: new DataView(flash.buffer) };
    this.busyAlarm = mcu.clock.createAlarm(() => {
      this.isDone = true;
      mcu.core.waiting = false;
    });
    const halfwords = new Uint16Array(mcu.bootrom.buffer);
    halfwords[0x14 / 2] = TABLE;
    halfwords[0x18 / 2] = ROUTINES + 1;
    for (const index of NAMES.keys()) halfwords.set([0xbe00 + index, 0x4770], ROUTINES / 2 + 2 * index);
    mcu.onBreak = (index) => this.call(NAMES[index], mcu.core.registers);
    this.watchSsi();
  }

  /** Checks the second stage and enters it, with the flash not yet mapped. */
  boot() {
    const { mcu, flash, mapped } = this;
    assert.equal(mapped.flashView.getUint32(252, true), bootChecksum(flash.subarray(0, 252)), "boot block checksum");
    mcu.sram.set(flash.subarray(0, 256), BOOT2 - RAM);
    this.unmap();
    Object.assign(mcu.core, { PC: BOOT2, SP: BOOT2, LR: 0 });
  }

  unmap() {
    Object.assign(this.mcu, { flash: UNMAPPED, flashView: UNMAPPED });
    // The ROM leaves the SSI enabled, for plain 8-bit transfers.
    Object.assign(this.mcu.findPeripheral(SSI), { ssienr: 1, crtlr0: 7 << 16, spictlr0: 0, baudr: 6 });
  }

  watchSsi() {
    const ssi = this.mcu.findPeripheral(SSI);
    const write = ssi.writeUint32.bind(ssi);
    ssi.writeUint32 = (offset, value) => {
      const isEnable = offset === 0x08;
      assert.ok(isEnable || !ssi.ssienr, "the SSI ignores settings while it is enabled");
      write(offset, value);
      if (!isEnable || !value) return;
      assert.deepEqual([ssi.crtlr0, ssi.crtlr1, ssi.spictlr0, ssi.baudr % 2], [0x001f_0300, 0, 0x0300_0218, 0]);
      assert.match(this.calls, /^(IFEX(RE|RP)+FC)?$/);
      this.calls = "";
      Object.assign(this.mcu, this.mapped);
    };
  }

  call(name, registers) {
    if (name === "lookup") {
      const index = NAMES.indexOf(String.fromCharCode(registers[1] & 0xff, registers[1] >> 8));
      assert.ok(registers[0] === TABLE && index > 0, "an unknown ROM function");
      registers[0] = ROUTINES + 4 * index + 1;
      return;
    }
    if (name === "EX") this.unmap();
    if (name === "RE" || name === "RP") {
      if (!this.hasWaited(name === "RE" ? ERASE_NS : PROGRAM_NS)) return;
      if (name === "RE") this.erase(registers[0], registers[1]);
      else this.program(registers[0], registers[1], registers[2]);
    }
    this.calls += name;
  }

  /** Stalls at the breakpoint, where interrupts can still run. */
  hasWaited(nanoseconds) {
    if (this.isDone) {
      this.isBusy = this.isDone = false;
      return true;
    }
    if (!this.isBusy) this.busyAlarm.schedule(nanoseconds);
    this.isBusy = true;
    this.mcu.core.PC -= 2;
    this.mcu.core.waiting = true;
    return false;
  }

  erase(offset, bytes) {
    assert.ok(offset % SECTOR_BYTES === 0 && bytes % SECTOR_BYTES === 0 && offset + bytes <= FLASH_BYTES, "erase");
    this.flash.fill(0xff, offset, offset + bytes);
  }

  program(offset, source, bytes) {
    assert.ok(offset % PAGE_BYTES === 0 && bytes % PAGE_BYTES === 0 && offset + bytes <= FLASH_BYTES, "program");
    for (let index = 0; index < bytes; index++) this.flash[offset + index] &= this.mcu.readUint8(source + index);
  }
}

export function blankFlash() {
  return new Uint8Array(FLASH_BYTES).fill(0xff);
}
