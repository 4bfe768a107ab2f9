// What the board's files share.
#pragma once

#include <stdbool.h>

#include "nrf51.h"
#include "pirrus.h"

void timer_start(void);
void timer_on_interrupt(void);
uint32_t timer_uptime_seconds(void);
// Starts a task and waits for its event. False if that did not come in time.
bool timer_run_task(volatile uint32_t *task, volatile uint32_t *event, uint32_t limit_us);

void sensors_start(const PirrusBlock *block);

void serial_start(uint32_t baud);
void serial_on_interrupt(void);
