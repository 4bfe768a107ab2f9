import { existsSync } from "node:fs";
import { expect } from "vitest";
import { background, eventually } from "./background.js";
import { needTools } from "./needs.js";

/** A serial port at `path`, wired to a TCP port on loopback. Stopping it unplugs it. */
export async function plugIn(context, path, port) {
  needTools(context, "socat");
  const socat = background("socat", [`pty,rawer,link=${path}`, `tcp:127.0.0.1:${port},nodelay`]);
  await eventually(() => expect(existsSync(path)).toBe(true));
  return socat;
}
