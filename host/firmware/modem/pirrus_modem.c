// On the line a frame is END, its bytes and their CRC-32 with SLIP's escapes (RFC 1055), and END.

#include "pirrus_modem.h"

#include <string.h>

#include "pirrus_crc32.h"
#include "pirrus_port.h"

enum { END = 0xc0, ESC = 0xdb, ESC_END = 0xdc, ESC_ESC = 0xdd };

#define CAPACITY PIRRUS_MODEM_BUFFER_BYTES
#define BITS_PER_BYTE 10u
#define CRC_BYTES 4u
#define LENGTH_BYTES 2u

static_assert((CAPACITY & (CAPACITY - 1)) == 0, "the queues' counters wrap");

// Bytes as they came. The interrupt writes only the `_in` counters, and the event loop only the `_out` ones.
static volatile struct {
  uint32_t bytes_in, bytes_out, ends_in, ends_out;
  uint8_t bytes[CAPACITY];
} heard;

// Frames to send, each after its length.
static struct {
  uint32_t bytes_in, bytes_out;
  uint8_t bytes[CAPACITY];
} queue;

static struct {
  uint32_t baud, mtu_bytes, air_ms;
  bool is_backing_off;
  uint32_t wait_started_ms, wait_ms;
  // `heard.bytes_in` when the backoff began.
  uint32_t bytes_heard;
} line;

static uint32_t line_ms(uint32_t bytes) { return (bytes * BITS_PER_BYTE * 1000 + line.baud - 1) / line.baud; }

void pirrus_modem_start(const PirrusBlock *block) {
  line.baud = block->header.baud;
  line.mtu_bytes = block->config.mtu_bytes;
  // The module's frame time allows for the backoff. The rest is time on the air.
  const uint32_t backoff_ms = line_ms(PIRRUS_MODEM_QUIET_BYTES + PIRRUS_MODEM_BACKOFF_BYTES);
  line.air_ms = block->config.frame_ms > backoff_ms ? block->config.frame_ms - backoff_ms : 0;
}

void pirrus_modem_on_byte(uint8_t byte) {
  if (heard.bytes_in - heard.bytes_out == CAPACITY) return;
  heard.bytes[heard.bytes_in % CAPACITY] = byte;
  heard.bytes_in++;
  if (byte == END) heard.ends_in++;
}

static bool is_heard_full(void) { return heard.bytes_in - heard.bytes_out == CAPACITY; }

bool pirrus_modem_has_input(void) { return heard.ends_in != heard.ends_out || is_heard_full(); }

// Takes all up to the next END. Returns the frame's length, or 0 if it is empty, too long or damaged.
static uint32_t take_frame(uint8_t *frame, uint32_t capacity) {
  uint32_t bytes = 0;
  bool is_escaped = false;
  for (;;) {
    uint8_t byte = heard.bytes[heard.bytes_out % CAPACITY];
    heard.bytes_out++;
    if (byte == END) break;
    const bool was_escaped = is_escaped;
    is_escaped = byte == ESC;
    if (is_escaped) continue;
    if (was_escaped) byte = byte == ESC_END ? END : byte == ESC_ESC ? ESC : byte;
    if (bytes < capacity) frame[bytes] = byte;
    bytes++;
  }
  heard.ends_out++;
  if (bytes <= CRC_BYTES || bytes > capacity) return 0;
  bytes -= CRC_BYTES;
  const uint32_t crc = pirrus_crc32(0, frame, bytes);
  return memcmp(&crc, frame + bytes, CRC_BYTES) == 0 ? bytes : 0;
}

uint32_t pirrus_port_radio_receive(uint8_t *frame, uint32_t capacity) {
  // Noise has filled the queue. It is tested first, because a full queue cannot gain an END.
  if (is_heard_full() && heard.ends_in == heard.ends_out) heard.bytes_out += CAPACITY;
  for (uint32_t ends = heard.ends_in - heard.ends_out; ends > 0; ends--) {
    const uint32_t bytes = take_frame(frame, capacity);
    if (bytes > 0) return bytes;
  }
  return 0;
}

static void push(uint8_t byte) { queue.bytes[queue.bytes_in++ % CAPACITY] = byte; }

static uint8_t pop(void) { return queue.bytes[queue.bytes_out++ % CAPACITY]; }

// A frame that finds no room is dropped, as if it were lost on the air.
void pirrus_port_radio_send(const uint8_t *frame, uint32_t bytes, uint32_t receiver) {
  (void)receiver;
  if (LENGTH_BYTES + bytes > CAPACITY - (queue.bytes_in - queue.bytes_out)) return;
  push((uint8_t)bytes);
  push((uint8_t)(bytes >> 8));
  for (uint32_t index = 0; index < bytes; index++) push(frame[index]);
}

static void write_escaped(uint8_t byte) {
  if (byte == END || byte == ESC) {
    pirrus_port_serial_write(ESC);
    byte = byte == END ? ESC_END : ESC_ESC;
  }
  pirrus_port_serial_write(byte);
}

// All in one go, since a modem takes a pause for the end of a packet. Returns the frame's length.
static uint32_t write_frame(void) {
  uint32_t bytes = pop();
  bytes |= (uint32_t)pop() << 8;
  uint32_t crc = 0;
  pirrus_port_serial_write(END);
  for (uint32_t index = 0; index < bytes; index++) {
    const uint8_t byte = pop();
    crc = pirrus_crc32(crc, &byte, 1);
    write_escaped(byte);
  }
  for (uint32_t index = 0; index < CRC_BYTES; index++) write_escaped((uint8_t)(crc >> 8 * index));
  pirrus_port_serial_write(END);
  return bytes;
}

// A transparent modem has no carrier sense, so bytes heard during the backoff stand in for it.
uint32_t pirrus_port_radio_poll(void) {
  if (queue.bytes_in == queue.bytes_out) return PIRRUS_IDLE_MS;
  const uint32_t now_ms = pirrus_port_now_ms();
  const uint32_t waited_ms = now_ms - line.wait_started_ms;
  if (waited_ms < line.wait_ms) return line.wait_ms - waited_ms;

  line.wait_started_ms = now_ms;
  if (line.is_backing_off && line.bytes_heard == heard.bytes_in) {
    line.is_backing_off = false;
    // The air may be slower than the UART, and the modem's own buffer is small.
    line.wait_ms = line.air_ms * write_frame() / line.mtu_bytes;
    return 0;
  }
  line.is_backing_off = true;
  line.bytes_heard = heard.bytes_in;
  line.wait_ms = line_ms(PIRRUS_MODEM_QUIET_BYTES + pirrus_port_random() % PIRRUS_MODEM_BACKOFF_BYTES);
  return line.wait_ms;
}
