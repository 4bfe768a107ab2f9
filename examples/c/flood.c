// Node 0 starts a flood once a minute, and every other node passes each flood on once.
//
//   clang --target=wasm32 -Os -nostdlib -Wl,--no-entry -o flood.wasm flood.c
//   pirrus sim paper --module flood.wasm --set duration=1h

#include <stdbool.h>
#include <stdint.h>

#define IMPORT(name) __attribute__((import_module("host"), import_name(#name))) name
#define EXPORT(name) __attribute__((export_name(#name))) name

void IMPORT(radio_send)(const void *frame, uint32_t bytes, uint32_t receiver);
void IMPORT(report_number)(const char *name, uint32_t bytes, int32_t value);

enum { AREA_CONFIG = 0, AREA_INPUT = 2 };
enum { BROADCAST = 0xffff, PERIOD_MS = 60000, JITTER_MS = 100, IDLE_MS = 1 << 30 };

typedef struct __attribute__((packed)) {
  uint16_t number;
  uint8_t hops;
} Flood;

static struct {
  uint32_t abi_version, id, seed;
} config;
static _Alignas(4) uint8_t input[1024];
static Flood newest;
static bool is_due;
static uint32_t due_ms;

static uint32_t random_below(uint32_t limit) {
  config.seed = config.seed * 1664525 + 1013904223 + 2 * config.id;
  return (config.seed >> 16) % limit;
}

static void send_in(uint32_t now_ms, uint32_t delay_ms) {
  is_due = true;
  due_ms = now_ms + delay_ms;
}

// The clock wraps, so times are compared by their difference.
static int32_t next_wake_ms(uint32_t now_ms) {
  const int32_t left_ms = (int32_t)(due_ms - now_ms);
  return !is_due ? IDLE_MS : left_ms > 0 ? left_ms : 0;
}

void *EXPORT(address_of)(uint32_t area) {
  return area == AREA_CONFIG ? (void *)&config : area == AREA_INPUT ? input : 0;
}

int32_t EXPORT(init)(uint32_t now_ms) {
  if (config.id == 0) send_in(now_ms, 1 + random_below(JITTER_MS));
  return next_wake_ms(now_ms);
}

int32_t EXPORT(receive)(uint32_t now_ms, uint32_t bytes) {
  const Flood *heard = (const Flood *)input;
  if (bytes == sizeof *heard && (int16_t)(heard->number - newest.number) > 0) {
    newest = (Flood){heard->number, heard->hops + 1};
    report_number("hops", 4, newest.hops);
    send_in(now_ms, random_below(JITTER_MS));
  }
  return next_wake_ms(now_ms);
}

int32_t EXPORT(wake)(uint32_t now_ms) {
  if (next_wake_ms(now_ms) > 0) return next_wake_ms(now_ms);
  is_due = false;
  if (config.id == 0) {
    newest = (Flood){newest.number + 1, 0};
    send_in(now_ms, PERIOD_MS);
  }
  radio_send(&newest, sizeof newest, BROADCAST);
  return next_wake_ms(now_ms);
}
