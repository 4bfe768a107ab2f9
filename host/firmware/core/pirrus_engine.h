// Between the host and whatever runs the modules. A build links exactly one engine.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// A module and its one instance. "pirrus firmware" writes a file for each.
typedef struct PirrusModule PirrusModule;
extern PirrusModule pirrus_node_module, pirrus_lora_module;

// Each is the export of that name in lower case.
typedef enum {
  PIRRUS_EXPORT_ADDRESS_OF,
  PIRRUS_EXPORT_INIT,
  PIRRUS_EXPORT_WAKE,
  PIRRUS_EXPORT_RECEIVE,
  PIRRUS_EXPORT_APPEND,
  PIRRUS_EXPORT_FLUSH,
  PIRRUS_EXPORT_SET_TIME,
  PIRRUS_EXPORT_RESUME,
  PIRRUS_EXPORT_SEND,
  PIRRUS_EXPORT_DONE,
  PIRRUS_EXPORT_COUNT,
} PirrusExport;

// An export ignores those beyond its parameters.
typedef struct {
  uint32_t first, second, third;
} PirrusArguments;

// Discards any earlier instance and makes a fresh one. Returns its word-aligned linear memory, or NULL.
uint8_t *pirrus_engine_start(PirrusModule *module, uint32_t *memory_bytes);

// A user's module may lack all but `address_of`, `init`, `wake` and `receive`.
bool pirrus_engine_exports(const PirrusModule *module, PirrusExport function);

// Returns false if the module trapped. One module may be called within an import of the other.
bool pirrus_engine_call(PirrusModule *module, PirrusExport function, PirrusArguments arguments, int32_t *result);

// The node's imports, which the host supplies. On false the engine must trap.
bool pirrus_import_radio_send(uint32_t frame, uint32_t bytes, uint32_t receiver);
bool pirrus_import_health_read(uint32_t health);
bool pirrus_import_flash_read(uint32_t address, uint32_t destination, uint32_t bytes);
bool pirrus_import_flash_program(uint32_t address, uint32_t source, uint32_t bytes);
bool pirrus_import_flash_erase(uint32_t address);
