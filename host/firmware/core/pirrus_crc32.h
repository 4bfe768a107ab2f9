#pragma once

#include <stdint.h>

// The CRC-32 of zlib and Ethernet. Pass 0 to begin, or an earlier result to go on from it.
uint32_t pirrus_crc32(uint32_t crc, const uint8_t *data, uint32_t bytes);
