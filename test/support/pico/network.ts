// Puts an emulated Pico in the place of one node of a simulated network.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { bytesAt } from "../../../common/bytes.js";
import { encodeSlip, SlipDecoder } from "../../../host/gateway/slip.js";
import { decodeFrame } from "../../../host/module/frames.js";
import { pirrus } from "../cli.js";
import { needTools } from "../needs.js";
import { temporaryFolder } from "../scenario.js";
import { EmulatedPico } from "./emulator.js";

/** How far the board may lag behind the simulation while it computes. */
const SLICE_US = 1000;

/** The file that `pirrus firmware --board pico` writes. */
export function buildUf2(context, ...flags) {
  needTools(context, "arm-none-eabi-gcc");
  const path = join(temporaryFolder(), "node.uf2");
  const { status, stderr } = pirrus(["firmware", "--board", "pico", "--out", path, ...flags]);
  expect(status, stderr).toBe(0);
  return readFileSync(path);
}

/** Its modem is the simulated radio of node `id`. Call `powerOn` to start it. */
export class NetworkedPico {
  board = new EmulatedPico();
  /** Every frame that the board has sent. */
  sent = [];

  constructor(network, id, uf2) {
    this.network = network;
    this.id = id;
    this.board.loadUf2(uf2);
    this.board.onByte = (byte) => this.transmit(byte);
    this.timer = network.kernel.addTimers(1, () => this.catchUp());
    network.kill(id);
    const onReceive = network.onReceive.bind(network);
    network.onReceive = (receiver, words, firstWord, bytes, ...rest) => {
      if (receiver !== id) return onReceive(receiver, words, firstWord, bytes, ...rest);
      this.catchUp();
      this.board.feed(encodeSlip(bytesAt(words, firstWord, bytes)));
      this.catchUp();
    };
  }

  powerOn() {
    this.catchUp();
    this.decoder = new SlipDecoder();
    this.network.radio.setPower(this.id, true);
    this.board.powerOn();
    this.catchUp();
  }

  powerOff() {
    this.catchUp();
    this.network.radio.setPower(this.id, false);
    this.board.powerOff();
  }

  catchUp() {
    const { nowUs } = this.network.kernel;
    this.board.runUntil(nowUs);
    const nextUs = Math.max(this.board.nextEventUs(), nowUs + SLICE_US);
    if (Number.isFinite(nextUs)) this.timer.arm(0, nextUs);
  }

  transmit(byte) {
    for (const frame of this.decoder.push([byte])) {
      const decoded = decodeFrame(frame);
      this.sent.push(decoded);
      this.network.radio.send(this.id, new Int32Array(frame.buffer), 0, frame.length, decoded.receiver);
    }
  }
}
