#include <string.h>

#include "microbit.h"

extern uint8_t stack_top[], data_start[], data_end[], data_in_flash[], bss_start[], bss_end[];
int main(void);

// A fault, or an interrupt that nothing asked for. The store survives a reset at any moment.
static void restart(void) {
  __asm__ volatile("dsb" ::: "memory");
  SCB_AIRCR = SCB_AIRCR_RESET;
  for (;;) {}
}

void on_reset(void) {
  memcpy(data_start, data_in_flash, (size_t)(data_end - data_start));
  memset(bss_start, 0, (size_t)(bss_end - bss_start));
  main();
  restart();
}

// An empty entry faults when it is taken.
__attribute__((section(".vectors"), used)) static const struct {
  void *stack;
  void (*reset)(void), (*nmi)(void), (*hard_fault)(void), (*system[12])(void), (*irq[32])(void);
} vectors = {
  .stack = stack_top,
  .reset = on_reset,
  .nmi = restart,
  .hard_fault = restart,
  .irq = {[UART_IRQ] = serial_on_interrupt, [TIMER_IRQ] = timer_on_interrupt},
};
