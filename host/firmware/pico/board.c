#include "board.h"

#include "pico.h"

#define LED_PIN 25
#define BLINK_MS 200
#define PAUSE_MS 2000

void board_start(const PirrusBlock *block) {
  clocks_start();
  timer_start();
  reset_peripherals(RESET_IO_BANK0 | RESET_PADS_BANK0);
  if (!block) return;
  flash_start();
  sensors_start(&block->header);
  serial_start(block->header.baud);
}

void board_halt(uint32_t blinks) {
  GPIO_CTRL(LED_PIN) = GPIO_FUNCSEL_SIO;
  SIO_GPIO_OE_SET = 1u << LED_PIN;
  for (;;) {
    for (uint32_t edge = 0; edge < 2 * blinks; edge++) {
      SIO_GPIO_OUT_XOR = 1u << LED_PIN;
      timer_wait(BLINK_MS, NULL);
    }
    timer_wait(PAUSE_MS, NULL);
  }
}
