// Reads the layout of docs/reference/flash.md from outside the module. It trusts nothing but checksums.

import CRC32 from "crc-32";
import {
  Entry,
  JOURNAL_SECTORS,
  JOURNAL_WINDOW,
  LABEL_PLACES,
  MAX_RECORD_BYTES,
  MAX_SECTOR_BYTES,
  MIN_SECTOR_BYTES,
  OLDEST_STORE_VERSION,
  Pack,
  SNAPSHOT_BYTES,
  Snapshot,
  STORE_VERSION,
  WORN_MARK,
  WORN_MARK_BAD_BITS,
  WORN_MARK_OFFSET,
} from "#layout";
import { InputError } from "../../common/errors.js";
import { readStruct, viewOf } from "../module/struct.js";
import type { FlashImage } from "./nor-flash.js";

export interface StoredEntry extends Entry {
  /** A view of the image. */
  payload: Uint8Array;
}

/** Where one window's records are. */
export interface StoredRing {
  /** 0 for a replica slot that is free; it may still hold a released replica's records. */
  window: number;
  address: number;
  isOwn: boolean;
}

function wholeWords(bytes: number): number {
  return Math.ceil(bytes / 4) * 4;
}

export function sourceOf(window: number): number {
  return window >>> 16;
}

export function incarnationOf(window: number): number {
  return window & 0xffff;
}

/** The entry at an address, if it is intact and no larger than `maxBytes`. */
function readEntry(image: FlashImage, address: number, maxBytes: number): StoredEntry | undefined {
  const slot = image.subarray(Math.min(address, image.length), Math.min(address + maxBytes, image.length));
  if (slot.length < Entry.bytes) return undefined;
  // Not through `readStruct`, which is too slow for the simulator's hourly census.
  const { fields } = Entry;
  const u16 = (offset: number): number => slot[offset] | (slot[offset + 1] << 8);
  const u32 = (offset: number): number => u16(offset) + u16(offset + 2) * 0x10000;
  const bytes = u16(fields.bytes.offset);
  const end = Entry.bytes + wholeWords(bytes);
  const crc = u32(fields.crc.offset);
  if (end > slot.length || CRC32.buf(slot.subarray(fields.window.offset, end)) >>> 0 !== crc) return undefined;
  return {
    crc,
    window: u32(fields.window.offset),
    sequence: u32(fields.sequence.offset),
    uptimeSeconds: u32(fields.uptimeSeconds.offset),
    epoch: u16(fields.epoch.offset),
    bytes,
    payload: slot.subarray(Entry.bytes, Entry.bytes + bytes),
  };
}

export function readSnapshot(image: FlashImage, address: number): Snapshot | undefined {
  const entry = readEntry(image, address, SNAPSHOT_BYTES);
  if (entry?.window !== JOURNAL_WINDOW || Entry.bytes + entry.bytes !== SNAPSHOT_BYTES) return undefined;
  return readStruct(Snapshot, viewOf(image.subarray(address, address + SNAPSHOT_BYTES)));
}

export function isKnownVersion({ version }: Snapshot): boolean {
  return version >= OLDEST_STORE_VERSION && version <= STORE_VERSION;
}

/** The sector size is itself in the journal, so each possible size is tried against what it finds. */
function newestSnapshot(image: FlashImage): Snapshot | undefined {
  for (let sectorBytes = MIN_SECTOR_BYTES; sectorBytes <= MAX_SECTOR_BYTES; sectorBytes *= 2) {
    let newest: Snapshot | undefined;
    for (let sector = 0; sector < JOURNAL_SECTORS; sector++) {
      for (let offset = 0; offset + SNAPSHOT_BYTES <= sectorBytes; offset += SNAPSHOT_BYTES) {
        const snapshot = readSnapshot(image, sector * sectorBytes + offset);
        if (snapshot && !isKnownVersion(snapshot)) return snapshot;
        if (snapshot?.sectorBytes === sectorBytes && snapshot.sequence >= (newest?.sequence ?? 0)) newest = snapshot;
      }
    }
    if (newest) return newest;
  }
  return undefined;
}

function isPossible({ recordBytes, sectorBytes, blockBytes, ringBytes }: Snapshot): boolean {
  const fitsBlock = recordBytes <= MAX_RECORD_BYTES && Entry.bytes + wholeWords(recordBytes) <= blockBytes;
  const isSmallestBlock = blockBytes % sectorBytes === 0 && blockBytes <= Math.max(sectorBytes, 2 * MAX_RECORD_BYTES);
  return fitsBlock && isSmallestBlock && ringBytes > 0 && ringBytes % blockBytes === 0;
}

/** Undefined where an entry does not belong in the slot, or in any ring. */
function entryInSlot(entry: StoredEntry | undefined, slot: number, capacity: number): StoredEntry | undefined {
  return entry && entry.sequence % capacity === slot && incarnationOf(entry.window) !== 0 ? entry : undefined;
}

