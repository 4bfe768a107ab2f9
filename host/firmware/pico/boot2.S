// The second-stage boot block. The ROM copies the flash's first 256 bytes to RAM, checks them and runs them,
// so this code must not depend on where it is.

  .syntax unified
  .cpu cortex-m0plus
  .thumb

  .equ SSI_BASE, 0x18000000
  .equ CTRLR0, 0x00
  .equ CTRLR1, 0x04
  .equ SSIENR, 0x08
  .equ BAUDR, 0x14
  .equ SPI_CTRLR0, 0xf4

  .equ DFS_32_WORD, 31 << 16
  .equ TMOD_EEPROM_READ, 3 << 8
  // Every serial flash has this read command, and needs no set-up for it.
  .equ XIP_CMD_READ_DATA, 0x03 << 24
  .equ INST_L_8_BITS, 2 << 8
  .equ ADDR_L_24_BITS, 6 << 2
  // 24 MHz once the PLL runs. The Pico's flash allows that command 50.
  .equ CLOCK_DIVIDER, 2

  .macro ssi_write offset, value
  ldr r0, =SSI_BASE + \offset
  ldr r1, =\value
  str r1, [r0]
  .endm

  // Maps the flash into memory. The SSI takes settings only while it is disabled.
  .macro map_flash
  ssi_write SSIENR, 0
  ssi_write BAUDR, CLOCK_DIVIDER
  ssi_write CTRLR0, (DFS_32_WORD | TMOD_EEPROM_READ)
  ssi_write CTRLR1, 0
  ssi_write SPI_CTRLR0, (XIP_CMD_READ_DATA | INST_L_8_BITS | ADDR_L_24_BITS)
  ssi_write SSIENR, 1
  .endm

  .section .boot2, "ax"
  map_flash
  ldr r0, =boot_vectors
  ldr r1, [r0]
  mov sp, r1
  ldr r1, [r0, #4]
  bx r1
  .ltorg

  // The same again, for after the ROM has programmed or erased.
  .section .ram_text, "ax"
  .global flash_map
  .thumb_func
flash_map:
  map_flash
  bx lr
  .ltorg
