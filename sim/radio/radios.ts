// What a network needs of its radios, whatever their kind.

import type { DutyMeter } from "./duty-meter.js";

/** A frame is so many bytes from the start of a word. The words are valid only during each call. */
export interface RadioListener {
  /** `preambleSymbols` is 0 but on LoRa. */
  onTransmit(
    sender: number,
    words: Int32Array,
    firstWord: number,
    bytes: number,
    preambleSymbols: number,
    receiver: number,
  ): void;
  onReceive(receiver: number, words: Int32Array, firstWord: number, bytes: number): void;
}

/** Times are since the start of the run. */
export interface RadioMeter {
  readonly duty: DutyMeter;
  timeSendingUs(node: number, nowUs: number): number;
  timeReceivingUs(node: number, nowUs: number): number;
  /** Sending, or in reach of a transmission. */
  timeBusyUs(node: number, nowUs: number): number;
}

export interface Radios {
  readonly channel: RadioMeter;
  /** Counts each try of a frame, and no link acknowledgements. */
  readonly framesSent: number;
  readonly framesReceived: number;
  /** Frames that another spoiled, counted at each node that they were meant for. */
  readonly framesCollided: number;
  /** Frames that found their sender's queue full or the channel busy too often, and on LoRa those that got no receipt. */
  readonly framesDropped: number;
  send(node: number, words: Int32Array, firstWord: number, bytes: number, receiver: number): void;
  /** Either way, the radio loses its queue and any frame that it was sending or receiving. */
  setPower(node: number, isOn: boolean): void;
  /** True while the node's transfers must wait, for any reason. */
  isBusy?(node: number): boolean;
  /** True while the duty cycle holds back the node's transfers. */
  isShortOfAirtime?(node: number): boolean;
}
