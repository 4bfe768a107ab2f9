// Recognises the files that other commands read, so that `pirrus inspect` can say where they belong.

import { headingOf } from "../../common/input/columns.js";
import { keysOf } from "../../common/settings/keys.js";
import { studySchema } from "../../place/study/schema.js";
import { namesRequests } from "../../place/workload/log-records.js";
import type { InputFile } from "../../sim/input/read.js";
import { SCENARIO_KEYS } from "../../sim/scenario/grammar.js";

const SAMPLE_CHARACTERS = 2 ** 14;
/** In YAML or JSON, at any depth. */
const KEY = /(?:^|[{,]) *"?([a-z]\w*)"? *:/gim;

/** Undefined unless the file plainly is one. */
export function otherUseOf(file: InputFile): string | undefined {
  const start = file.text.slice(0, SAMPLE_CHARACTERS).replace(/#.*/g, "").trimStart();
  const keys = [...start.matchAll(KEY)].map(([, key]) => key);
  const names = start.startsWith("{") ? keys : start.split("\n", 1)[0].split(/[,;\t]/);
  // A list of links has sources and destinations too.
  if (file.kind !== "links" && namesRequests(names.map(headingOf))) {
    return 'it is a request log. Give it to "pirrus place --log"';
  }
  const [inScenario, inStudy] = [SCENARIO_KEYS, keysOf(studySchema)].map((known) => {
    // The hints are called what a file's own fields are: id, x, y.
    const words = new Set(known.flatMap(({ path }) => (path[0] === "read" ? path.slice(0, 2) : path)));
    return keys.filter((key) => words.has(key)).length;
  });
  if (Math.max(inScenario, inStudy) <= keys.length / 2) return undefined;
  return inScenario >= inStudy
    ? 'it is a scenario. Give it to "pirrus sim"'
    : 'it is a study. Give it to "pirrus place"';
}
