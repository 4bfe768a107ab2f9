// The store: all of the flash after the code. The processor stands still while a word is written or a page is erased.

#include <string.h>

#include "microbit.h"
#include "pirrus_port.h"

static void wait_until_ready(void) {
  __asm__ volatile("dsb" ::: "memory");
  while (!NVMC_READY) {}
}

static void allow(uint32_t mode) {
  NVMC_CONFIG = mode;
  wait_until_ready();
}

void pirrus_port_flash_read(uint32_t address, uint8_t *destination, uint32_t bytes) {
  memcpy(destination, (const void *)(CODE_BYTES + address), bytes);
}

// Nordic allows few writes to a word between erases, so a write that would change nothing is left out.
void pirrus_port_flash_program(uint32_t address, const uint8_t *source, uint32_t bytes) {
  volatile uint32_t *stored = (volatile uint32_t *)(CODE_BYTES + address);
  allow(NVMC_WRITABLE);
  for (uint32_t done = 0; done < bytes; done += 4, stored++) {
    uint32_t word;
    memcpy(&word, source + done, sizeof word);
    if ((*stored & ~word) == 0) continue;
    *stored = word;
    wait_until_ready();
  }
  allow(NVMC_READ_ONLY);
}

void pirrus_port_flash_erase(uint32_t address) {
  allow(NVMC_ERASABLE);
  NVMC_ERASE_PAGE = CODE_BYTES + address;
  wait_until_ready();
  allow(NVMC_READ_ONLY);
}
