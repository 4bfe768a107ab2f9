// Prints each module's size beside its budget, and fails if one is over.

import { codeBudgetBytes, MEMORY_BUDGET_BYTES } from "../module/budget.js";
import { loadModule } from "../module/load.js";
import { MODULE_NAMES } from "../module/names.js";

function unused(): void {}

for (const name of MODULE_NAMES) {
  const module = await loadModule(name);
  const { memory } = module.instantiate({
    radio_send: unused,
    health_read: unused,
    flash_read: unused,
    flash_program: unused,
    flash_erase: unused,
  });
  const budgetBytes = codeBudgetBytes(name);
  const isOver = module.bytes.length > budgetBytes || memory.length > MEMORY_BUDGET_BYTES;
  console.log(
    `${`${name}.wasm`.padEnd(15)} ${String(module.bytes.length).padStart(5)} of ${String(budgetBytes).padStart(5)} bytes,`,
    `linear memory ${memory.length} of ${MEMORY_BUDGET_BYTES}${isOver ? "  OVER BUDGET" : ""}`,
  );
  if (isOver) process.exitCode = 1;
}
