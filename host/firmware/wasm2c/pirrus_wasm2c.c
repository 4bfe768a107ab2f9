// The engine for modules that wasm2c has translated. Their memory is static, and every access to it is checked.

#include <setjmp.h>

#include "pirrus_module.h"
#include "wasm-rt.h"

struct w2c_host;

static PirrusModule *starting;
// That of the innermost call.
static jmp_buf *on_trap;

void pirrus_wasm2c_trap(void) { longjmp(*on_trap, 1); }

// Backs the page only up to `__heap_base`.
void wasm_rt_allocate_memory(wasm_rt_memory_t *memory, uint64_t pages, uint64_t most_pages, bool is_64_bit,
                             uint32_t page_bytes) {
  (void)pages, (void)most_pages, (void)is_64_bit, (void)page_bytes;
  memory->data = memset(starting->memory, 0, starting->memory_bytes);
  memory->size = starting->memory_bytes;
}

bool pirrus_engine_exports(const PirrusModule *module, PirrusExport function) { return module->exports >> function & 1; }

// With no result to fill in, it instantiates the module.
bool pirrus_engine_call(PirrusModule *module, PirrusExport function, PirrusArguments arguments, int32_t *result) {
  jmp_buf here, *const outer = on_trap;
  on_trap = &here;
  if (setjmp(here)) {
    on_trap = outer;
    return false;
  }
  if (result) *result = (int32_t)module->call(function, arguments);
  else module->instantiate();
  on_trap = outer;
  return true;
}

uint8_t *pirrus_engine_start(PirrusModule *module, uint32_t *memory_bytes) {
  starting = module;
  *memory_bytes = module->memory_bytes;
  return pirrus_engine_call(module, PIRRUS_EXPORT_COUNT, (PirrusArguments){0}, NULL) ? module->memory : NULL;
}

static void trap_unless(struct w2c_host *host, bool is_done) {
  (void)host;
  if (!is_done) pirrus_wasm2c_trap();
}

void w2c_host_radio_send(struct w2c_host *host, uint32_t frame, uint32_t bytes, uint32_t receiver) {
  trap_unless(host, pirrus_import_radio_send(frame, bytes, receiver));
}

void w2c_host_health_read(struct w2c_host *host, uint32_t health) {
  trap_unless(host, pirrus_import_health_read(health));
}

void w2c_host_flash_read(struct w2c_host *host, uint32_t address, uint32_t destination, uint32_t bytes) {
  trap_unless(host, pirrus_import_flash_read(address, destination, bytes));
}

void w2c_host_flash_program(struct w2c_host *host, uint32_t address, uint32_t source, uint32_t bytes) {
  trap_unless(host, pirrus_import_flash_program(address, source, bytes));
}

void w2c_host_flash_erase(struct w2c_host *host, uint32_t address) {
  trap_unless(host, pirrus_import_flash_erase(address));
}

// A board has nowhere to show these.
void w2c_host_log_line(struct w2c_host *host, uint32_t text, uint32_t bytes) { (void)host, (void)text, (void)bytes; }

void w2c_host_report_number(struct w2c_host *host, uint32_t name, uint32_t bytes, uint32_t value) {
  (void)host, (void)name, (void)bytes, (void)value;
}
