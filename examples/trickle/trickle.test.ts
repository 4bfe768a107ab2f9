// The rules of RFC 6206, section 4.2, against the compiled module.

import { type Codec, testNetwork } from "pirrus/testing";
import { expect, test } from "vitest";

const I_MIN_MS = 1000;
const I_MAX_MS = 64_000;
const SEEDS = [1, 2, 3, 4, 5, 6, 7, 8];

const codec: Codec<{ kind: "Summary"; version: number }> = {
  decode: (bytes) =>
    bytes.length === 4
      ? { kind: "Summary", version: new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, true) }
      : undefined,
  encode: ({ version }) => new Uint8Array(Uint32Array.of(version).buffer),
};

const trickle = (seed = 1) => testNetwork({ module: new URL("trickle.ts", import.meta.url), codec, seed });

// Compiling takes seconds, so it is done here, outside any test's time limit. The kit keeps the result.
await trickle();

/** Hearing version 1 starts an interval of Imin at time 0. */
async function justReset(seed = 1, clockMs = 0) {
  const network = await trickle(seed);
  const node = network.add(1, { clockMs });
  node.deliver({ kind: "Summary", version: 1 });
  return { network, node };
}

test.each(SEEDS)("rule 1: the first interval is from Imin to Imax (seed %i)", async (seed) => {
  const node = (await trickle(seed)).add(1);
  node.expectSilence(I_MIN_MS / 2 - 1);
  node.expectFrame("Summary", { version: 0 }, { withinMs: I_MAX_MS - I_MIN_MS / 2 });
});

test.each(SEEDS)(
  "rules 2 and 5: it sends in the second half of intervals that double up to Imax (seed %i)",
  async (seed) => {
    // The node's clock wraps on the way.
    const { network, node } = await justReset(seed, 2 ** 32 - 10_000);
    let startMs = 0;
    for (const seconds of [1, 2, 4, 8, 16, 32, 64, 64, 64]) {
      node.expectFrame("Summary", { version: 1 });
      const share = (network.nowMs - startMs) / (1000 * seconds);
      expect(share).toBeGreaterThanOrEqual(0.5);
      expect(share).toBeLessThan(1);
      startMs += 1000 * seconds;
    }
  },
);

test("rules 2, 3 and 4: a consistent frame silences it for that interval only", async () => {
  const { node } = await justReset();
  node.deliver({ kind: "Summary", version: 1 });
  node.expectSilence(I_MIN_MS);
  node.expectFrame("Summary", { version: 1 }, { withinMs: 2 * I_MIN_MS });
});

test.each([
  ["a newer version, which it adopts", 2, 2],
  ["an older version", 0, 1],
])("rule 6: it goes back to Imin on hearing %s", async (_, heard, sent) => {
  const { network, node } = await justReset();
  network.advance(63 * I_MIN_MS);
  node.takeFrames();
  node.deliver({ kind: "Summary", version: heard });
  node.expectSilence(I_MIN_MS / 2 - 1);
  node.expectFrame("Summary", { version: sent }, { withinMs: I_MIN_MS / 2 });
  expect(node.reported).toEqual({ version: sent });
});

test("rule 6: at Imin an inconsistent frame changes nothing, so a stream of them cannot silence it", async () => {
  const { network, node } = await justReset();
  for (let step = 0; step < 10; step++) {
    node.deliver({ kind: "Summary", version: 0 });
    network.advance(I_MIN_MS / 10);
  }
  expect(node.takeFrames()).toMatchObject([{ version: 1 }]);
});

test("a frame of another length is neither consistent nor inconsistent", async () => {
  const { node } = await justReset();
  node.deliver(Uint8Array.of(9, 0, 0, 0, 0));
  node.expectFrame("Summary", { version: 1 }, { withinMs: I_MIN_MS });
});

test("a new version crosses lossy links, and reaches a node that was off", async () => {
  const network = await trickle();
  const nodes = [0, 1, 2, 3].map((id) => network.add(id));
  network.chain(nodes, { loss: 0.3 });
  nodes[3].cutPower();
  nodes[0].append(Uint8Array.of(0));
  network.advanceUntil(() => nodes[2].reported.version === 1, 5 * I_MAX_MS);
  nodes[3].boot();
  network.advanceUntil(() => nodes[3].reported.version === 1, 5 * I_MAX_MS);
  expect(nodes[3].log).toEqual(["has version 1"]);
});
