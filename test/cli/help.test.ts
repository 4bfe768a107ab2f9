import { expect, test } from "vitest";
import { pirrus } from "../support/cli.js";

const overview = pirrus(["--help"]).stdout;
const commands = [...overview.split("Commands:")[1].matchAll(/^ {2}(\w+) \[options\]/gm)].map(([, name]) => name);

test("the overview lists the commands, and has an example", () => {
  expect(commands).toEqual(expect.arrayContaining(["init", "sim", "sweep", "place"]));
  expect(overview).toMatch(/^Examples?:\n {2}pirrus /m);
});

test.each(commands)("the help of %s has an example, which uses only its options", (command) => {
  const [usage, examples] = pirrus([command, "--help"]).stdout.split(/^Examples?:\n/m);
  expect(examples).toMatch(new RegExp(`^ {2}pirrus ${command}\\b`));
  for (const [flag] of examples.matchAll(/--[\w-]+/g)) expect(usage).toContain(`  ${flag} `);
});

test("the overview loads no library but commander", () => {
  const { stderr } = pirrus(["--help"], { env: { NODE_DEBUG: "esm,module" } });
  expect(new Set(stderr.match(/(?<=node_modules\/)[\w@-]+/g))).toEqual(new Set(["commander"]));
});
