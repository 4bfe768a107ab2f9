import { setImmediate } from "node:timers/promises";
import type { Field, VisitOptions } from "./field.js";
import type { RecordOutput } from "./record-file.js";
import { reportOf, type VisitReport } from "./report.js";

/** One visit, into an output. */
export async function collect(field: Field, output: RecordOutput, options?: VisitOptions): Promise<VisitReport> {
  const store = output.state.storeWith(async (records) => {
    output.write(records, field);
    // A simulation never waits, and would leave no turn for Ctrl-C.
    await setImmediate();
    return true;
  });
  return reportOf(await field.visit(store, options), field);
}
