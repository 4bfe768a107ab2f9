// Interprets modules with wasm3. All of its heap is taken at start, and none while the node runs.

#include "m3_env.h"
#include "pirrus_module.h"

// For the module's locals and operands. The module has no recursion, and wasm3 traps if this is too little.
#define VALUE_STACK_BYTES 4096

// wasm3 gives each argument a 64-bit slot, which it may align to only 4 bytes.
#define ARGUMENT(index) (((const uint32_t *)slots)[2 * (index)])
#define IMPORT(name, ...)                                                                               \
  static const void *name(IM3Runtime caller, IM3ImportContext context, uint64_t *slots, void *memory) { \
    (void)caller, (void)context, (void)memory;                                                          \
    return pirrus_import_##name(__VA_ARGS__) ? m3Err_none : m3Err_trapOutOfBoundsMemoryAccess;          \
  }

IMPORT(radio_send, ARGUMENT(0), ARGUMENT(1), ARGUMENT(2))
IMPORT(health_read, ARGUMENT(0))
IMPORT(flash_read, ARGUMENT(0), ARGUMENT(1), ARGUMENT(2))
IMPORT(flash_program, ARGUMENT(0), ARGUMENT(1), ARGUMENT(2))
IMPORT(flash_erase, ARGUMENT(0))

// A board has nowhere to show a line or a number.
static const void *ignore(IM3Runtime caller, IM3ImportContext context, uint64_t *slots, void *memory) {
  (void)caller, (void)context, (void)slots, (void)memory;
  return m3Err_none;
}

// A module need not import them all.
static bool link_import(IM3Module parsed, const char *name, const char *signature, M3RawCall function) {
  const M3Result error = m3_LinkRawFunction(parsed, "host", name, signature, function);
  return !error || error == m3Err_functionLookupFailed;
}

static bool link_imports(IM3Module parsed) {
  return link_import(parsed, "radio_send", "v(iii)", radio_send) &&
         link_import(parsed, "health_read", "v(i)", health_read) &&
         link_import(parsed, "flash_read", "v(iii)", flash_read) &&
         link_import(parsed, "flash_program", "v(iii)", flash_program) &&
         link_import(parsed, "flash_erase", "v(i)", flash_erase) &&
         link_import(parsed, "log_line", "v(ii)", ignore) &&
         link_import(parsed, "report_number", "v(iii)", ignore);
}

static bool load(PirrusModule *module) {
  IM3Module parsed;
  if (m3_ParseModule(module->environment, &parsed, module->code, module->code_bytes)) return false;
  if (m3_LoadModule(module->runtime, parsed)) {
    m3_FreeModule(parsed);
    return false;
  }
  // Left to itself, wasm3 would compile each function at its first call, and might run out of heap months later.
  if (!link_imports(parsed) || m3_CompileModule(parsed)) return false;
  for (int index = 0; index < PIRRUS_EXPORT_COUNT; index++) {
    const char *name = module->export_names[index];
    if (name && m3_FindFunction(&module->exports[index], module->runtime, name)) return false;
  }
  return true;
}

uint8_t *pirrus_engine_start(PirrusModule *module, uint32_t *memory_bytes) {
  m3_FreeRuntime(module->runtime);
  m3_FreeEnvironment(module->environment);
  module->environment = m3_NewEnvironment();
  module->runtime = module->environment ? m3_NewRuntime(module->environment, VALUE_STACK_BYTES, NULL) : NULL;
  if (!module->runtime) return NULL;
  module->runtime->memoryLimit = module->memory_bytes;
  return load(module) ? m3_GetMemory(module->runtime, memory_bytes, 0) : NULL;
}

bool pirrus_engine_exports(const PirrusModule *module, PirrusExport function) {
  return module->export_names[function] != NULL;
}

bool pirrus_engine_call(PirrusModule *module, PirrusExport function, PirrusArguments arguments, int32_t *result) {
  const void *inputs[] = {&arguments.first, &arguments.second, &arguments.third};
  const void *results[] = {result};
  const IM3Function callee = module->exports[function];
  return callee && !m3_Call(callee, m3_GetArgCount(callee), inputs) && !m3_GetResults(callee, 1, results);
}
