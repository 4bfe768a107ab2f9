// What a board supplies. None of these may call back into pirrus.h.
#pragma once

#include "pirrus_layout.h"

#ifdef __cplusplus
extern "C" {
#endif

// May start anywhere and wrap, but never runs backwards.
uint32_t pirrus_port_now_ms(void);

// Returns after at most this long, and at once if the radio has input. Returning early is harmless.
void pirrus_port_sleep(uint32_t duration_ms);

// Need not be fit for keys, but should differ from board to board and from boot to boot.
uint32_t pirrus_port_random(void);

// Fills in what the board can measure. The rest is already zero.
void pirrus_port_health(PirrusHealth *health);

// Takes a copy of a frame, or drops it. `receiver` is a node's id or PIRRUS_BROADCAST, and may be ignored.
void pirrus_port_radio_send(const uint8_t *frame, uint32_t bytes, uint32_t receiver);

// Takes the next frame that has arrived and returns its length, or 0. It may scribble on all of `capacity`.
uint32_t pirrus_port_radio_receive(uint8_t *frame, uint32_t capacity);

// Lets the radio work on its queue. Returns the milliseconds until it needs to again, at most PIRRUS_IDLE_MS.
uint32_t pirrus_port_radio_poll(void);

// NOR flash, addressed from the store's start. Addresses and lengths are multiples of 4, and within `flash_bytes`.
void pirrus_port_flash_read(uint32_t address, uint8_t *destination, uint32_t bytes);
void pirrus_port_flash_program(uint32_t address, const uint8_t *source, uint32_t bytes);
void pirrus_port_flash_erase(uint32_t address);

#ifdef __cplusplus
}
#endif
