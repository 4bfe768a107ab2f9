import { expect } from "vitest";
import { background, eventually, freePort } from "./background.js";
import { CLI_PATH } from "./cli.js";
import { needTools } from "./needs.js";
import { temporaryFolder } from "./scenario.js";

/** A server on loopback that keeps nothing, and ends with the test. */
export async function startRedis(context, { port = undefined, flags = [] } = {}) {
  needTools(context, "redis-server");
  port ??= await freePort();
  const words = ["--bind", "127.0.0.1", "--port", String(port), "--save", "", ...flags];
  const server = background("redis-server", words, { cwd: temporaryFolder() });
  await eventually(() => expect(server.stdout).toContain("Ready to accept connections"));
  return { port, url: `redis://127.0.0.1:${port}`, stop: server.stop };
}

/** In an empty folder, so that it has none of a sweep's files. */
export async function startWorker(url, { cli = CLI_PATH, env = process.env } = {}) {
  const words = [cli, "sweep", "--worker", "--redis", url, "--threads", "1"];
  const worker = background(process.execPath, words, { cwd: temporaryFolder(), env });
  await eventually(() => expect(worker.stderr).toContain("Waiting for jobs"));
  return worker;
}
