// A module that wasm2c has translated.
#pragma once

#include "pirrus_engine.h"

struct PirrusModule {
  void (*instantiate)(void);
  uint32_t (*call)(PirrusExport function, PirrusArguments arguments);
  uint8_t *memory;
  uint32_t memory_bytes;
  // A bit for each `PirrusExport`.
  uint32_t exports;
};
