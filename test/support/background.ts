import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { onTestFinished, vi } from "vitest";

/** Only a bound on hangs. */
export function eventually(check) {
  return vi.waitFor(check, { timeout: 120_000, interval: 10 });
}

/** A process that ends with the test, at the latest. */
export function background(command, words, options = {}) {
  const child = spawn(command, words, { stdio: ["ignore", "pipe", "pipe"], ...options });
  const running = {
    child,
    stdout: "",
    stderr: "",
    exited: once(child, "close").then(([status]) => status),
    stop(signal = "SIGTERM") {
      child.kill(signal);
      return running.exited;
    },
  };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => {
      running[name] += text;
    });
  }
  onTestFinished(() => running.stop("SIGKILL"));
  return running;
}

/** A server on loopback that ends with the test. `hangUp` drops its connections. */
export async function listening(onSocket, port = 0) {
  const sockets = new Set();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket.on("error", () => {}));
    onSocket(socket);
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  const hangUp = () => {
    for (const socket of sockets) socket.destroy();
  };
  const close = () => {
    hangUp();
    return new Promise((resolve) => server.close(resolve));
  };
  onTestFinished(close);
  return { port: server.address().port, hangUp, close };
}

export async function freePort() {
  const { port, close } = await listening(() => {});
  await close();
  return port;
}
