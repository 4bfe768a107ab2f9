#include "pirrus.h"
#include "pirrus_crc32.h"

extern const PirrusBlock pirrus_block;

const PirrusBlock *pirrus_stamped_block(void) {
  // The block changes after linking, so the optimiser must not see what it holds.
  const PirrusBlock *volatile hidden = &pirrus_block;
  const PirrusBlock *block = hidden;
  const uint32_t start = offsetof(PirrusBlockHeader, version);
  if (block->header.version != PIRRUS_BLOCK_VERSION) return NULL;
  return pirrus_crc32(0, (const uint8_t *)block + start, sizeof *block - start) == block->header.crc ? block : NULL;
}
