// A port on virtual time, with the serial modem as its radio. It obeys a script on standard input,
// and prints what happens as lines of JSON.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pirrus.h"
#include "pirrus_engine.h"
#include "pirrus_modem.h"
#include "pirrus_port.h"

#define REPORT(event, format, ...) \
  printf("{\"event\":\"" event "\",\"ms\":%u," format "}\n", now_ms - START_MS, __VA_ARGS__)

// The clock wraps five seconds into every script.
#define START_MS (0u - 5000u)

size_t __sanitizer_get_current_allocated_bytes(void);
bool __real_pirrus_import_flash_program(uint32_t address, uint32_t source, uint32_t bytes);

static PirrusBlock block;
static uint8_t flash[1 << 18];
static uint32_t now_ms = START_MS, sleeps, traps_to_come;

// The linker puts this between the engine and the host. A bad pointer from the module makes a real trap.
bool __wrap_pirrus_import_flash_program(uint32_t address, uint32_t source, uint32_t bytes) {
  if (traps_to_come == 0) return __real_pirrus_import_flash_program(address, source, bytes);
  traps_to_come--;
  REPORT("trap", "\"heapBytes\":%zu", __sanitizer_get_current_allocated_bytes());
  return __real_pirrus_import_flash_program(address, UINT32_MAX - 3, bytes);
}

uint32_t pirrus_port_now_ms(void) { return now_ms; }

void pirrus_port_sleep(uint32_t duration_ms) {
  sleeps++;
  if (!pirrus_modem_has_input()) now_ms += duration_ms;
}

uint32_t pirrus_port_random(void) { return (uint32_t)rand(); }

void pirrus_port_health(PirrusHealth *health) { health->charge_ppm = PIRRUS_PPM / 2; }

void pirrus_port_serial_write(uint8_t byte) { REPORT("byte", "\"byte\":%u", byte); }

void pirrus_port_flash_read(uint32_t address, uint8_t *destination, uint32_t bytes) {
  memcpy(destination, flash + address, bytes);
}

void pirrus_port_flash_program(uint32_t address, const uint8_t *source, uint32_t bytes) {
  for (uint32_t index = 0; index < bytes; index++) flash[address + index] &= source[index];
}

void pirrus_port_flash_erase(uint32_t address) { memset(flash + address, 0xff, block.config.sector_bytes); }

static void report_bytes(const char *event, const uint8_t *data, uint32_t bytes) {
  printf("{\"event\":\"%s\",\"hex\":\"", event);
  for (uint32_t index = 0; index < bytes; index++) printf("%02x", data[index]);
  puts("\"}");
}

static void report_status(void) {
  PirrusStatus status = {0};
  const int32_t fault = pirrus_status(&status);
  REPORT("status", "\"fault\":%d,\"head\":%u,\"badFrames\":%u,\"traps\":%u,\"sleeps\":%u", fault, status.head,
         status.bad_frames, pirrus_trap_count(), sleeps);
}

static void take_frames(void) {
  uint8_t frame[PIRRUS_MAX_RECORD_BYTES];
  for (uint32_t bytes; (bytes = pirrus_port_radio_receive(frame, sizeof frame)) > 0;) {
    report_bytes("taken", frame, bytes);
  }
}

static void obey(const char *command, const char *argument) {
  static uint8_t data[8192];
  const uint32_t number = (uint32_t)strtoul(argument, NULL, 10);
  uint32_t bytes = 0;
  while (sscanf(argument + 2 * bytes, "%2hhx", &data[bytes]) == 1 && argument[2 * bytes + 1]) bytes++;

  if (!strcmp(command, "start")) REPORT("start", "\"fault\":%d", pirrus_start(&block.config));
  else if (!strcmp(command, "append")) REPORT("append", "\"fault\":%d", pirrus_append(data, bytes));
  else if (!strcmp(command, "run")) pirrus_run_for(number);
  else if (!strcmp(command, "status")) report_status();
  else if (!strcmp(command, "flash")) report_bytes("flash", flash, block.config.flash_bytes);
  else if (!strcmp(command, "id")) block.config.id = number;
  else if (!strcmp(command, "trap")) traps_to_come = number;
  else if (!strcmp(command, "send")) pirrus_port_radio_send(data, bytes, PIRRUS_BROADCAST);
  else if (!strcmp(command, "take")) take_frames();
  else if (strcmp(command, "hear")) abort();
  else for (uint32_t index = 0; index < bytes; index++) pirrus_modem_on_byte(data[index]);
}

int main(void) {
  static char line[16400];
  block = *pirrus_stamped_block();
  memset(flash, 0xff, sizeof flash);
  pirrus_modem_start(&block);
  while (fgets(line, sizeof line, stdin)) {
    const char *command = strtok(line, " \n");
    const char *argument = strtok(NULL, " \n");
    obey(command, argument ? argument : "");
  }
  return 0;
}
