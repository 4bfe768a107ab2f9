// What the parts of the Pico's port share.
#pragma once

#include <stdbool.h>

#include "pirrus.h"
#include "rp2040.h"

// The ADC needs 48 MHz, so one PLL can serve it and the processor.
#define SYSTEM_HZ 48000000u

static inline void reset_peripherals(uint32_t mask) {
  SET_BITS(RESETS_RESET) = mask;
  CLEAR_BITS(RESETS_RESET) = mask;
  while ((RESETS_RESET_DONE & mask) != mask) continue;
}

static inline void feed_watchdog(void) { WATCHDOG_LOAD = WATCHDOG_MAX_LOAD; }

// Ends a WFE, even one that has not begun yet.
#define SIGNAL_EVENT() __asm__ volatile("sev")

void clocks_start(void);
void timer_start(void);
void flash_start(void);
void serial_start(uint32_t baud);
void sensors_start(const PirrusBlockHeader *header);

uint64_t timer_now_us(void);
// Sleeps for up to 4 s, or until `is_done`, if there is one, returns true.
void timer_wait(uint32_t duration_ms, bool (*is_done)(void));

void timer_interrupt(void);
void serial_interrupt(void);
