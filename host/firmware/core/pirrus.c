// Runs the module: feeds it frames and time, guards its imports, and restarts it when it traps.

#include "pirrus.h"

#include <string.h>

#include "pirrus_instance.h"
#include "pirrus_notes.h"
#include "pirrus_time.h"
#include "pirrus_vitals.h"

// Every boot writes to flash, so a module that keeps trapping waits twice as long each time.
#define FIRST_RESTART_MS 1000u
#define LAST_RESTART_MS (1024u * FIRST_RESTART_MS)
// A busy channel must not starve the timers or the application.
#define FRAMES_PER_POLL 4
#define MODULE_STATUS_BYTES offsetof(PirrusStatus, vitals)
// All of the configuration that a module with no status has room for.
#define LEAST_CONFIG_BYTES offsetof(PirrusConfig, policy)

static struct {
  PirrusConfig config;
  PirrusInstance instance;
  uint8_t *input;
  // Only the module's own fields may be used. NULL if it has none.
  PirrusStatus *status;
  bool is_link_busy, must_resume;
  // 0 while the module runs.
  int32_t fault;
  // When to wake the module or, after a trap, to restart it.
  uint32_t due_ms;
  uint32_t booted_ms;
  uint32_t restart_delay_ms;
  uint32_t trap_count;
} node = {.fault = PIRRUS_FAULT_NOT_STARTED};

static void *memory_at(uint32_t address, uint32_t bytes) { return instance_bytes(&node.instance, address, bytes); }

static bool is_flash(uint32_t address, uint32_t bytes) {
  return (address | bytes) % 4 == 0 && is_within(address, bytes, node.config.flash_bytes);
}

bool pirrus_import_radio_send(uint32_t frame, uint32_t bytes, uint32_t receiver) {
  if (!memory_at(frame, bytes) || bytes > node.config.mtu_bytes) return false;
  pirrus_port_radio_send(memory_at(frame, bytes), bytes, (uint16_t)receiver);
  return true;
}

bool pirrus_import_health_read(uint32_t health) {
  PirrusHealth reading = {0};
  if (!memory_at(health, sizeof reading)) return false;
  pirrus_port_health(&reading);
  memcpy(memory_at(health, sizeof reading), &reading, sizeof reading);
  return true;
}

bool pirrus_import_flash_read(uint32_t address, uint32_t destination, uint32_t bytes) {
  if (!is_flash(address, bytes) || !memory_at(destination, bytes)) return false;
  pirrus_port_flash_read(address, memory_at(destination, bytes), bytes);
  return true;
}

bool pirrus_import_flash_program(uint32_t address, uint32_t source, uint32_t bytes) {
  if (!is_flash(address, bytes) || !memory_at(source, bytes)) return false;
  pirrus_port_flash_program(address, memory_at(source, bytes), bytes);
  return true;
}

bool pirrus_import_flash_erase(uint32_t address) {
  if (!is_flash(address, node.config.sector_bytes) || (address & (node.config.sector_bytes - 1)) != 0) return false;
  pirrus_port_flash_erase(address);
  return true;
}

static int32_t trapped(void) {
  const uint32_t now_ms = pirrus_port_now_ms();
  if (now_ms - node.booted_ms > LAST_RESTART_MS) node.restart_delay_ms = FIRST_RESTART_MS;
  node.due_ms = now_ms + node.restart_delay_ms;
  node.restart_delay_ms = shorter(2 * node.restart_delay_ms, LAST_RESTART_MS);
  node.trap_count++;
  pirrus_note_fault(PIRRUS_FAULT_TRAPPED);
  return node.fault = PIRRUS_FAULT_TRAPPED;
}

// Returns 0 or a fault.
static int32_t enter(PirrusExport function, uint32_t argument) {
  if (!pirrus_engine_exports(node.instance.module, function)) return 0;
  const int32_t fault = instance_enter(&node.instance, function, argument, 0, &node.due_ms);
  if (fault == PIRRUS_FAULT_TRAPPED) return trapped();
  if (fault) pirrus_note_fault(fault);
  pirrus_vitals_uptime_seconds();
  return fault;
}

