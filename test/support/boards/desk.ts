// Boards on a desk, set up by examples/two-boards.yaml, whose cables reach the real commands.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { packagePath } from "../../../common/paths.js";
import { US_PER_SECOND } from "../../../common/time.js";
import { loadModules } from "../../../sim/run/modules.js";
import { Network } from "../../../sim/run/network.js";
import { prepareScenario } from "../../../sim/run/simulate.js";
import { listening } from "../background.js";
import { pirrusInBackground } from "../cli.js";
import { plugIn } from "../pseudo-terminal.js";
import { temporaryFolder } from "../scenario.js";
import { EmulatedNrf52840 } from "./nrf52840.js";
import { BoardOnAir, flashedBoard } from "./on-air.js";
import { XIAO } from "./wiring.js";

export const SCENARIO = packagePath("examples/two-boards.yaml");
export const APPLICATION = packagePath("examples/apps/sht4x.c");

export class Desk {
  static async create(context, set = {}) {
    const desk = await Desk.withScenario(context, SCENARIO, temporaryFolder(), set);
    const assignments = Object.entries(set).flatMap(([key, value]) => ["--set", `${key}=${value}`]);
    return Object.assign(desk, { flags: ["--scenario", SCENARIO, ...assignments] });
  }

  /** Its commands run in the folder, with no flags of the desk's own. */
  static async withScenario(context, path, folder, set = {}) {
    const { scenario } = prepareScenario(path, { set });
    const network = new Network(await loadModules(), scenario, scenario.policies[0]);
    return Object.assign(new Desk(), { context, network, flags: [], folder });
  }

  /** Flashes a board, puts it in a node's place and switches it on. */
  add(node, name, ...flags) {
    const role = flags.includes("--collector") ? [] : ["--id", `${node}`, "--app", APPLICATION];
    const board = flashedBoard(this.context, name, ...this.flags, "--set", `hardware=${name}`, ...role, ...flags);
    return this.switchOn(node, board);
  }

  /** The same for a XIAO's image that is built already. */
  addImage(node, path) {
    return this.switchOn(node, new EmulatedNrf52840(XIAO, readFileSync(path)));
  }

  switchOn(node, board) {
    const onAir = new BoardOnAir(this.network, node, board);
    onAir.powerOn();
    return onAir;
  }

  runFor(seconds) {
    this.network.kernel.runUntil(this.network.kernel.nowUs + Math.round(seconds * US_PER_SECOND));
  }

  /** Gives a pseudo-terminal. While a command runs, the simulation keeps pace with the clock on the wall, if it can. */
  async connect(onAir) {
    const sent = [];
    const sockets = [];
    onAir.board.onByte = (byte) => sent.push(byte);
    const { port } = await listening((opened) => {
      sockets.push(opened.on("data", (bytes) => onAir.act((board) => board.feed(bytes))));
    });
    const path = join(this.folder, `tty${port}`);
    await plugIn(this.context, path, port);
    const setPlugged = (isPlugged) => onAir.act((board) => board.setPlugged(isPlugged));
    setPlugged(true);
    const cable = {
      bytesSent: 0,
      setPlugged,
      run: async (command, ...words) => {
        let lastMs = performance.now();
        const timer = setInterval(() => {
          const elapsedMs = Math.min(performance.now() - lastMs, 20);
          lastMs = performance.now();
          this.runFor(elapsedMs / 1000);
          cable.bytesSent += sent.length;
          if (sent.length > 0) sockets.at(-1).write(Uint8Array.from(sent.splice(0)));
          cable.onProgress?.();
        }, 1);
        onTestFinished(() => clearInterval(timer));
        const running = pirrusInBackground([command, "--serial", path, ...this.flags, ...words], { cwd: this.folder });
        cable.running = running;
        const status = await running.exited;
        clearInterval(timer);
        return { status, stdout: running.stdout, stderr: running.stderr };
      },
    };
    return cable;
  }
}
