import { expect, test } from "vitest";
import { packagePath } from "../../../common/paths.js";
import { nodeModule } from "../../../host/model/node-module.js";
import { HolderState, testNetwork } from "../../../host/testing/index.js";
import { simulate } from "../../../sim/index.js";
import { readPage } from "../../docs/manual.js";
import { pirrus } from "../../support/cli.js";
import { temporaryFile } from "../../support/scenario.js";

const EXAMPLE = packagePath("examples/policies/reliable-first.ts");
const HOUR_MS = 3_600_000;
const SMALL = { "topology.nodes": 9, duration: "3h", "data.window": "8KB" };

function ruleOf(body) {
  const text = `import { Peers } from "pirrus/policy";\nexport function chooseHolders(peers: Peers): void {\n${body}\n}`;
  return temporaryFile("Rule.ts", text);
}

test("the example takes the safest peer however far, and releases a holder only once the next is whole", async () => {
  const network = await testNetwork({ module: await nodeModule(undefined, EXAMPLE) });
  const [source, near, far] = [0.5, 0.85, 0.95].map((charge, id) => network.add(id, { charge }));
  network.chain([source, near, far]);
  source.append(Uint8Array.of(1));
  network.advance(HOUR_MS);
  expect(source.holders()).toMatchObject([{ id: 2, state: HolderState.Synced }]);

  near.setCharge(0.9999);
  network.advanceUntil(() => source.holders().some(({ state }) => state === HolderState.Releasing), 2 * HOUR_MS);
  expect(near.storedRecords(0).size).toBe(1);
  network.advance(HOUR_MS);
  expect(source.holders()).toMatchObject([{ id: 1, state: HolderState.Synced }]);
});

test("a rule runs beside the built-in policies, which it does not change", { tags: "long" }, async () => {
  const two = ruleOf("for (let index = 0; index < min(2, peers.length); index++) peers.choose(peers.at(index));");
  const [lean, own] = (await simulate("paper", { policies: ["lean", two], set: SMALL })).runs;
  expect(lean).toEqual((await simulate("paper", { policies: "lean", set: SMALL })).runs[0]);
  expect([own.policy, own.hourly.at(-1).meanReplicas]).toEqual([two, 2]);
  expect(own.replay).toContain(`--policy ${two}`);
});

test("the guide's rule meets the target, together with a model", { tags: "long" }, async () => {
  const [, text] = /^```ts\n(import \{ Peers.*?)^```/ms.exec(readPage("guide/simulating.md"));
  const options = { policies: temporaryFile("neighbours.ts", text), model: packagePath("examples/models/alkaline.ts") };
  const [run] = (await simulate("paper", { ...options, set: SMALL })).runs;
  expect(run.shareAtTarget).toBe(1);
});

test.each([
  [() => ruleOf("  peers.chose();"), /Property 'chose' does not exist.*Rule\.ts:3:9/s],
  [() => temporaryFile("empty.ts", ""), 'a policy must have "export function chooseHolders(peers: Peers): void"'],
  [() => "absent.ts", "absent.ts: no such policy file"],
])("fault %# in a rule's file is bad input", (write, message) => {
  const { status, stderr } = pirrus(["sim", "--policy", `lean,${write()}`]);
  expect(status).toBe(2);
  expect(stderr).toMatch(message);
});

test("a rule that never returns is stopped", { tags: "long" }, async () => {
  const running = simulate("paper", { policies: ruleOf("while (!peers.isTargetMet) {}"), set: SMALL });
  await expect(running).rejects.toThrow(/Rule\.ts, node \d at [\d.]+ s: \w+ never returned/);
});

test("a command that cannot compile a rule refuses it, and does not run another in its name", () => {
  const { status, stderr } = pirrus([
    "collect",
    "--sim",
    "field",
    "--policy",
    EXAMPLE,
    "--out",
    temporaryFile("out.csv", ""),
  ]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("only the built-in policies")]);
});
