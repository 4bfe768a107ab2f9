// What Node calls of wasm3, once both are compiled to WebAssembly. Each instance of this runs one module.

#include <stdbool.h>
#include <stdlib.h>

#include "m3_env.h"

#define IMPORT(name) __attribute__((import_module("bridge"), import_name(#name)))
#define EXPORT(name) __attribute__((export_name(#name)))

#define STACK_BYTES 8192u

// False if the host's function threw.
IMPORT(call_import) bool call_import(uint32_t index, uint32_t first, uint32_t second, uint32_t third);
IMPORT(report) void report(const char *message);

static IM3Runtime runtime;
static IM3Module module;

static bool failed(M3Result result) {
  if (result) report(result);
  return result != m3Err_none;
}

// An exception must not unwind through wasm3, so it becomes a trap here and is thrown again outside.
static m3ApiRawFunction(forward) {
  (void)runtime, (void)_mem;
  const bool is_done = call_import((uintptr_t)_ctx->userdata, (uint32_t)_sp[0], (uint32_t)_sp[1], (uint32_t)_sp[2]);
  return is_done ? m3Err_none : m3Err_trapAbort;
}

EXPORT(reserve) void *bridge_reserve(uint32_t bytes) { return malloc(bytes); }

EXPORT(load) void bridge_load(const uint8_t *wasm, uint32_t wasm_bytes, uint32_t memory_bytes) {
  IM3Environment environment = m3_NewEnvironment();
  runtime = m3_NewRuntime(environment, STACK_BYTES, NULL);
  runtime->memoryLimit = memory_bytes;
  if (!failed(m3_ParseModule(environment, &module, wasm, wasm_bytes))) failed(m3_LoadModule(runtime, module));
}

EXPORT(link) void bridge_link(const char *name, uint32_t index) {
  failed(m3_LinkRawFunctionEx(module, "host", name, NULL, forward, (void *)(uintptr_t)index));
}

// All at once, so that no later call allocates.
EXPORT(compile) void bridge_compile(void) { failed(m3_CompileModule(module)); }

EXPORT(find) IM3Function bridge_find(const char *name) {
  IM3Function function = NULL;
  failed(m3_FindFunction(&function, runtime, name));
  return function;
}

EXPORT(linear_memory) uint8_t *bridge_linear_memory(void) {
  uint32_t bytes;
  return m3_GetMemory(runtime, &bytes, 0);
}

EXPORT(call) int32_t bridge_call(IM3Function function, int32_t first, int32_t second, int32_t third, int32_t fourth) {
  const void *parameters[] = {&first, &second, &third, &fourth};
  // Wide enough for a result of any type.
  int64_t result = 0;
  const void *results[] = {&result};
  const uint32_t count = M3_MIN(m3_GetArgCount(function), sizeof parameters / sizeof *parameters);
  if (!failed(m3_Call(function, count, parameters)) && m3_GetRetCount(function) > 0) {
    failed(m3_GetResults(function, 1, results));
  }
  return (int32_t)result;
}