static int32_t boot(void) {
  node.booted_ms = pirrus_port_now_ms();
  node.status = NULL;
  if (!instance_start(&node.instance, &pirrus_node_module)) return trapped();
  void *config = instance_area(&node.instance, PIRRUS_AREA_CONFIG, 0, LEAST_CONFIG_BYTES);
  node.input = instance_area(&node.instance, PIRRUS_AREA_INPUT, 0, PIRRUS_MAX_RECORD_BYTES);
  node.status = instance_area(&node.instance, PIRRUS_AREA_STATUS, 0, MODULE_STATUS_BYTES);
  if (node.status == config || (void *)node.status == node.input) node.status = NULL;
  if (node.status) config = instance_area(&node.instance, PIRRUS_AREA_CONFIG, 0, sizeof node.config);
  if (!config || !node.input) return trapped();
  node.config.seed ^= pirrus_port_random();
  memcpy(config, &node.config, node.status ? sizeof node.config : LEAST_CONFIG_BYTES);
  if (node.status) node.status->is_link_busy = node.is_link_busy;
  return node.fault = enter(PIRRUS_EXPORT_INIT, 0);
}

void pirrus_note_link_busy(bool is_busy) {
  if (node.is_link_busy && !is_busy) node.must_resume = true;
  node.is_link_busy = is_busy;
  if (node.status) node.status->is_link_busy = is_busy;
}

void pirrus_note_link_quality(uint32_t quality) {
  if (node.status) node.status->link_quality = quality;
}

int32_t pirrus_start(const PirrusConfig *config) {
  node.config = *config;
  node.restart_delay_ms = FIRST_RESTART_MS;
  node.trap_count = 0;
  return boot();
}

int32_t pirrus_append(const void *record, uint32_t bytes) {
  if (node.fault) return node.fault;
  const bool takes_records = pirrus_engine_exports(node.instance.module, PIRRUS_EXPORT_APPEND);
  if (!takes_records || bytes == 0 || bytes > node.config.record_bytes) return PIRRUS_FAULT_BAD_LENGTH;
  memcpy(node.input, record, bytes);
  const int32_t fault = enter(PIRRUS_EXPORT_APPEND, bytes);
  if (fault == 0) pirrus_vitals_note_reading(record, bytes);
  return fault;
}

int32_t pirrus_flush(void) { return node.fault ? node.fault : enter(PIRRUS_EXPORT_FLUSH, 0); }

int32_t pirrus_set_time(uint32_t unix_seconds) {
  return node.fault ? node.fault : enter(PIRRUS_EXPORT_SET_TIME, unix_seconds);
}

// Returns whether more frames may be waiting. A node that is down discards them, or its port would never sleep.
static bool receive_frames(void) {
  for (int count = 0; count < FRAMES_PER_POLL; count++) {
    uint8_t discarded[PIRRUS_MIN_MTU_BYTES];
    const uint32_t bytes = node.fault ? pirrus_port_radio_receive(discarded, sizeof discarded)
                                      : pirrus_port_radio_receive(node.input, PIRRUS_MAX_RECORD_BYTES);
    if (bytes == 0) return false;
    if (!node.fault) enter(PIRRUS_EXPORT_RECEIVE, bytes);
  }
  return true;
}

uint32_t pirrus_poll(void) {
  if (node.fault == PIRRUS_FAULT_TRAPPED && ms_until(node.due_ms) == 0) boot();
  const bool is_busy = receive_frames();
  const bool must_resume = node.must_resume;
  node.must_resume = false;
  if (!node.fault && must_resume) enter(PIRRUS_EXPORT_RESUME, 0);
  if (!node.fault && ms_until(node.due_ms) == 0) enter(PIRRUS_EXPORT_WAKE, 0);
  const uint32_t radio_ms = pirrus_port_radio_poll();
  if (is_busy || node.must_resume) return 0;
  const bool has_deadline = !node.fault || node.fault == PIRRUS_FAULT_TRAPPED;
  return has_deadline ? shorter(radio_ms, ms_until(node.due_ms)) : radio_ms;
}

void pirrus_run_for(uint32_t duration_ms) {
  const uint32_t start_ms = pirrus_port_now_ms();
  for (uint32_t left_ms = duration_ms; left_ms > 0;) {
    const uint32_t idle_ms = pirrus_poll();
    const uint32_t elapsed_ms = pirrus_port_now_ms() - start_ms;
    // The second test catches a duration so long that the elapsed time has wrapped.
    if (elapsed_ms >= duration_ms || duration_ms - elapsed_ms > left_ms) return;
    left_ms = duration_ms - elapsed_ms;
    if (idle_ms > 0) pirrus_port_sleep(shorter(idle_ms, left_ms));
  }
}

int32_t pirrus_status(PirrusStatus *status) {
  if (node.fault) return node.fault;
  memset(status, 0, sizeof *status);
  if (node.status) memcpy(status, node.status, MODULE_STATUS_BYTES);
  pirrus_vitals_fill(status, &node.instance, &node.config);
  return 0;
}

uint32_t pirrus_trap_count(void) { return node.trap_count; }
