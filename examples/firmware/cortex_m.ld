/* Both Arm boards: the MPS2, and the micro:bit with the memory that `run` gives it. */
MEMORY
{
  FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 4M
  RAM (rw) : ORIGIN = 0x20000000, LENGTH = 4M
}

ENTRY(reset)

SECTIONS
{
  .vectors : { KEEP(*(.vectors)) } > FLASH

  /* The library has a section of its own only so that it can be measured. */
  .library : {
    library_start = .;
    *libmaxcover.a:*(.text .text.* .rodata .rodata.*)
    library_end = .;
  } > FLASH
  .text : { *(.text .text.* .rodata .rodata.*) } > FLASH

  /* The stack comes first, so that an overflow faults. */
  .stack (NOLOAD) : {
    stack_bottom = .;
    . += 32K;
    stack_top = .;
  } > RAM
  .data : {
    data_start = .;
    *(.data .data.*)
    data_end = .;
  } > RAM AT > FLASH
  data_image = LOADADDR(.data);
  .bss (NOLOAD) : {
    bss_start = .;
    *(.bss .bss.* COMMON)
    bss_end = .;
  } > RAM

  /DISCARD/ : { *(.ARM.exidx .ARM.exidx.* .ARM.extab .ARM.extab.*) }
}