export class StoreReader {
  readonly snapshot: Snapshot;
  readonly slotBytes: number;
  readonly blockSlots: number;
  /** Entry n of a window is in slot n mod `capacity` of its ring. */
  readonly capacity: number;

  constructor(private readonly image: FlashImage) {
    const snapshot = newestSnapshot(image);
    if (!snapshot) throw new InputError("No Pirrus store starts at the image's first byte: it has no intact journal");
    if (!isKnownVersion(snapshot)) {
      throw new InputError(
        `The store has format version ${snapshot.version}, and this reader knows ${OLDEST_STORE_VERSION} to ${STORE_VERSION}`,
      );
    }
    if (!isPossible(snapshot)) throw new InputError("The store's journal describes an impossible layout");
    // A copy, since V8 keeps so long a struct in a slow form while it is being filled.
    this.snapshot = { ...snapshot };
    this.slotBytes = Entry.bytes + wholeWords(snapshot.recordBytes);
    this.blockSlots = Math.floor(snapshot.blockBytes / this.slotBytes);
    this.capacity = (snapshot.ringBytes / snapshot.blockBytes) * this.blockSlots;
  }

  /** The bytes that the whole store takes. An image that is shorter has been cut off. */
  get storeBytes(): number {
    return this.labelAddress(this.snapshot.replicaSlots);
  }

  /** The node's own ring, and then each replica slot's. */
  rings(): StoredRing[] {
    const { id, incarnation, sectorBytes, replicaSlots } = this.snapshot;
    const rings = [{ window: id * 0x10000 + incarnation, address: this.ownAddress, isOwn: true }];
    for (let slot = 0; slot < replicaSlots && this.labelAddress(slot) < this.image.length; slot++) {
      rings.push({ window: this.labelledWindow(slot), address: this.labelAddress(slot) + sectorBytes, isOwn: false });
    }
    return rings;
  }

  slotAddress(ring: StoredRing, slot: number): number {
    const block = Math.floor(slot / this.blockSlots);
    return ring.address + block * this.snapshot.blockBytes + (slot % this.blockSlots) * this.slotBytes;
  }

  /** The intact entry in one slot of a ring. A reused ring may still hold entries of an earlier window. */
  entryAt(ring: StoredRing, slot: number): StoredEntry | undefined {
    return entryInSlot(readEntry(this.image, this.slotAddress(ring, slot), this.slotBytes), slot, this.capacity);
  }

  *entries(ring: StoredRing): Generator<StoredEntry> {
    for (let slot = 0; slot < this.capacity && this.slotAddress(ring, slot) < this.image.length; slot++) {
      const entry = this.entryAt(ring, slot);
      if (entry) yield entry;
    }
  }

  /** The node's newest readings, each a pack of one, whether or not they are in a record yet. */
  *waitingEntries(): Generator<StoredEntry> {
    const { readingBytes, waitingSectors, sectorBytes } = this.snapshot;
    const slotBytes = Entry.bytes + wholeWords(Pack.bytes + readingBytes);
    const blockBytes = Math.ceil(slotBytes / sectorBytes) * sectorBytes;
    const blockSlots = Math.floor(blockBytes / slotBytes);
    const capacity = Math.floor((waitingSectors * sectorBytes) / blockBytes) * blockSlots;
    for (let slot = 0; slot < capacity; slot++) {
      const offset = Math.floor(slot / blockSlots) * blockBytes + (slot % blockSlots) * slotBytes;
      const entry = entryInSlot(
        readEntry(this.image, JOURNAL_SECTORS * sectorBytes + offset, slotBytes),
        slot,
        capacity,
      );
      if (entry) yield entry;
    }
  }

  /** True for a replica slot that has a bad cell or sector, and takes no new copy. */
  isWorn({ address, isOwn }: StoredRing): boolean {
    const at = address - this.snapshot.sectorBytes + WORN_MARK_OFFSET;
    if (isOwn || at + 4 > this.image.length) return false;
    const wrongBits = (viewOf(this.image.subarray(at, at + 4)).getUint32(0, true) ^ WORN_MARK) >>> 0;
    return wrongBits.toString(2).replaceAll("0", "").length <= WORN_MARK_BAD_BITS;
  }

  /** The first intact copy of a label counts, and none after a blank place is in use. */
  private labelledWindow(slot: number): number {
    for (let place = 0; place < LABEL_PLACES; place++) {
      const address = this.labelAddress(slot) + place * Entry.bytes;
      if (address + Entry.bytes > this.image.length) break;
      const label = readEntry(this.image, address, Entry.bytes);
      if (label) return label.window;
      if (this.image.subarray(address, address + Entry.fields.sequence.offset).every((byte) => byte === 0xff)) break;
    }
    return 0;
  }

  private get ownAddress(): number {
    return (JOURNAL_SECTORS + this.snapshot.waitingSectors) * this.snapshot.sectorBytes;
  }

  private labelAddress(slot: number): number {
    const { sectorBytes, ringBytes } = this.snapshot;
    return this.ownAddress + ringBytes + slot * (sectorBytes + ringBytes);
  }
}
