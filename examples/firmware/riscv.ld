/* The board `virt`, which has only RAM. */
ENTRY(start)

SECTIONS
{
  . = 0x80000000;
  .start : { KEEP(*(.start)) }

  /* The library has a section of its own only so that it can be measured. */
  .library : {
    library_start = .;
    *libmaxcover.a:*(.text .text.* .rodata .rodata.* .srodata .srodata.*)
    library_end = .;
  }
  .text : { *(.text .text.* .rodata .rodata.* .srodata .srodata.*) }

  /* QEMU is slow to write to a page that holds code. */
  .data : ALIGN(4K) { *(.data .data.* .sdata .sdata.*) }
  .stack (NOLOAD) : ALIGN(4K) {
    stack_bottom = .;
    . += 32K;
    stack_top = .;
  }
  .bss (NOLOAD) : { *(.bss .bss.* .sbss .sbss.* COMMON) }

  /DISCARD/ : { *(.eh_frame) }
}
