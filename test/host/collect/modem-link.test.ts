import { join } from "node:path";
import { Duplex } from "node:stream";
import { expect, onTestFinished, test, vi } from "vitest";
import { openModemLink } from "../../../host/collect/modem-link.js";
import { serialPort, tcpPort } from "../../../host/collect/ports.js";
import { eventually, freePort, listening } from "../../support/background.js";
import { plugIn } from "../../support/pseudo-terminal.js";
import { temporaryFile, temporaryFolder } from "../../support/scenario.js";

const BAUD = 115_200;
/** Every byte, among them those that a terminal or SLIP would change. */
const FRAME = Uint8Array.from({ length: 256 }, (_, index) => index);
const echoServer = (port) => listening((socket) => socket.pipe(socket), port);

async function linkTo(port, baud = BAUD) {
  const [notices, heard] = [[], []];
  const link = await openModemLink(port, baud, (notice) => notices.push(notice));
  onTestFinished(() => link.close());
  link.onFrame = (frame) => heard.push(frame);
  return { link, notices, heard };
}

async function expectToOutlive(port, unplug, replug) {
  const { link, notices, heard } = await linkTo(port);
  link.send(FRAME);
  await eventually(() => expect(heard).toEqual([FRAME]));
  await unplug();
  await eventually(() => expect(notices).toEqual([expect.stringMatching(/^Lost /)]));
  link.send(Uint8Array.of(1));
  await replug();
  await eventually(() => expect(notices[1]).toBe(`Reopened ${port.name}`));
  link.send(FRAME);
  await eventually(() => expect(heard).toEqual([FRAME, FRAME]));
}

test("a serial port carries any frame, and is reopened after it is unplugged", async (context) => {
  const [path, { port }] = [join(temporaryFolder(), "modem"), await echoServer()];
  const modem = await plugIn(context, path, port);
  await expectToOutlive(serialPort(path, BAUD), modem.stop, () => plugIn(context, path, port));
  await expect(linkTo(serialPort(path, BAUD))).rejects.toThrow(/another program is using/);
});

test("so is a TCP connection", async () => {
  const { port, close } = await echoServer();
  await expectToOutlive(tcpPort(`127.0.0.1:${port}`), close, () => echoServer(port));
});

test("a port that cannot be opened at first is an error that names the cause", async () => {
  await expect(linkTo(serialPort(join(temporaryFolder(), "ttyUSB0"), BAUD))).rejects.toThrow(
    /USB0: no such serial port/,
  );
  await expect(linkTo(serialPort(temporaryFile("notes", ""), BAUD))).rejects.toThrow(/not a serial port/);
  await expect(linkTo(tcpPort(`127.0.0.1:${await freePort()}`))).rejects.toThrow(/nothing listens on that port/);
  for (const address of ["modem", "modem:", "modem:70000"]) expect(() => tcpPort(address)).toThrow(/a host and a port/);
});

test("a frame waits for a quiet line, and then for the one before it", async () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const sentAtMs = [];
  const write = (_bytes, _encoding, done) => {
    sentAtMs.push(Date.now());
    done();
  };
  const stream = new Duplex({ read() {}, write });
  // A byte takes a millisecond.
  const { link } = await linkTo({ name: "modem", open: async () => ({ stream, close: async () => {} }) }, 10_000);
  link.send(new Uint8Array(94));
  link.send(new Uint8Array(94));
  for (let step = 0; step < 100; step++) {
    stream.emit("data", Buffer.of(0));
    vi.advanceTimersByTime(5);
  }
  expect(sentAtMs).toEqual([]);
  vi.advanceTimersByTime(1000);
  expect(sentAtMs[1] - sentAtMs[0]).toBeGreaterThanOrEqual(100 + 8);
  expect(sentAtMs[1] - sentAtMs[0]).toBeLessThanOrEqual(100 + 40);
});
