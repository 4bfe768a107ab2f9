#include "pirrus_crc32.h"

#define REFLECTED_POLYNOMIAL 0xedb88320u

// Bit by bit: a serial line is far slower, and a table would cost 1 KB.
uint32_t pirrus_crc32(uint32_t crc, const uint8_t *data, uint32_t bytes) {
  crc = ~crc;
  while (bytes-- > 0) {
    crc ^= *data++;
    for (int bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? REFLECTED_POLYNOMIAL : 0);
  }
  return ~crc;
}
