// A micro:bit in QEMU. Its serial line is the process's standard input and output, and it runs in real time.
// Its flash starts as zeros, like a chip that another program has filled.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { onTestFinished } from "vitest";
import { microbit } from "../../../host/firmware/microbit/microbit.js";
import { NorFlash } from "../../../host/flash/nor-flash.js";
import { encodeSlip, SlipDecoder } from "../../../host/gateway/slip.js";
import { temporaryFolder } from "../scenario.js";

const RAM_ADDRESS = 0x2000_0000;
const RAM_BYTES = 16 * 1024;
/** Fills the RAM at every reset, to show how much of it the firmware writes to. */
const PAINT = 0xa5;

export class QemuMicrobit {
  onFrame = (_frame) => {};
  folder = temporaryFolder();

  static async start(hexPath) {
    const board = new QemuMicrobit();
    await board.launch(hexPath);
    return board;
  }

  async launch(hexPath) {
    writeFileSync(join(this.folder, "paint"), Buffer.alloc(RAM_BYTES, PAINT));
    const server = createServer().listen(join(this.folder, "monitor"));
    await once(server, "listening");
    const devices = [`file=${hexPath}`, `file=paint,addr=${RAM_ADDRESS},force-raw=on`];
    const words = "-M microbit -display none -monitor none -serial stdio -qmp unix:monitor".split(" ");
    this.process = spawn("qemu-system-arm", [...words, ...devices.flatMap((each) => ["-device", `loader,${each}`])], {
      cwd: this.folder,
      stdio: ["pipe", "pipe", "inherit"],
    });
    const exited = once(this.process, "exit");
    onTestFinished(async () => {
      server.close();
      this.process.kill("SIGKILL");
      await exited;
    });
    const decoder = new SlipDecoder();
    this.process.stdout.on("data", (bytes) => {
      for (const frame of decoder.push(bytes)) this.onFrame(frame);
    });
    [this.monitor] = await Promise.race([once(server, "connection"), exited.then(() => [])]);
    if (!this.monitor) throw new Error("QEMU did not start");
    this.replies = createInterface(this.monitor)[Symbol.asyncIterator]();
    await this.command("qmp_capabilities");
  }

  async command(execute, parameters = {}) {
    this.monitor.write(JSON.stringify({ execute, arguments: parameters }));
    for (;;) {
      const reply = JSON.parse((await this.replies.next()).value);
      if (reply.error) throw new Error(reply.error.desc);
      if (reply.return) return;
    }
  }

  send(frame) {
    this.process.stdin.write(encodeSlip(frame));
  }

  /** Loses the RAM and every peripheral's state. */
  reset() {
    return this.command("system_reset");
  }

  async read(address, size) {
    await this.command("stop");
    await this.command("memsave", { val: address, size, filename: "dump" });
    await this.command("cont");
    return readFileSync(join(this.folder, "dump"));
  }

  async store() {
    const flash = new NorFlash(microbit.storeBytes, microbit.sectorBytes);
    flash.overwrite(0, await this.read(microbit.codeBytes, microbit.storeBytes));
    return flash;
  }

  /** Since the last reset. The stack comes first in RAM, and the vector table says where it ends. */
  async ramUse() {
    const reservedStackBytes = (await this.read(0, 4)).readUInt32LE() - RAM_ADDRESS;
    const ram = await this.read(RAM_ADDRESS, RAM_BYTES);
    const isUsed = (byte) => byte !== PAINT;
    return {
      reservedStackBytes,
      stackBytes: reservedStackBytes - ram.findIndex(isUsed),
      dataBytes: ram.findLastIndex(isUsed) + 1 - reservedStackBytes,
    };
  }
}
